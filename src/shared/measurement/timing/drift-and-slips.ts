import { sumOf } from '../../signal/statistics'

/** One marker or sweep, timed against the same loudspeaker's reference sweep. */
export interface Arrival {
  readonly speaker: number
  /** Null for a marker. */
  readonly repeat: number | null
  /** When in the recording it was heard. */
  readonly sample: number
  readonly delaySamples: number
  readonly spreadSamples: number
}

/** No arrival is trusted to better than this: the air itself moves more. */
const MIN_SPREAD_SAMPLES = 0.005
/** A deviation is real when it is this many standard deviations. */
const SIGNIFICANCE = 5

function weightOf(arrival: Arrival): number {
  return 1 / (arrival.spreadSamples ** 2 + MIN_SPREAD_SAMPLES ** 2)
}

/** Weighted least squares: what is left of `values` once `basis` is taken out, and how much of it was in them. */
function without(
  values: readonly number[],
  basis: readonly number[],
  arrivals: readonly Arrival[],
): { rest: number[]; amount: number; spread: number } {
  const dot = (a: readonly number[]): number =>
    sumOf(arrivals.map((arrival, n) => weightOf(arrival) * a[n] * basis[n]))
  const norm = Math.max(dot(basis), 1e-12)
  const amount = dot(values) / norm
  return { rest: values.map((value, n) => value - amount * basis[n]), amount, spread: norm ** -0.5 }
}

/** Takes one straight line, with an offset of its own for each group, out of `values`. */
function detrended(
  values: readonly number[],
  arrivals: readonly Arrival[],
  groupOf: (arrival: Arrival) => number = ({ speaker }) => speaker,
): { rest: number[]; amount: number } {
  const centred = (column: readonly number[]): readonly number[] =>
    [...new Set(arrivals.map(groupOf))].reduce((rest, group) => {
      const members = arrivals.map((arrival) => Number(groupOf(arrival) === group))
      return without(rest, members, arrivals).rest
    }, column)
  return without(centred(values), centred(arrivals.map(({ sample }) => sample)), arrivals)
}

const delaysOf = (arrivals: readonly Arrival[]): number[] => arrivals.map(({ delaySamples }) => delaySamples)

function largestDeviation(rest: readonly number[], arrivals: readonly Arrival[]): number {
  return Math.max(...rest.map((value, n) => Math.abs(value) - SIGNIFICANCE * arrivals[n].spreadSamples))
}

/** How far the arrivals stray, beyond what noise explains, from those of a steady clock. */
export function wanderSamples(arrivals: readonly Arrival[]): number {
  return largestDeviation(detrended(delaysOf(arrivals), arrivals).rest, arrivals)
}

/**
 * The drift that is left in the arrivals, as a ratio. Markers are compared with markers and sweeps with sweeps,
 * since distortion and echoes shift the two kinds differently.
 */
export function residualDrift(arrivals: readonly Arrival[]): number {
  const groupOf = ({ speaker, repeat }: Arrival): number => 2 * speaker + Number(repeat === null)
  return detrended(delaysOf(arrivals), arrivals, groupOf).amount
}

export interface Slip {
  /** Negative when frames were lost. */
  readonly frames: number
  /** It lies between these two places in the recording. */
  readonly fromSample: number
  readonly toSample: number
  /** What the slip leaves unexplained, as in `wanderSamples`. */
  readonly wanderSamples: number
}

/**
 * The one step in time that explains the arrivals best, unless noise could have made it. They come in order.
 * `signs` says which way it moves each loudspeaker.
 */
export function likeliestSlip(arrivals: readonly Arrival[], signs = [1, 1]): Slip | null {
  const { rest } = detrended(delaysOf(arrivals), arrivals)
  let slip: Slip | null = null
  let best = SIGNIFICANCE
  for (let index = 1; index < arrivals.length; index++) {
    const step = arrivals.map(({ speaker }, n) => (n < index ? 0 : signs[speaker % 2]))
    const fit = without(rest, detrended(step, arrivals).rest, arrivals)
    if (Math.abs(fit.amount) <= best * fit.spread) continue
    best = Math.abs(fit.amount) / fit.spread
    slip = {
      frames: fit.amount,
      fromSample: arrivals[index - 1].sample,
      toSample: arrivals[index].sample,
      wanderSamples: largestDeviation(fit.rest, arrivals),
    }
  }
  return slip
}

/** A step is told from a smooth wander by leaving no more than this share of itself unexplained. */
const CLEAN_STEP = 0.15

/**
 * A step of `leastSamples` or more among the sweeps, as a head makes by moving forwards or sideways. Forwards, a step
 * of `frameSamples` or more is a lost frame instead.
 */
export function likeliestShift(
  arrivals: readonly Arrival[],
  leastSamples: number,
  frameSamples: number,
): Slip | null {
  const sweeps = arrivals.flatMap(({ repeat, sample }) => (repeat === null ? [] : sample))
  const [forwards, sideways] = [1, -1].map((sign) => likeliestSlip(arrivals, [1, sign]))
  const shift = [forwards && Math.abs(forwards.frames) < frameSamples ? forwards : null, sideways].find(
    (step) =>
      step &&
      Math.abs(step.frames) >= Math.max(leastSamples, step.wanderSamples / CLEAN_STEP) &&
      sweeps.includes(step.fromSample) &&
      sweeps.includes(step.toSample),
  )
  return shift ?? null
}
