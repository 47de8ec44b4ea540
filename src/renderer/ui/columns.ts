import { formatDb } from './format'

export interface Column<Row> {
  readonly heading: string
  readonly help?: string
  readonly value?: (row: Row) => string | number
  /** The slot that follows the value in each cell, or stands in its place. */
  readonly slot?: string
  /** Cells hold numbers by default. Only screen readers get the heading of `actions`. */
  readonly kind?: 'text' | 'actions'
}

export function dbColumn<Row>(
  heading: string,
  dbOf: (row: Row) => number | null | undefined,
  help?: string,
): Column<Row> {
  return { heading, help, value: (row) => formatDb(dbOf(row)) }
}
