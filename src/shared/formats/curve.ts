import { Refusal } from '../refusal'
import type { CurvePoints } from '../signal/curve'
import { gainToDb } from '../signal/decibels'
import { type CurveColumns, curveColumns } from './curve-columns'
import { linearScale, type Side, sideNamedIn } from './headings'
import { LIMITS, requireAtMost } from '../limits'
import { type Cell, decimalMarkOf, numberIn, quoted } from './numbers'
import { holdsSamples } from './sample-table'
import { readTable, type Row, type Table } from './table'
import { decodeText } from './text'

export interface CurveFile {
  readonly points: CurvePoints
  /** Where the file holds several curves: each of them, with the name of its column. `points` is the first. */
  readonly columns?: readonly { readonly name: string; readonly points: CurvePoints }[]
  /** What the header says it is. A calibration holds the microphone's response, which is to be subtracted. */
  readonly origin: 'rew' | 'calibration' | 'table'
  readonly warnings: readonly string[]
}

const MAX_LEVEL_DB = 1000
/** A linear value of zero has no level, so it is given this one. */
const SILENCE_DB = -300
/** Levels that all lie between 0 and this are more likely factors than decibels. */
const LIKELY_LINEAR_BELOW = 10
/** A header line may give the levels' unit, as in "Y unit: Pa". */
const STATED_UNIT = /^\W*(?:y|amplitude|level|data)?\W?(?:axis )?(?:units?|einheit)\W+([\p{L}/]+)\W*$/mu
const CALIBRATION_HEADER = /sens factor|^\W*1000 ?hz/im
const AMPLITUDE_NAME = /ampl|mag|betrag/
/** A curve that ends below this has its frequencies in kilohertz, or is something else. */
const LOWEST_TOP_HZ = 30

/**
 * One curve from a REW export, an FRD or CSV file or a microphone calibration. Of several it is that of `ear`,
 * which the column names must tell, or else the first.
 */
export function readCurve(bytes: Uint8Array, ear?: Side): CurveFile {
  const table = readTable(decodeText(bytes))
  if (holdsSamples(table)) {
    throw new Refusal(
      'This is an impulse response, not a curve: the first column of a curve is a frequency in Hz.',
    )
  }
  const { columns, ...file } = curveIn(table)
  if (!columns) {
    const side = sideNamedIn(table.columns[curveColumns(table.columns)[0].levels[0]] ?? '')
    if (!ear || !side || side === ear) return file
    const misnamed = `Its only curve is named for the ${side} ear, but was taken for the ${ear}.`
    return { ...file, warnings: [...file.warnings, misnamed] }
  }
  const held = `The file holds ${columns.length} curves: ${columns.map(({ name }) => quoted(name)).join(', ')}.`
  const fitting = ear ? columns.filter(({ name }) => sideNamedIn(name) === ear) : columns.slice(0, 1)
  if (fitting.length !== 1) {
    throw new Refusal(`${held} Name one column Left and one Right, or keep only the ${ear} ear's.`)
  }
  const [{ name, points }] = fitting
  const taken = `${held} ${quoted(name)} was taken${ear ? ` for the ${ear} ear` : '; for another, delete those before it'}.`
  return { ...file, points, warnings: [...file.warnings, taken] }
}

export function curveIn(table: Table): CurveFile {
  const isFilled = ({ levels }: CurveColumns, n: number): boolean =>
    n === 0 || !!table.rows[0].cells[levels[0]]
  const header = table.preamble.join('\n')
  const statedScale = linearScale(STATED_UNIT.exec(header.toLowerCase())?.[1] ?? '')
  const chosen = curveColumns(table.columns)
    .filter(isFilled)
    .map((columns) =>
      columns.unit === 'unstated' && statedScale ? { ...columns, unit: statedScale } : columns,
    )
  requireAtMost(chosen.length, LIMITS.channels, 'columns')
  const curves = chosen.map((columns) => readColumns(table, columns))
  return {
    points: curves[0].points,
    columns: curves.length > 1 ? curves.map(({ name, points }) => ({ name, points })) : undefined,
    origin: CALIBRATION_HEADER.test(header) ? 'calibration' : /\bREW\b/.test(header) ? 'rew' : 'table',
    warnings: [...new Set([...table.warnings, ...curves.flatMap(({ warnings }) => warnings)])],
  }
}

