import Papa from 'papaparse'
import { concerning, Refusal } from '../refusal'
import { parseDecimal } from '../settings'
import type { Answer } from './scores'

const COLUMNS = ['participant', 'system', 'stimulus', 'played', 'answered'] as const
const DELIMITERS = [',', ';', '\t', '|']
/** Room for a title and notes above the header. */
const HEADER_SEARCH_ROWS = 50

/**
 * Text that a spreadsheet would run is written after an apostrophe. Text that already looks guarded gets one
 * more, so that reading always gives back what was written.
 */
const FORMULA = /^'*[=+\-@\t\r＝＋－＠]/
const guarded = (text: string): string => (FORMULA.test(text) ? `'${text}` : text)
const unguarded = (text: string): string => (text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text)

export interface LoggedAnswer extends Answer {
  /** Counted from 1 within the participant's run. */
  readonly trial: number
  readonly replays: number
  readonly answeredAt: string
  /** Given while the sound went to a simulated device, so by nobody who heard it. */
  readonly synthetic: boolean
}

export function writeAnswersCsv(answers: readonly LoggedAnswer[]): string {
  const rows = answers.map((answer) => [
    ...[answer.participant, answer.system, answer.stimulus].map(guarded),
    answer.playedDeg,
    answer.answeredDeg,
    answer.trial,
    answer.replays,
    answer.answeredAt,
    answer.synthetic ? 'synthetic' : 'listener',
  ])
  // Where the list separator is a semicolon or a tab, an unquoted one would start a cell of its own.
  const quotes = (cell: unknown): boolean => /[;\t]/.test(String(cell))
  const text = Papa.unparse([[...COLUMNS, 'trial', 'replays', 'time', 'origin'], ...rows], { quotes })
  // Excel reads UTF-8 only after a byte-order mark. Plain ASCII goes without, which suits scripts better.
  return `${/\P{ASCII}/u.test(text) ? '\uFEFF' : ''}${text}\r\n`
}

/** "Played (deg)" and "played_deg" name the column `played`. */
function columnName(cell: string): string {
  return cell
    .toLowerCase()
    .replace(/[([].*[)\]]|[_ ]deg(rees)?\s*$/, '')
    .replace(/^[\s#"]+|[\s"]+$/g, '')
}

function findHeader(text: string): { delimiter: string; row: number; names: string[] } {
  const missingFrom = (names: string[]): string[] => COLUMNS.filter((column) => !names.includes(column))
  const [best] = DELIMITERS.flatMap((delimiter) =>
    Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: HEADER_SEARCH_ROWS }).data.map(
      (cells, row) => ({ delimiter, row, names: cells.map(columnName) }),
    ),
  ).sort((a, b) => missingFrom(a.names).length - missingFrom(b.names).length)
  const missing = missingFrom(best?.names ?? [])
  if (missing.length > 0) {
    const found = missing.length < COLUMNS.length ? `it lacks ${missing.join(', ')}` : 'found none'
    throw new Refusal(`Expected a header with the columns ${COLUMNS.join(', ')}; ${found}.`)
  }
  const twice = COLUMNS.find((column) => best.names.indexOf(column) !== best.names.lastIndexOf(column))
  if (twice) throw new Refusal(`Two columns are called "${twice}". Rename or delete one.`)
  return best
}

function readRow(cells: readonly string[], names: readonly string[]): Answer {
  if (cells.findLastIndex(Boolean) >= names.length) {
    throw new Refusal(
      `Expected ${names.length} cells; found ${cells.length}. Put quotes round a name or number with a comma in it.`,
    )
  }
  const cell = (column: (typeof COLUMNS)[number]): string => cells[names.indexOf(column)] ?? ''
  const angle = (column: 'played' | 'answered'): number => {
    const angleDeg = parseDecimal(
      cell(column)
        .replace(/^'|\s*(°|º|deg(rees)?)$/gi, '')
        .replace('–', '-'),
    )
    if (Number.isFinite(angleDeg)) return angleDeg
    const found = cell(column) ? `"${cell(column).slice(0, 40)}"` : 'nothing'
    throw new Refusal(`Expected degrees under "${column}"; found ${found}. Correct the row or delete it.`)
  }
  const [playedDeg, answeredDeg] = [angle('played'), angle('answered')]
  const [participant, system, stimulus] = COLUMNS.slice(0, 3).map((name) => unguarded(cell(name)).normalize())
  if (!system) throw new Refusal('Expected a name under "system"; found nothing. Every row needs its own.')
  return { participant, system, stimulus, playedDeg, answeredDeg }
}

/** Columns may come in any order, among others, below a title, and with any of the usual delimiters. */
export function readAnswersCsv(source: string): Answer[] {
  const text = source.replace(/\r\n?/g, '\n')
  const { delimiter, row: headerRow, names } = findHeader(text)
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' })
  const answers: Answer[] = []
  data.forEach((raw, row) => {
    // After a space, the parser takes quotation marks for text.
    const cells = raw.map((cell) => cell.replace(/^\s+"(.*)"\s*$/, '$1').trim())
    const comment = cells[0].startsWith('#') && !cells[names.indexOf('answered')] && !cells[1]
    const headerAgain = names.every((name, index) => name === columnName(cells[index] ?? ''))
    if (row <= headerRow || comment || headerAgain || !cells.some(Boolean)) return
    concerning(`Row ${row + 1}`, () => {
      if (errors.some((error) => error.row === row)) throw new Refusal('A quotation mark is not closed.')
      answers.push(readRow(cells, names))
    })
  })
  if (answers.length === 0) throw new Refusal('There are no answers below the header.')
  return answers
}
