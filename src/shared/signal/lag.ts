// How much later one signal comes than another, by the peak of their cross-correlation.
import { energyOf, excerpt } from './audio'
import { fft, fftSizeOf, ifft, nextPowerOfTwo, type Spectrum } from './fft'
import { conjugate, delayed, product, sumOfProducts, withBins } from './spectrum'
import { faded } from './windows'

export interface Lag {
  readonly lagSamples: number
  /** The correlation at that lag: the sum of the two signals' products. It is negative if one is inverted. */
  readonly height: number
  /** The correlation's second derivative there, with its sign turned. A sharp peak has a large one. */
  readonly curvature: number
}

export interface LagSearch {
  /** The least and the greatest whole lag that is tried. By default all are. */
  readonly from?: number
  readonly to?: number
  /** 1 looks for a peak and −1 for a trough. By default the larger of the two counts. */
  readonly polarity?: 1 | -1
  /** A power of two. Signals that are mostly treble have peaks so narrow that whole lags can miss the highest. */
  readonly stepsPerSample?: number
}

/** A parabola starts within about a tenth of a sample of the top, and each round of Newton's method cubes that error. */
const NEWTON_ROUNDS = 3
/** A step this small moves the correlation by less than −80 dB, so no further round is needed. */
const SETTLED_SAMPLES = 1e-4

/** The lag, to a fraction of a sample, at which the circular correlation with the spectrum `cross` peaks. */
export function lagOf(cross: Spectrum, search: LagSearch = {}): Lag {
  const size = fftSizeOf(cross)
  const { from = -size / 2, to = size / 2 - 1, polarity, stepsPerSample = 1 } = search
  const correlation = ifft(stepsPerSample === 1 ? cross : withBins(cross, (stepsPerSample * size) / 2 + 1))
  const valueAt = (step: number): number => correlation[step & (correlation.length - 1)]
  const merit = (step: number): number => (polarity ? polarity * valueAt(step) : Math.abs(valueAt(step)))
  // Where nothing stands out, as in silence, the lag nearest to zero stays.
  let best = stepsPerSample * Math.max(from, Math.min(to, 0))
  for (let step = stepsPerSample * from, highest = merit(best); step <= stepsPerSample * to; step++) {
    if (merit(step) > highest) [best, highest] = [step, merit(step)]
  }

  const sign = polarity ?? Math.sign(valueAt(best))
  const nearBest = (lag: number): number =>
    Math.max((best - 1) / stepsPerSample, Math.min((best + 1) / stepsPerSample, lag))
  const bend = 2 * valueAt(best) - valueAt(best - 1) - valueAt(best + 1)
  const vertex = sign * bend > 0 ? (valueAt(best + 1) - valueAt(best - 1)) / (2 * bend) : 0
  let lagSamples = nearBest((best + vertex) / stepsPerSample)
  for (let round = 1; ; round++) {
    const { height, slope, curvature } = correlationAt(cross, lagSamples)
    const step = sign * curvature > 0 ? nearBest(lagSamples + slope / curvature) - lagSamples : 0
    lagSamples += step
    if (round === NEWTON_ROUNDS || Math.abs(step) < SETTLED_SAMPLES) return { lagSamples, height, curvature }
  }
}

/** The inverse transform and its derivatives at any lag. A recurrence spares the sines. */
function correlationAt(
  { re, im }: Spectrum,
  lagSamples: number,
): { height: number; slope: number; curvature: number } {
  const last = re.length - 1
  const stepCos = Math.cos((Math.PI * lagSamples) / last)
  const stepSin = Math.sin((Math.PI * lagSamples) / last)
  const sums = { height: 0, slope: 0, curvature: 0 }
  for (let k = 0, cos = 1 / last, sin = 0; k <= last; k++) {
    // Every bin but the two at the ends stands for its mirror image too.
    const share = k === 0 || k === last ? 0.5 : 1
    const omega = (Math.PI * k) / last
    const real = share * (re[k] * cos - im[k] * sin)
    sums.height += real
    sums.slope -= omega * share * (re[k] * sin + im[k] * cos)
    sums.curvature += omega * omega * real
    const turned = cos * stepCos - sin * stepSin
    sin = cos * stepSin + sin * stepCos
    cos = turned
  }
  return sums
}

/** Σ later·earlier*, over pairs that all have the same lag. */
export function crossSpectrum(later: readonly Spectrum[], earlier: readonly Spectrum[]): Spectrum {
  return sumOfProducts(later, earlier.map(conjugate))
}

/** `lagOf` for signals in time, which are padded so that no lag wraps round. */
export function lagBetween(
  later: readonly Float64Array[],
  earlier: readonly Float64Array[],
  search?: LagSearch,
): Lag {
  const size = nextPowerOfTwo(2 * Math.max(2, later[0].length, earlier[0].length))
  const spectraOf = (signals: readonly Float64Array[]): Spectrum[] => signals.map((each) => fft(each, size))
  return lagOf(crossSpectrum(spectraOf(later), spectraOf(earlier)), search)
}

/** The likeness is faded out over this many lags beyond the search, so that its ends do not ring at its peak. */
const FADED_LAGS = 16
/** A stretch with less than this share of the template's energy is not scaled up, or mere ringing could match best. */
const QUIETEST_SHARE = 1 / 4

/**
 * `lagOf` for the part of `earlier` that `window` cuts out from `start` on, within `reach` of the `expected` lag. The
 * window slides along `later`, so that equal responses match best at exactly their lag, whatever follows the part.
 */
export function lagOfPart(
  later: Float64Array,
  earlier: Float64Array,
  { start, window }: { readonly start: number; readonly window: Float64Array },
  { expected, reach }: { readonly expected: number; readonly reach: number },
): number {
  const template = product(excerpt(earlier, start, window.length), window)
  const quietest = QUIETEST_SHARE * energyOf(template) + Number.MIN_VALUE
  const middle = reach + FADED_LAGS
  const stretch = excerpt(later, start + expected - middle, window.length + 2 * middle)
  const likeness = new Float64Array(2 * middle + 1).map((_, index) => {
    let [match, energy] = [0, 0]
    for (let n = 0; n < window.length; n++) {
      const sample = stretch[index + n] * window[n]
      match += sample * template[n]
      energy += sample * sample
    }
    return match / Math.sqrt(Math.max(quietest, energy))
  })
  const size = nextPowerOfTwo(likeness.length)
  const centred = delayed(fft(faded(likeness, FADED_LAGS, FADED_LAGS), size), -middle)
  return expected + lagOf(centred, { from: -reach, to: reach, polarity: 1 }).lagSamples
}
