import { compare, glimpseOf } from './compare'
import { type Finding, finding, hertz } from '../findings'
import { type Evidence, faultOf, REPEATABLE } from './agreement'

// A poor resampler dulls the treble by an amount that cycles as the two clocks slide past each other. Linear
// interpolation loses up to 1 − cos(π·f/rate): half at a third of the rate, and 2 % at a sixteenth.

const STEADY_SHARE = 1 / 16
/** Clocks that are closer than this need no resampler. */
const SAME_CLOCK = 2e-6

/**
 * The evidence, to be judged below the treble, if both loudspeakers' markers differ from their sweeps there and
 * nowhere else; otherwise null. A movement shows lower down as well, and a dropout spoils one loudspeaker.
 */
export function withoutUnsteadyTreble(evidence: Evidence, scale: number): Evidence | null {
  const { repeats, peaks, sampleRateHz } = evidence
  const pair = repeats.find((_, repeat) => !faultOf(repeats, repeat))
  if (!pair || Math.abs(scale - 1) < SAME_CLOCK) return null
  const sweeps = peaks.map((_, side) => glimpseOf(pair[side].ears, peaks[side], sampleRateHz))
  const differ = (markers: Evidence['markers']): boolean[] =>
    markers.map(({ glimpses, yardstick }, side) =>
      glimpses.some((glimpse) => compare(glimpse, sweeps[side], yardstick).mismatch > REPEATABLE),
    )
  if (differ(evidence.markers).includes(false)) return null
  const highHz = Math.max(
    (STEADY_SHARE * sampleRateHz) / Math.max(1, scale),
    2 * evidence.markers[0].yardstick.band.lowHz,
  )
  const markers = evidence.markers.map(({ glimpses, yardstick: whole }) => {
    const yardstick = { ...whole, band: { ...whole.band, highHz } }
    return { glimpses, yardstick, change: compare(glimpses[1], glimpses[0], yardstick) }
  })
  return differ(markers).includes(true) ? null : { ...evidence, markers }
}

export function unsteadyTreble({ markers }: Evidence): Finding {
  return finding(
    'warning',
    'unsteady-treble',
    `The treble changes from moment to moment, so the plant may be wrong above ${hertz(markers[0].yardstick.band.highHz)}. ` +
      'The player or the recorder probably resamples badly or compresses: use a cable, and their own rates.',
  )
}