function readColumns(
  table: Table,
  { frequency, hzPerUnit, levels, unit }: CurveColumns,
): { name: string; points: CurvePoints; warnings: string[] } {
  const rows = table.rows.filter(({ cells }) => cells[levels[0]] !== '*')
  if (rows.length < 2) throw new Refusal(`A curve needs at least two points; found ${rows.length}.`)
  const [frequencies, ...parts] = [frequency, ...levels].map((index): Cell[] =>
    rows.map(({ line, cells }) => ({ line, text: cells[index] ?? '' })),
  )
  const mark = decimalMarkOf(frequencies.concat(...parts))
  const name = table.columns[levels[0]] ?? ''
  const points = rows.map(({ line }, n): [number, number] => {
    const hz = hzPerUnit * numberIn(frequencies[n], mark)
    const values = parts.map((part) => numberIn(part[n], mark))
    if (typeof unit !== 'number') return [hz, values[0]]
    if (values.length === 1 && values[0] < 0)
      throw new Refusal(`Line ${line}: ${quoted(name)} is a linear amplitude, but ${values[0]} is negative.`)
    return [hz, Math.max(SILENCE_DB, gainToDb(unit * Math.hypot(...values)))]
  })
  if (hzPerUnit === 1) refuseThousands(frequencies, parts[0], points)
  const falls = points[0][0] > points[points.length - 1][0]
  requireCurve(points, rows, falls)
  if (falls) points.reverse()

  const mayBeLinear =
    unit === 'unstated' && points.every(([, level]) => level > 0 && level < LIKELY_LINEAR_BELOW)
  const nameUnit = 'Name the columns in a line above them, as "Hz, dB" or "Hz, linear".'
  if (mayBeLinear && AMPLITUDE_NAME.test(name))
    throw new Refusal(
      `The values of ${quoted(name)} may be decibels or linear, since it has no unit. ${nameUnit}`,
    )
  const skipped = table.rows.length - rows.length
  const topHz = points[points.length - 1][0]
  const sources = levels.map((index) => quoted(table.columns[index] ?? `column ${index + 1}`)).join(' and ')
  const warnings = [
    skipped > 0 && `Left out ${skipped} of the rows, which have no level.`,
    typeof unit === 'number' && `The levels in dB were computed from ${sources}, where 1 Pa or 1 V is 0 dB.`,
    mayBeLinear && `The levels have no unit and were taken as dB, although they could be linear. ${nameUnit}`,
    topHz < LOWEST_TOP_HZ &&
      `The curve ends at ${topHz} Hz. If its frequencies are in kHz, name the columns "kHz, dB".`,
  ]
  return { name, points, warnings: warnings.filter((warning) => warning !== false) }
}

/** "1,000" is 1 Hz or 1 kHz. Read as decimals, such frequencies would all lie below any audio band's top. */
function refuseThousands(frequencies: readonly Cell[], levels: readonly Cell[], points: CurvePoints): void {
  const marked = [...frequencies.keys()].filter((n) => /[.,]/.test(frequencies[n].text))
  const mayGroup = (n: number): boolean =>
    /^[1-9]\d?[.,]\d{3}$/.test(frequencies[n].text) && points[n][0] < 100
  if (marked.length === 0 || !marked.every(mayGroup) || levels.some(({ text }) => /[.,]/.test(text))) return
  const { line, text } = frequencies[marked[0]]
  throw new Refusal(
    `Line ${line} is ambiguous: ${quoted(text)} may have decimals or a thousands separator. Write it without one.`,
  )
}

function requireCurve(points: CurvePoints, rows: readonly Row[], falls: boolean): void {
  points.forEach(([hz, db], n) => {
    const refuse = (cause: string): never => {
      throw new Refusal(`Line ${rows[n].line}: ${cause}.`)
    }
    if (hz < 0 || hz > LIMITS.sampleRateHz) refuse(`expected a frequency in Hz; found ${hz}`)
    if (Math.abs(db) > MAX_LEVEL_DB) refuse(`expected a level in dB; found ${db}`)
    if (n > 0 && (falls ? hz > points[n - 1][0] : hz < points[n - 1][0])) {
      refuse(`the frequencies must be in order, but ${hz} Hz follows ${points[n - 1][0]} Hz. Sort the rows`)
    }
  })
  if (points[0][0] === points[points.length - 1][0]) {
    throw new Refusal(
      `A curve needs different frequencies; from line ${rows[0].line} on all are ${points[0][0]} Hz.`,
    )
  }
}
