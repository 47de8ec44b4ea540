import { Refusal } from '../refusal'

/** One value of a text file. Lines count from 1. */
export interface Cell {
  readonly text: string
  readonly line: number
}

export type DecimalMark = '.' | ','

const EXPONENT = '(?:[eEdD][+-]?\\d+)?'
const plain = (mark: string): RegExp =>
  new RegExp(`^[+-]?(?:\\d+(?:[${mark}]\\d*)?|[${mark}]\\d+)${EXPONENT}$`)
const thousands = (mark: string, group: string): RegExp =>
  new RegExp(`^[+-]?[1-9]\\d{0,2}(?:[${group} '’]\\d{3})+(?:[${mark}]\\d*)?$`)
const PLAIN = { '.': plain('.'), ',': plain(',') }
const GROUPED = { '.': thousands('.', ','), ',': thousands(',', '.') }
const MARKS = ['.', ','] as const

/** The signs, spaces and wide digits that word processors and keyboards put in place of the plain ones. */
export function plainSigns(text: string): string {
  return text
    .replace(/[−–‐‑]/g, '-')
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
}

const fits = (text: string, mark: DecimalMark): boolean => PLAIN[mark].test(text) || GROUPED[mark].test(text)

export function isNumber(text: string | undefined): boolean {
  return text !== undefined && (fits(text, '.') || fits(text, ','))
}

/** Part of a line for a message. */
export function quoted(text: string): string {
  const shown = text.replace(/\p{C}/gu, ' ').trim()
  return `"${shown.length > 40 ? `${shown.slice(0, 40)}…` : shown}"`
}

export function numberIn({ text, line }: Cell, mark: DecimalMark): number {
  const digits = fits(text, mark) ? text.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '') : 'none'
  const value = Number(digits.replace(',', '.').replace(/d/i, 'e'))
  if (!Number.isFinite(value))
    throw new Refusal(`Line ${line}: expected a finite number; found ${quoted(text)}.`)
  return value
}

/** One decimal mark holds for a whole file. The other may then group thousands. */
export function decimalMarkOf(cells: Iterable<Cell>): DecimalMark {
  const first: Partial<Record<DecimalMark, Cell>> = {}
  const proof: Partial<Record<DecimalMark, Cell>> = {}
  for (const cell of cells) {
    for (const mark of MARKS) {
      if (proof[mark] || !cell.text.includes(mark) || !fits(cell.text, mark)) continue
      first[mark] ??= cell
      if (!fits(cell.text, mark === '.' ? ',' : '.')) proof[mark] = cell
    }
  }
  if (!proof['.'] !== !proof[',']) return proof['.'] ? '.' : ','
  const [point, comma] = [proof['.'] ?? first['.'], proof[','] ?? first[',']]
  if (!point || !comma) return comma ? ',' : '.'
  throw new Refusal(
    `The decimal mark is ambiguous: line ${point.line} has a point in ${quoted(point.text)} and line ` +
      `${comma.line} a comma in ${quoted(comma.text)}. Use one decimal mark and no thousands separator.`,
  )
}
