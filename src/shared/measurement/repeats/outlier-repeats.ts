import { dbToGain } from '../../signal/decibels'
import { sum, times } from '../../signal/spectrum'
import { medianOf, peakIndex, sumOf } from '../../signal/statistics'
import type { Transient } from '../checks/transients'
import { type OctaveDecay, octaveDecayOf, octavesAt } from '../responses/octave-decay'
import type { RawTake } from '../responses/take'

// Finds the octaves in which a tick, a thump or a movement has made one repeat unlike the others.

/** Steady noise fills every frame alike, and its sum stays under this many times the median frame's share. */
const STEADY_ALLOWANCE = 3
/** A difference this far under the response costs nothing that a repeat's worth of noise would not. */
const NEGLIGIBLE = dbToGain(-42) ** 2
/** No design cancels in the lowest octave, where gusts and the neighbouring sweeps' infrasound always differ a little. */
const NEGLIGIBLE_IN_BASS = dbToGain(-32) ** 2
/** An octave that the loudspeaker hardly plays is judged as if it lay this far under the loudest one. */
const FAINTEST_OCTAVE = dbToGain(-15) ** 2
/** A repeat stands out when it is this many times as far from its neighbours as the typical one is. */
const OUTLIER_RATIO = 10
/** Of two repeats, one is blamed for frames with this many times the other's power, if they make this share of the difference. */
const SURPLUS = { ratio: 10, share: 0.1 }

export interface Repeat {
  /** By ear, and in step with the other repeats. */
  readonly ears: readonly Float64Array[]
  readonly transient: Transient | null
}

/** Whether each repeat is spoilt in each of `octavesAt`. Every octave keeps a repeat. */
export function spoiltOctaves(take: RawTake, repeats: readonly Repeat[], peak: number): boolean[][] {
  const octaves = [...octavesAt(take.sampleRateHz).keys()]
  if (repeats.length < 2) return repeats.map(() => octaves.map(() => false))
  const decayOf = (ears: readonly Float64Array[]): OctaveDecay => octaveDecayOf(ears, peak, take)
  const burstsBetween = (a: Repeat, b: Repeat): number[] =>
    decayOf(a.ears.map((response, ear) => sum(response, times(b.ears[ear], -1)))).powers.map((frames) =>
      Math.max(0, sumOf(frames) - STEADY_ALLOWANCE * frames.length * medianOf(frames)),
    )
  const decays = repeats.slice(0, 2).map(({ ears }) => decayOf(ears))
  const energies = octaves.map((octave) => Math.min(...decays.map(({ powers }) => sumOf(powers[octave]))))
  const negligible = energies.map(
    (energy, octave) =>
      (octave === 0 ? NEGLIGIBLE_IN_BASS : NEGLIGIBLE) *
      Math.max(energy, FAINTEST_OCTAVE * Math.max(...energies)),
  )

  if (repeats.length === 2) {
    const blamed = burstsBetween(repeats[0], repeats[1]).map((burst, octave) =>
      burst > negligible[octave] ? blameOfTwo(repeats, decays, octave, burst) : -1,
    )
    return repeats.map((_, repeat) => blamed.map((culprit) => culprit === repeat))
  }
  // Each repeat meets two neighbours on either side, in a ring, which keeps the work in proportion to their number.
  const [next, nextButOne] = [1, 2].map((step) =>
    repeats.map((repeat, n) => burstsBetween(repeat, repeats[(n + step) % repeats.length])),
  )
  const nearest = repeats.map((_, n) => {
    const before = (step: number): number => (n + repeats.length - step) % repeats.length
    const neighbours = [next[n], next[before(1)], nextButOne[n], nextButOne[before(2)]]
    return octaves.map((octave) => Math.min(...neighbours.map((bursts) => bursts[octave])))
  })
  const limits = octaves.map((octave) => {
    const typical = nearest.map((bursts) => bursts[octave]).sort((a, b) => a - b)[(repeats.length - 1) >> 1]
    return Math.max(OUTLIER_RATIO * typical, negligible[octave])
  })
  return nearest.map((bursts) => bursts.map((burst, octave) => burst > limits[octave]))
}

/**
 * Two repeats cannot outvote each other. But a noise only adds, so the one with stretches that the other lacks is to
 * blame, unless it is the direct sound that the other lacks. The answer is −1 where neither can be blamed.
 */
function blameOfTwo(
  repeats: readonly Repeat[],
  decays: readonly OctaveDecay[],
  octave: number,
  burst: number,
): number {
  const disturbed = repeats.flatMap(({ transient }, repeat) => (transient ? repeat : []))
  if (disturbed.length === 1) return disturbed[0]
  const surpluses = decays.map(({ powers }, repeat) =>
    powers[octave].map((power, frame) =>
      power > SURPLUS.ratio * decays[1 - repeat].powers[octave][frame] ? power : 0,
    ),
  )
  const louder = surpluses.flatMap((frames, repeat) => (sumOf(frames) > SURPLUS.share * burst ? repeat : []))
  if (louder.length !== 1) return -1
  const [repeat] = louder
  return peakIndex(surpluses[repeat]) === decays[repeat].peakFrame ? 1 - repeat : repeat
}
