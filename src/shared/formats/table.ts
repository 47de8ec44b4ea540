import { Refusal } from '../refusal'
import { isFrequency, isUnit } from './headings'
import { LIMITS } from '../limits'
import { isNumber, plainSigns, quoted } from './numbers'
import { linesOf } from './text'

export interface Row {
  readonly line: number
  readonly cells: readonly string[]
}

/** Rows that start with two numbers, under whatever title, comments and column names the file has. */
export interface Table {
  /** The lines above the first row. */
  readonly preamble: readonly string[]
  /** In lower case. Empty where the file does not name its columns. */
  readonly columns: readonly string[]
  readonly rows: readonly Row[]
  readonly warnings: readonly string[]
}

/** Where two of these fit equally well the earlier one holds, so a comma divides values only as a last resort. */
const DELIMITERS = [/;/, /\t/, /\|/, /, +/, /\s+/, /,/]
const [SPACED_COMMA, BARE_COMMA] = [DELIMITERS[3], DELIMITERS[5]]
/** A spreadsheet's #N/A or #DIV/0! is a bad value and no comment. */
const COMMENT = /^[\s"]*(?:[*%!]|#(?!N\/A|[A-Z/0]+[!?])|\/\/|[;'](?![\s;"]*[-+.,]?\d))/
const NO_VALUE = /^(?:[-+]?(?:nan|inf(?:inity)?|∞)|#.+)$/i
const REMARK = /\s(?:#|\/\/).*/
const UNIT_AFTER_NUMBER = /(?<=\d) ?(?:hz|db|deg|°)(?![a-z])/gi
const COLUMN_NAME = /freq|hz|db|spl|mag|level|gain|phase|time|sample|tap|ll$/
/** A spreadsheet starts its closing row of sums with such a word. */
const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|ergebnis):?$/i
/** Audio Precision names a column in four lines: measurement, channel, axis and unit. */
const MAX_HEADING_LINES = 4
const LINES_SAMPLED = 400
const MAX_LINE_LENGTH = 10_000

function isBlank(line: string): boolean {
  return !/[^\s,;|"]/.test(line)
}

export function isComment(line: string): boolean {
  return COMMENT.test(line)
}

export const isContent = (line: string): boolean => !isBlank(line) && !isComment(line)

function split(line: string, delimiter: RegExp): string[] {
  // A delimiter within quotes is hidden from the split as a zero, which no text holds.
  const hidden: string[] = []
  const masked = line.replace(/"([^"]*)"/g, (_, inner: string) => `\0${hidden.push(inner) - 1}\0`)
  const cells = (delimiter.test('  ') ? masked.trim() : masked)
    .split(delimiter)
    .map((cell) =>
      (hidden.length > 0 ? cell.replace(/\0(\d+)\0/g, (_, index) => hidden[index]) : cell).trim(),
    )
  while (cells.at(-1) === '') cells.pop()
  return cells
}

function valuesIn(line: string, delimiter: RegExp): string[] {
  const kept = line.slice(0, MAX_LINE_LENGTH).replace(REMARK, '')
  return split(kept.replace(UNIT_AFTER_NUMBER, ''), delimiter)
}

const indentOf = (cells: readonly string[]): number => cells.findIndex((cell) => cell !== '')

/** Open Sound Meter writes a star where it has no value. */
function isRow(cells: readonly string[]): boolean {
  const [first, second] = cells.slice(indentOf(cells))
  return isNumber(first) && (isNumber(second) || second === '*')
}

function delimiterOf(
  lines: readonly string[],
  makesRow: (line: string, delimiter: RegExp) => boolean,
): RegExp {
  const step = Math.ceil(lines.length / LINES_SAMPLED)
  const sampled = lines.filter((_, index) => index % step === 0)
  const scores = DELIMITERS.map((delimiter) => sampled.filter((line) => makesRow(line, delimiter)).length)
  // Decimal commas make any row look as if commas divided it, so they must fit far better than the rest.
  scores[DELIMITERS.indexOf(BARE_COMMA)] *= sampled.some((line) => /\d\.\d/.test(line)) ? 1 : 0.5
  const best = Math.max(...scores)
  return best > 0 ? DELIMITERS[scores.indexOf(best)] : BARE_COMMA
}

/** The names over rows of `width` values. A line of units, or of repeated names, is joined to the lines above it. */
function columnsIn(
  preamble: readonly string[],
  delimiter: RegExp,
  indent: number,
  width: number,
  isKnown = isKnownName,
): string[] {
  const [last = '', ...above] = preamble
    .filter((line) => /\p{L}/u.test(line))
    .slice(-MAX_HEADING_LINES)
    .reverse()
    .map((line) =>
      line
        .slice(0, MAX_LINE_LENGTH)
        .toLowerCase()
        .replace(/^[ *#%!/]+/, '')
        .replace(/ +(?=[([])/g, ''),
    )
  const namesIn = (line: string, mark: RegExp): string[] =>
    split(line, mark).filter((cell, n) => cell || n >= indent)
  const marks = [delimiter, /\s{2,}/, /[;,\t]/].filter((candidate) => {
    const names = namesIn(last, candidate)
    // Spaces divide the words of a title too, so there the right count of them is no sign.
    const fits = names.length === width && (!candidate.test('  ') || /[([]/.test(last))
    return names.length > 1 && !names.some(isNumber) && (fits || names.some(isKnown))
  })
  const mark = marks.find((candidate) => namesIn(last, candidate).length === width) ?? marks.at(0)
  if (!mark) return []
  let names = namesIn(last, mark)
  for (const line of above) {
    const upper = namesIn(line, mark)
    const areUnits = names.every((name) => isUnit(unbracketed(name)))
    const isHeading = upper.length > 1 && upper.length <= names.length && !upper.some(isNumber)
    if (!isHeading || (!areUnits && new Set(names).size === names.length)) break
    // A name that stands over a pair of columns holds for both.
    names = names.map((name, n) => {
      const over = upper[n] || upper[n - 1] || ''
      return areUnits ? `${over}(${unbracketed(name)})` : `${over} ${name}`.trim()
    })
  }
  return names
}

const isKnownName = (name: string): boolean => COLUMN_NAME.test(name) || isFrequency(name)
const unbracketed = (name: string): string => name.replace(/^[([]|[)\]]$/g, '')

function badRow(lines: readonly string[], index: number): Refusal {
  return new Refusal(
    `Line ${index + 1}: expected two numbers; found ${quoted(lines[index])}. Mend or delete it.`,
  )
}

export function readTable(text: string): Table {
  const lines = linesOf(plainSigns(text), LIMITS.tableLines)
  const delimiter = delimiterOf(lines.filter(isContent), (line, mark) => isRow(valuesIn(line, mark)))
  const start = lines.findIndex((line) => isContent(line) && isRow(valuesIn(line, delimiter)))
  if (start < 0)
    throw new Refusal('Found no line that starts with two numbers, such as a frequency and a level.')
  const firstRows = lines
    .slice(start, start + LINES_SAMPLED)
    .map((line) => valuesIn(line, delimiter))
    .filter(isRow)
  const indent = Math.min(...firstRows.map(indentOf))
  const width = firstRows[0].length - indent
  const preamble = lines.slice(0, start)
  const warnings: string[] = []
  // The line above the first row may be a title with a number in it, or a damaged row.
  const above = preamble.findLastIndex(isContent)
  const cellsAbove = valuesIn(lines[above] ?? '', delimiter)
  if (cellsAbove.slice(indent, indent + 2).some(isNumber)) {
    const isUnderNames = columnsIn(lines.slice(0, above), delimiter, indent, width).length > 0
    const looksLikeRow = cellsAbove.length === firstRows[0].length && cellsAbove.filter(isNumber).length > 1
    if (isUnderNames || looksLikeRow || NO_VALUE.test(cellsAbove[indent + 1] ?? ''))
      throw badRow(lines, above)
    warnings.push(`Line ${above + 1}, ${quoted(lines[above])}, is not two numbers and was taken for a title.`)
  }

  const rows: Row[] = []
  let stray: number | undefined
  for (let index = start; index < lines.length; index++) {
    if (!isContent(lines[index])) continue
    const cells = valuesIn(lines[index], delimiter).slice(indent)
    const isData = isRow(cells) && cells[0] !== ''
    if (!isData) stray ??= index
    const holdsValues = isData || /^[\s"]*[-+.,]?\d/.test(lines[index]) || isNumber(cells[1])
    if (stray !== undefined && holdsValues) throw badRow(lines, stray)
    if (isData) rows.push({ line: index + 1, cells })
  }
  if (stray !== undefined)
    warnings.push(`The text from line ${stray + 1} on, ${quoted(lines[stray])}, was left out.`)

  const [last, before] = [rows[rows.length - 1], rows.at(-2)]
  if (before && last.line === lines.length && last.cells.length < before.cells.length) {
    throw new Refusal(
      `Line ${last.line} has fewer values than the one before it. The file seems to be cut short.`,
    )
  }
  const columns = columnsIn(preamble, delimiter, indent, width)
  const maySplitDecimals = delimiter === BARE_COMMA && !lines[start].includes('"')
  return { preamble, columns, warnings, rows: maySplitDecimals ? rejoined(rows, columns, lines) : rows }
}

/** What a table of named quantities is known by. Its other columns may hold text, such as names. */
export interface Labelling {
  /** How many numbers a row has at least. */
  readonly numbers: number
  readonly isKnownName: (name: string) => boolean
  /** Those of the lines above the first row that may name its columns. */
  readonly headingsIn: (preamble: readonly string[]) => readonly string[]
}

/** Every line from the first with two numbers on is a row, but for totals, so the caller can say what a bad one lacks. */
export function readLabelledTable(text: string, labelling: Labelling): Omit<Table, 'warnings'> {
  // A spreadsheet puts a whole line in quotes if it has all of it in one cell.
  const lines = linesOf(plainSigns(text), LIMITS.tableLines).map((line) =>
    line.slice(0, MAX_LINE_LENGTH).replace(/^"([^"]*)"$/, '$1'),
  )
  const isFull = (cells: readonly string[]): boolean => cells.filter(isNumber).length >= labelling.numbers
  // What looks like a remark may be part of a name, as in "Seat #2".
  const cellsIn = (line: string, mark: RegExp): string[] => {
    const cells = split(line.replace(REMARK, ''), mark)
    return REMARK.test(line) && !isFull(cells) ? split(line, mark) : cells
  }
  const likeliest = delimiterOf(lines.filter(isContent), (line, mark) => isFull(cellsIn(line, mark)))
  // A table that is typed by hand has a space after some of its commas only.
  const delimiter = likeliest === SPACED_COMMA ? BARE_COMMA : likeliest
  const filled = lines.flatMap((line, index) =>
    isContent(line) ? { line: index + 1, cells: cellsIn(line, delimiter) } : [],
  )
  const start = filled.findIndex(({ cells }) => cells.filter(isNumber).length > 1)
  if (start < 0) return { preamble: lines, columns: [], rows: [] }
  const preamble = lines.slice(0, filled[start].line - 1)
  const headings = labelling.headingsIn(preamble).map((line) => line.trim().replace(REMARK, ''))
  const columns = columnsIn(headings, delimiter, 0, filled[start].cells.length, labelling.isKnownName)
  const isTotal = TOTAL.test(filled[filled.length - 1].cells.find(Boolean) ?? '')
  return { preamble, columns, rows: filled.slice(start, isTotal ? -1 : undefined) }
}

/** `20,5,80,2` is four whole numbers, or two with decimal commas. Only the column names can tell. */
function rejoined(rows: Row[], columns: readonly string[], lines: readonly string[]): Row[] {
  if (rows.some(({ cells }) => cells.some((cell) => cell.includes('.')))) return rows
  const isFraction = (cell: string): boolean => /^\d+(e[+-]?\d+)?$/i.test(cell)
  const expected = columns.length || 2
  const doubtful = rows.find(({ cells }) => cells.length > expected && cells.slice(1).some(isFraction))
  if (!doubtful) return rows
  const inPairs = ({ cells }: Row): boolean =>
    cells.length === 2 * columns.length && cells.every((cell, index) => index % 2 === 0 || isFraction(cell))
  if (rows.every(inPairs)) {
    return rows.map(({ line, cells }) => ({
      line,
      cells: columns.map((_, n) => `${cells[2 * n]},${cells[2 * n + 1]}`),
    }))
  }
  throw new Refusal(
    `Line ${doubtful.line} is ambiguous: the commas in ${quoted(lines[doubtful.line - 1])} may divide values or ` +
      'mark decimals. Name the columns in a line above them, or divide the values with tabs or semicolons.',
  )
}
