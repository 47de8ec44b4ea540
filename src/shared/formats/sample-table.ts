import { Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { times } from '../signal/spectrum'
import { medianOf } from '../signal/statistics'
import {
  hasForeignUnit,
  isDecibels,
  isFrequency,
  isImaginary,
  isSampleNumber,
  isTime,
  linearScale,
  secondsPerUnit,
  unitIn,
} from './headings'
import { LIMITS, requireAtMost } from '../limits'
import { type Cell, decimalMarkOf, numberIn, quoted } from './numbers'
import type { Table } from './table'
import { evenStep, isCommonRate, requireEvenSteps, statedRateHz, timeAxisOf } from './time-axis'

/** One impulse response of a file. Its name is what the file calls it, or its number. */
export interface Channel {
  readonly name: string
  readonly samples: Float64Array
  /** The time of the first sample, where a column of times gives it. */
  readonly startSeconds?: number
  /** The number of the first sample, where a column of sample numbers gives it. */
  readonly startSample?: number
}

export interface SampleTable {
  readonly sampleRateHz?: number
  readonly responses: readonly Channel[]
  readonly warnings: readonly string[]
}

interface Column {
  readonly index: number
  readonly heading: string
  /** Its heading, or else its number. */
  readonly name: string
  readonly values: Float64Array
}

const PATH_NAME = /(?<![a-z])h?[lr]{2}(?![a-z])|^(\d+[lr]|[lr]\d+)$/
const DERIVED_NAME = /phas|envelope|coheren/
/** No program writes frequencies in finer steps, or ends a curve lower. */
const CURVE_HZ = { finestStep: 0.01, lowestTop: 10 }
/** Fewer values may rise evenly, or look like an impulse, by chance. */
const TELLING_ROWS = 8
/** An impulse response stays below this share of its peak most of the time, which levels in dB seldom do. */
const QUIET_SHARE = 0.1

function columnsOf({ columns, rows }: Table, count: number): Column[] {
  function* cells(): Generator<Cell> {
    for (const { line, cells } of rows) for (const text of cells.slice(0, count)) yield { line, text }
  }
  const mark = decimalMarkOf(cells())
  const isFilled = (index: number): boolean => !!columns[index] || rows.some(({ cells }) => cells[index])
  return [...Array(count).keys()].filter(isFilled).map((index) => ({
    index,
    heading: columns[index] ?? '',
    name: columns[index] || `column ${index + 1}`,
    values: Float64Array.from(rows, ({ line, cells }) => numberIn({ line, text: cells[index] ?? '' }, mark)),
  }))
}

/** Names that outnumber the values are a title's words, and name no column. */
function withTrueNames(table: Table): Table {
  const isTitle = table.rows.every(({ cells }) => cells.length < table.columns.length)
  return isTitle ? { ...table, columns: [] } : table
}

/** Tells impulse responses from a curve: by the column names, or where those say nothing, by the numbers. */
export function holdsSamples(table: Table): boolean {
  const { columns, rows } = withTrueNames(table)
  if (isFrequency(columns[0] ?? '') || rows.some(({ cells }) => cells[1] === '*')) return false
  const hasFrequency = columns.some(isFrequency)
  if (!hasFrequency && (columns.some(isTime) || isSampleNumber(columns[0] ?? ''))) return true
  const namesCurve = hasFrequency || columns.some(isDecibels)
  if (!namesCurve && columns.filter((name) => PATH_NAME.test(name)).length > 1) return true
  const [{ values: first }, { values: second }] = columnsOf(table, 2)
  const step = evenStep(first)
  if (step !== undefined && step < CURVE_HZ.finestStep) return true
  if (namesCurve) return false
  if (peakOf(first) < CURVE_HZ.lowestTop || first.filter((value) => value <= 0).length > 1) return true
  // Even steps may be milliseconds, sample numbers or microseconds, but also the bins of a spectrum.
  const mayBeTimes = step !== undefined && (step <= 1 || (first[0] === 0 && isCommonRate(1e6 / step)))
  return (
    mayBeTimes && rows.length >= TELLING_ROWS && medianOf(second.map(Math.abs)) < QUIET_SHARE * peakOf(second)
  )
}

/** An impulse response never keeps rising, so a column that does is an axis whatever its name. */
function isAxis({ index, heading, values }: Column): boolean {
  if (isTime(heading) && (index === 0 || secondsPerUnit(heading))) return true
  if (PATH_NAME.test(heading) || linearScale(heading)) return false
  const isNamed = isTime(heading) || isSampleNumber(heading)
  if (evenStep(values) !== undefined) return isNamed || index === 0 || values.length >= TELLING_ROWS
  const neverFalls = values.every((value, n) => n === 0 || value >= values[n - 1])
  return index === 0 && neverFalls && new Set(values.subarray(values.length / 2)).size > 1
}

const countsSamples = ({ heading, values }: Column): boolean =>
  !secondsPerUnit(heading) &&
  values.every(Number.isInteger) &&
  (isSampleNumber(heading) || medianOf(values.map((value, n) => value - values[n - 1] || 1)) === 1)

/** The responses of a table. Each is placed by the nearest column of times, or of sample numbers, to its left. */
export function readSampleTable(read: Table): SampleTable {
  const table = withTrueNames(read)
  const { rows } = table
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), table.columns.length)
  requireAtMost(width, LIMITS.channels, 'columns')
  if (rows.length < 2) throw new Refusal('A table of samples needs at least two rows; found 1.')
  const columns = columnsOf(table, width)
  const axes = columns.filter(isAxis)
  const [numbers, clocks] = [axes.filter(countsSamples), axes.filter((axis) => !countsSamples(axis))]
  const placeOf = (row: number): string => `Line ${rows[row].line}`
  for (const { heading, values } of clocks) {
    if (hasForeignUnit(heading)) throw new Refusal(`Expected a column of times; found ${quoted(heading)}.`)
    requireEvenSteps(values, placeOf)
  }
  for (const { values } of numbers) requireCounting(values, placeOf)

  const timed = clocks.map(({ index, heading, values }) => ({
    index,
    ...timeAxisOf(values, secondsPerUnit(heading)),
  }))
  const ratesHz = [...new Set(timed.map(({ sampleRateHz }) => sampleRateHz))]
  if (ratesHz.length > 1) {
    throw new Refusal(`The time columns must have one sample rate; found ${ratesHz.join(' Hz and ')} Hz.`)
  }
  const firstNumber = numbers.every(({ values }) => values[0] === 1) ? 1 : 0
  const starts =
    timed.length > 0
      ? timed.map(({ index, startSeconds }) => ({ index, start: { startSeconds } }))
      : numbers.map(({ index, values }) => ({ index, start: { startSample: values[0] - firstNumber } }))

  // A table that ends in an axis has each one after its responses.
  const axisOf = (column: Column): (typeof starts)[number] | undefined =>
    starts.at(-1)?.index === width - 1
      ? starts.find(({ index }) => index > column.index)
      : (starts.findLast(({ index }) => index < column.index) ?? starts.at(0))

  const warnings = [...table.warnings]
  if (timed.length > 0) {
    const [{ sampleRateHz, assumedUnit }] = timed
    const unit = assumedUnit ? ` It names no unit; only ${assumedUnit} give an audio rate.` : ''
    warnings.push(`The sample rate, ${sampleRateHz} Hz, was taken from the time column.${unit}`)
  }
  for (const { name } of numbers.filter(({ heading }) => !isSampleNumber(heading)))
    warnings.push(`The values of ${quoted(name)} count up by one, and were taken as sample numbers.`)
  const signals = columns.filter((column) => !axes.includes(column))
  const responses = linearColumns(signals, warnings).map((column) => {
    const { name, heading, values } = column
    const scale = unitIn(heading) === '%' ? 0.01 : (linearScale(heading) ?? 1)
    if (scale !== 1)
      warnings.push(`The values of ${quoted(name)} were multiplied by ${scale}, as their unit says.`)
    return { name, samples: times(values, scale), ...axisOf(column)?.start }
  })
  return { sampleRateHz: ratesHz.at(0) ?? statedRateHz(table.preamble), responses, warnings }
}

function requireCounting(numbers: Float64Array, placeOf: (row: number) => string): void {
  const at = numbers.findIndex((number, n) => number !== numbers[0] + n)
  if (at < 0) return
  throw new Refusal(
    `${placeOf(at)}: the sample numbers must count up by one, but ${numbers[at]} follows ${numbers[at - 1]}. ` +
      'Export the whole response again.',
  )
}

/** Levels in dB, phases and envelopes have lost the sign of the samples. */
function linearColumns(columns: readonly Column[], warnings: string[]): Column[] {
  const derived = columns.filter(
    ({ heading }) => isDecibels(heading) || isImaginary(heading) || DERIVED_NAME.test(heading),
  )
  const kept = columns.filter((column) => !derived.includes(column))
  if (kept.length === 0) {
    const found = derived.map(({ name }) => quoted(name)).join(', ') || 'only times or sample numbers'
    throw new Refusal(`An impulse response needs a column of linear amplitudes; found ${found}.`)
  }
  for (const { name } of derived)
    warnings.push(`The column ${quoted(name)} holds no linear amplitudes, and was left out.`)
  return kept
}
