import { LIMITS, requireAtMost, requireSampleRate } from '../limits'
import { type Cell, decimalMarkOf, numberIn } from '../formats/numbers'
import type { Table } from '../formats/table'
import { Refusal } from '../refusal'
import { inPathOrder } from './path-names'
import type { Channels } from './channels'

const TIME_NAME = /^(time|t(?![a-z]))/
const INDEX_NAME = /^(sample|tap|index|n$)/
const COMMON_RATES_HZ = [8000, 11025, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 176400, 192000]

/** True for a table of samples, which says so in its column names. Any other table is taken for a curve. */
export function holdsResponses({ columns }: Table): boolean {
  if (columns.length === 0 || columns.some((name) => /freq|hz|db/.test(name))) return false
  return (
    TIME_NAME.test(columns[0]) ||
    INDEX_NAME.test(columns[0]) ||
    !!inPathOrder(columns.map((name) => ({ name })))
  )
}

export function tableChannels({ columns, rows, warnings }: Table): Channels {
  requireAtMost(columns.length, LIMITS.channels, 'columns')
  function* cells(): Generator<Cell> {
    for (const { line, cells } of rows) for (const text of cells) yield { line, text }
  }
  const mark = decimalMarkOf(cells())
  const read = (index: number): Float64Array =>
    Float64Array.from(rows, ({ line, cells }) => numberIn({ line, text: cells[index] ?? '' }, mark))
  const all = columns.map((name, index) => ({ name, index }))
  const time = all.find(({ name }) => TIME_NAME.test(name))
  const responses = all.filter(({ name }) => name && !TIME_NAME.test(name) && !INDEX_NAME.test(name))
  const secondsPerUnit = time && /(^|[^a-z])(ms|millis[a-z]*)(?![a-z])/.test(time.name) ? 1e-3 : 1
  const seconds = time && read(time.index).map((value) => value * secondsPerUnit)
  const sampleRateHz = seconds && rateOf(seconds, rows)
  return {
    sampleRateHz,
    channels: (inPathOrder(responses) ?? responses).map(({ name, index }) => ({
      name,
      samples: read(index),
      startSeconds: seconds?.[0],
    })),
    inOrder: true,
    warnings: [
      ...warnings,
      ...(seconds ? [`The sample rate, ${sampleRateHz} Hz, was taken from the time column.`] : []),
    ],
  }
}

/** Times are printed with few digits, so a rate within 0.1 % of a common one is that one. */
function rateOf(seconds: Float64Array, rows: Table['rows']): number {
  const found = requireSampleRate((seconds.length - 1) / (seconds[seconds.length - 1] - seconds[0]))
  const uneven = seconds.findIndex((time, n) => n > 0 && Math.abs((time - seconds[n - 1]) * found - 1) > 0.5)
  if (uneven >= 0) throw new Refusal(`Line ${rows[uneven].line}: the times must rise in equal steps.`)
  return COMMON_RATES_HZ.find((rate) => Math.abs(found / rate - 1) < 1e-3) ?? Math.round(found)
}
