import { sumOf } from '../../signal/statistics'

// A steady clock puts all arrivals of a take on one straight line, with an offset for each loudspeaker.

/** One chirp or sweep, timed against the same loudspeaker's reference sweep. */
export interface Arrival {
  readonly speaker: number
  readonly isChirp: boolean
  /** When in the recording it was heard. */
  readonly sample: number
  readonly delaySamples: number
  readonly spreadSamples: number
}

/** No arrival is trusted to better than this: the air itself moves more. */
const MIN_SPREAD_SAMPLES = 0.01
/** Noise alone does not reach this many standard deviations in thousands of takes. */
const SIGNIFICANCE = 4.5

function weightOf({ spreadSamples }: Arrival): number {
  return 1 / (spreadSamples ** 2 + MIN_SPREAD_SAMPLES ** 2)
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

/** How many of the arrivals are left to check the line, once it has been fitted. */
function spareCount(arrivals: readonly Arrival[]): number {
  return arrivals.length - new Set(arrivals.map(({ speaker }) => speaker)).size - 1
}

function excessDeviation(rest: readonly number[], arrivals: readonly Arrival[], spare: number): number {
  const excesses = arrivals.map(
    (arrival, n) =>
      weightOf(arrival) * Math.max(0, rest[n] ** 2 - (SIGNIFICANCE * arrival.spreadSamples) ** 2),
  )
  return Math.sqrt((sumOf(excesses) / sumOf(arrivals.map(weightOf))) * (arrivals.length / Math.max(1, spare)))
}

/** The standard deviation of the arrivals about the line, beyond what noise explains. */
export function wanderSamples(arrivals: readonly Arrival[]): number {
  return excessDeviation(detrended(delaysOf(arrivals), arrivals).rest, arrivals, spareCount(arrivals))
}

/**
 * The drift that is left in the arrivals, as a ratio. Chirps are compared with chirps and sweeps with sweeps,
 * since distortion and echoes shift the two kinds differently.
 */
export function residualDrift(arrivals: readonly Arrival[]): number {
  return detrended(delaysOf(arrivals), arrivals, ({ speaker, isChirp }) => 2 * speaker + Number(isChirp))
    .amount
}

export interface Slip {
  /** In the recording's samples, and negative when frames were lost. */
  readonly frames: number
  /** The slip lies between these two places in the recording. */
  readonly fromSample: number
  readonly toSample: number
}

/** A slip is told from a head that sways by being this near a whole number of frames, and by explaining all but this. */
const WHOLE_FRAME_TOLERANCE = 0.1
const UNEXPLAINED = { frames: 0.04, share: 0.01 }

/**
 * The step of whole frames, of the recorder or the player, that explains the arrivals. They come in order, and `scale`
 * is the recording's samples per sample of the stimulus. A sweep that the slip fell in may arrive at any time.
 */
export function findSlip(arrivals: readonly Arrival[], scale: number): Slip | null {
  const isWhole = (frames: number, spread: number): boolean =>
    Math.round(frames) !== 0 &&
    Math.abs(frames - Math.round(frames)) < WHOLE_FRAME_TOLERANCE + SIGNIFICANCE * spread
  const stepIn = (some: readonly Arrival[], index: number): (Slip & { significance: number })[] => {
    const step = some.map((_, n) => Number(n >= index))
    const [ofDelays, ofStep] = [delaysOf(some), step].map((values) => detrended(values, some).rest)
    const { rest, amount, spread } = without(ofDelays, ofStep, some)
    const spare = spareCount(some) - 1
    const significance = Math.abs(amount) / spread
    const explains =
      spare > 0 &&
      significance > SIGNIFICANCE &&
      excessDeviation(rest, some, spare) < UNEXPLAINED.frames + UNEXPLAINED.share * Math.abs(amount) &&
      [1, scale].some((frame) => isWhole(amount / frame, spread / frame))
    const [fromSample, toSample] = [some[index - 1].sample, some[index].sample]
    return explains ? [{ frames: amount, fromSample, toSample, significance }] : []
  }
  const places = [...arrivals.keys()].slice(1)
  const between = places.flatMap((index) => stepIn(arrivals, index))
  const within = (index: number): typeof between => stepIn(arrivals.toSpliced(index, 1), index)
  const steps = between.length > 0 ? between : places.slice(0, -1).flatMap(within)
  return steps.toSorted((a, b) => b.significance - a.significance).at(0) ?? null
}
