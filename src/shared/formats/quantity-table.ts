import { Refusal } from '../refusal'
import { degreesPerUnit, isUnit, metresPerUnit, secondsPerUnit } from './headings'
import { decimalMarkOf, numberIn, quoted } from './numbers'
import { isComment, readLabelledTable } from './table'

const LENGTH = { units: 'm, cm or mm', perUnit: metresPerUnit }
const QUANTITIES = {
  time: { words: ['time', 'timestamp', 't'], units: 's or ms', perUnit: secondsPerUnit },
  x: { words: ['x'], ...LENGTH },
  y: { words: ['y'], ...LENGTH },
  z: { words: ['z'], ...LENGTH },
  yaw: { words: ['yaw'], units: 'degrees or radians', perUnit: degreesPerUnit },
}
type Quantity = keyof typeof QUANTITIES

export interface QuantityRow {
  readonly line: number
  /** In seconds, metres and degrees, in the order in which they were asked for. */
  readonly values: readonly number[]
  /** What a column named `file` holds, if there is one. */
  readonly file?: string
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\d]+|°/gu) ?? []
const isWordFor = (quantity: Quantity, word: string): boolean => QUANTITIES[quantity].words.includes(word)

/** The name is the quantity's word and at most its unit, as in "y", "y (cm)", "yaw_deg" or "time in ms". */
function isNameOf(quantity: Quantity, name: string): boolean {
  const [word, ...rest] = wordsOf(name)
  const isJustUnit = rest.length === (rest[0] === 'in' && rest.length > 1 ? 2 : 1)
  const hasUnit = isJustUnit && QUANTITIES[quantity].perUnit(name) !== undefined
  return isWordFor(quantity, word) && (rest.length === 0 || hasUnit)
}

/** A comment counts as a heading if no plain line names the columns, and it names them all or gives their units. */
function headingsIn(preamble: readonly string[], wanted: readonly Quantity[]): string[] {
  const namesAll = (line: string): boolean =>
    wanted.every((quantity) => wordsOf(line).some((word) => isWordFor(quantity, word)))
  const plain = preamble.filter((line) => !isComment(line))
  if (plain.some(namesAll)) return plain
  return preamble
    .filter((line) => !isComment(line) || namesAll(line) || wordsOf(line).every(isUnit))
    .map((line) => line.replace(/columns? *:/i, ''))
}

/** Where each quantity stands. Undefined if the file does not say, so that they stand in the order asked for. */
function placesOf(
  wanted: readonly Quantity[],
  names: readonly string[],
  { areComment, width }: { areComment: boolean; width: number },
): number[] | undefined {
  if (areComment || names.length === 0) {
    // A comment may say more of a column, as in "y to the left", or be a sentence that only mentions the words.
    const places = wanted.map((quantity) => names.findIndex((name) => isWordFor(quantity, wordsOf(name)[0])))
    return places.every((place) => place >= 0 && place < width) ? places : undefined
  }
  return wanted.map((quantity) => {
    const place = names.findIndex((name) => isNameOf(quantity, name))
    if (place >= 0) return place
    throw new Refusal(
      `Expected a column "${quantity}", in ${QUANTITIES[quantity].units}; found ${quoted(names.join(', '))}.`,
    )
  })
}

/** Reads rows of the `wanted` quantities. A heading may give them in another order and in other units, among others. */
export function readQuantities(text: string, wanted: readonly Quantity[]): QuantityRow[] {
  const { preamble, columns, rows } = readLabelledTable(text, {
    numbers: wanted.length,
    isKnownName: (name) => isUnit(name) || wanted.some((quantity) => isNameOf(quantity, name)),
    headingsIn: (lines) => headingsIn(lines, wanted),
  })
  if (rows.length === 0) throw new Refusal(`Expected rows of ${wanted.join(',')}; found none.`)
  const areComment = preamble.every((line) => isComment(line) || wordsOf(line).length === 0)
  const named = placesOf(wanted, columns, { areComment, width: rows[0].cells.length })
  const [names, places] = named ? [columns, named] : [wanted, [...wanted.keys()]]
  const factors = wanted.map((quantity, n) => QUANTITIES[quantity].perUnit(names[places[n]]) ?? 1)
  const filePlace = names.findIndex((name) => /^file[ _]?(name)?$/.test(name))

  const table = rows.map(({ line, cells: all }) => {
    const cells = named ? all : all.slice(all.findIndex(Boolean))
    if (cells.length > names.length || places.some((place) => place >= cells.length)) {
      throw new Refusal(
        `Line ${line}: expected ${names.length} values (${quoted(names.join(','))}); found ${cells.length}.`,
      )
    }
    const file = filePlace < 0 ? undefined : (cells[filePlace] ?? '')
    return { line, file, numbers: places.map((place) => ({ text: cells[place], line })) }
  })
  const mark = decimalMarkOf(table.flatMap(({ numbers }) => numbers))
  return table.map(({ numbers, ...row }) => ({
    ...row,
    values: numbers.map((cell, n) => factors[n] * numberIn(cell, mark)),
  }))
}
