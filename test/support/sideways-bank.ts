import { NOMINAL_POSE } from '#shared/geometry'
import { type FilterSet, lengthOf, loudspeakerCount } from '#shared/signal/paths'
import type { Bank } from '#shared/bank/bank'

/** A bank of any filter sets, at places along the sideways axis, for tests of what a player does with them. */
export function sidewaysBank(sets: readonly FilterSet[], placesM: readonly number[]): Bank {
  const poses = placesM.map((yM) => ({ ...NOMINAL_POSE, yM }))
  const taps = lengthOf(sets[0])
  const filters = sets.flatMap(({ paths }) => paths.flat())
  const coefficients = new Float32Array(filters.length * taps)
  filters.forEach((filter, index) => coefficients.set(filter, index * taps))
  return {
    sampleRateHz: sets[0].sampleRateHz,
    loudspeakers: loudspeakerCount(sets[0]),
    taps,
    latencySamples: 0,
    measuredPoses: [NOMINAL_POSE, ...poses.filter(({ yM }) => yM !== 0)],
    coefficients,
    grid: {
      nominal: NOMINAL_POSE,
      axes: [{ direction: [0, 1, 0, 0], ticksM: placesM }],
      poses,
      setOfNode: Int32Array.from(placesM.keys()),
      borrows: new Uint8Array(placesM.length),
    },
  }
}
