import { excerpt } from '../signal/audio'
import { lengthOf, mapPaths, type PathSet } from '../signal/paths'
import { powerOfAll } from '../signal/spectrum'
import { leastBy, peakIndex, sumOf } from '../signal/statistics'
import { faded } from '../signal/windows'

export interface Shortened {
  readonly set: PathSet
  readonly startSample: number
  /** The energy of what the window changed, relative to that of all paths. */
  readonly errorShare: number
}

const START_COUNT = 12
/** Of the samples between the strongest one and each end of the window. */
const FADE_SHARES = [0, 0.25, 0.6]
/** A window may change this many times the energy that the plain cut does, but only this much more. */
const ERROR_ALLOWANCE = { factor: 4, share: 0.05 }

/**
 * Cuts all paths to `taps` by one window. The unfaded window that holds the most energy has the least
 * squared error, but its edges spread the filters' bass over the band. So other starts and fades that
 * come near it are tried too, and the one with the highest `merit` is taken.
 */
export function shorten(set: PathSet, taps: number, merit?: (candidate: PathSet) => number): Shortened {
  const power = powerOfAll(set.paths.flat())
  const total = sumOf(power)
  const before = new Float64Array(power.length + 1)
  power.forEach((value, n) => (before[n + 1] = before[n] + value))
  const cutShares = new Float64Array(lengthOf(set) - taps + 1).map(
    (_, start) => (before[start] + (before[power.length] - before[start + taps])) / total,
  )

  const cut = (startSample: number, fadeShare: number): Shortened => {
    const inside = power.subarray(startSample, startSample + taps)
    const peak = peakIndex(inside)
    const [rise, fall] = [peak, taps - 1 - peak].map((samples) => Math.floor(fadeShare * samples))
    const window = faded(new Float64Array(taps).fill(1), rise, fall)
    return {
      set: mapPaths(set, (samples) =>
        excerpt(samples, startSample, taps).map((value, n) => value * window[n]),
      ),
      startSample,
      errorShare: window.reduce(
        (sum, gain, n) => sum + (inside[n] * (1 - gain) ** 2) / total,
        cutShares[startSample],
      ),
    }
  }

  const plain = cut(cutShares.indexOf(cutShares.reduce((a, b) => Math.min(a, b))), 0)
  if (!merit) return plain
  const allowed = Math.min(
    ERROR_ALLOWANCE.factor * plain.errorShare,
    plain.errorShare + ERROR_ALLOWANCE.share,
  )
  const first = cutShares.findIndex((share) => share <= allowed)
  const last = cutShares.findLastIndex((share) => share <= allowed)
  const spread = Array.from(
    { length: START_COUNT },
    (_, n) => first + Math.round(((last - first) * n) / (START_COUNT - 1)),
  )
  const candidates = [...new Set([plain.startSample, ...spread])]
    .flatMap((start) => FADE_SHARES.map((share) => cut(start, share)))
    .filter(({ errorShare }) => errorShare <= allowed)
  return leastBy(candidates, (candidate) => -merit(candidate.set))
}
