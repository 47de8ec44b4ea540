import { Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { averageOf, medianOf } from '../signal/statistics'
import { requireSampleRate } from '../limits'

export interface TimeAxis {
  readonly sampleRateHz: number
  /** The time of the first sample. */
  readonly startSeconds: number
  /** The unit that was taken, where the file names none. */
  readonly assumedUnit?: string
}

export const COMMON_RATES_HZ = [
  8000, 11025, 16000, 22050, 24000, 32000, 44100, 48000, 51200, 88200, 96000, 176400, 192000, 384000,
]
/** Audio rates span less than a factor of 1000, so at most one of these units gives one. */
const UNITS = { seconds: 1, milliseconds: 1e-3, microseconds: 1e-6 }
const LOWEST_RATE_HZ = 1000
/** An axis is still recognised where a fifth of its steps are gaps, so that the first gap can be named. */
const EVEN_SHARE = 0.8
/** Times are printed with few digits, so a step may be off by this share of itself. */
const STEP_TOLERANCE = 0.5
const RATE_TOLERANCE = 1e-3

const stepsOf = (values: Float64Array): Float64Array =>
  values.subarray(1).map((value, n) => value - values[n])
const isOff = (found: number, step: number): boolean => !(Math.abs(found / step - 1) <= STEP_TOLERANCE)

/** The usual step of values that rise evenly but for a few gaps, or undefined. */
export function evenStep(values: Float64Array): number | undefined {
  if (values.length < 2) return undefined
  const steps = stepsOf(values)
  const step = medianOf(steps)
  const even = steps.filter((found) => !isOff(found, step))
  return step > 0 && even.length >= EVEN_SHARE * steps.length ? averageOf(even) : undefined
}

export const isCommonRate = (rateHz: number): boolean =>
  COMMON_RATES_HZ.some((common) => Math.abs(rateHz / common - 1) < 10 * RATE_TOLERANCE)

/** `placeOf` names where a value stands, as in "Line 7". */
export function requireEvenSteps(values: Float64Array, placeOf: (index: number) => string): void {
  const steps = stepsOf(values)
  const step = medianOf(steps)
  const at = 1 + steps.findIndex((found) => !(step > 0) || isOff(found, step))
  if (at === 0) return
  throw new Refusal(
    `${placeOf(at)}: the times must rise in equal steps, but ${values[at]} follows ${values[at - 1]}. ` +
      'Export the whole response again, with all its digits.',
  )
}

/** The rate and start of evenly rising times. Without `secondsPerUnit`, the unit is the one that gives an audio rate. */
export function timeAxisOf(times: Float64Array, secondsPerUnit?: number): TimeAxis {
  const last = times.length - 1
  const step = (times[last] - times[0]) / last
  const assumed = secondsPerUnit
    ? undefined
    : Object.entries(UNITS).find(([, seconds]) => 1 / (step * seconds) >= LOWEST_RATE_HZ)
  const unitSeconds = secondsPerUnit ?? assumed?.[1] ?? 1
  const foundHz = requireSampleRate(1 / (step * unitSeconds))
  // How far the times stray from a straight line shows how coarsely they were printed.
  const roundingSamples = peakOf(times.map((time, n) => (time - times[0]) / step - n))
  const tolerance = Math.max(RATE_TOLERANCE, (2 * roundingSamples) / last)
  const sampleRateHz =
    COMMON_RATES_HZ.find((rateHz) => Math.abs(foundHz / rateHz - 1) < tolerance) ?? Math.round(foundHz)
  const start = times[0] * unitSeconds * sampleRateHz
  const isWhole = Math.abs(start - Math.round(start)) <= roundingSamples
  const startSeconds = (isWhole ? Math.round(start) : start) / sampleRateHz
  return { sampleRateHz, startSeconds, assumedUnit: assumed?.[0] }
}

const STATED_RATE =
  /(?:sampl\p{L}*[ _-]?(?:rate|freq\p{L}*)|abtast(?:rate|frequenz)|échantillonnage|(?<!\p{L})fs)(?:[ _]?[([]?(k?hz)[)\]]?)?[\s"=:;,]+(\d+(?:[.,]\d+)?)[\s";,]*(k?hz)?/iu

/** The rate in a header line such as `Sample rate: 48000` or `fs = 44.1 kHz`. */
export function statedRateHz(header: readonly string[]): number | undefined {
  const [, before, digits, after] = STATED_RATE.exec(header.join('\n')) ?? []
  if (!digits) return undefined
  const value = Number(digits.replace(',', '.'))
  // "44.1" and "44,100" can only be kilohertz, whatever the line calls them.
  const rateHz = /k/i.test(before ?? after ?? '') || value < LOWEST_RATE_HZ ? 1000 * value : value
  return isCommonRate(rateHz) || value >= LOWEST_RATE_HZ ? requireSampleRate(Math.round(rateHz)) : undefined
}
