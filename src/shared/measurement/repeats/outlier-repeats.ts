import { energyOf } from '../../signal/audio'
import { dbToGain } from '../../signal/decibels'
import { medianOf, perBlock, sumOf } from '../../signal/statistics'
import { type Evidence, SAME_PLANT } from './agreement'
import type { Arrival } from '../timing/drift-and-slips'

// Compares repeats over their whole length and band, of which the glimpses that time them see only a part.

/** A repeat stands out when it is this many times as far from its neighbours as the typical one. */
const ODD_RATIO = 4
const NEGLIGIBLE = dbToGain(-50) ** 2
const BLOCK_SECONDS = 0.02
const SURPLUS_RATIO = 10
/** The end of a response, where two repeats differ by noise alone. */
const LATE_SHARE = 0.25

/** The four paths of one repeat. */
type Repeat = readonly { readonly path: Float64Array; readonly delaySamples: number }[]

/** The kept repeats that are unlike the others. Both of two, if they differ and neither can be blamed. */
export function oddOnes(
  { repeats, peaks, sampleRateHz }: Evidence,
  kept: readonly number[],
  arrivals: readonly Arrival[],
  spanSamples: number,
): number[] {
  if (kept.length < 2) return []
  const block = Math.round(BLOCK_SECONDS * sampleRateHz)
  const peak = Math.min(...peaks)
  const sets = kept.map((repeat) =>
    arrivals
      .filter((arrival) => arrival.repeat === repeat)
      .flatMap(({ speaker, delaySamples }) =>
        repeats[repeat][speaker].ears.map((ear) => ({
          delaySamples,
          path: ear.subarray(peak - block, peak + spanSamples),
        })),
      ),
  )
  const energy = medianOf(sets.map((set) => sumOf(set.map(({ path }) => energyOf(path)))))
  const odd = sets.length === 2 ? oddOfTwo(sets[0], sets[1], energy, block) : oddOfMany(sets, energy)
  return kept.filter((_, index) => odd[index])
}

function oddOfMany(sets: readonly Repeat[], energy: number): boolean[] {
  const next = sets.map((set, n) => distance(set, sets[(n + 1) % sets.length]))
  const nearest = sets.map((set, n) =>
    Math.min(next[n], next.at(n - 1) ?? 0, distance(set, sets[(n + 2) % sets.length])),
  )
  const typical = nearest.toSorted((a, b) => a - b)[(nearest.length - 1) >> 1]
  return nearest.map((each) => each > Math.max(ODD_RATIO * typical, NEGLIGIBLE * energy))
}

/** Two repeats cannot outvote each other, but a noise only adds: blame the one with stretches that the other lacks. */
function oddOfTwo(a: Repeat, b: Repeat, energy: number, block: number): boolean[] {
  const surplus = (own: Repeat, other: Repeat): number =>
    sumOf(
      own.map(({ path }, index) => {
        const usual = perBlock(other[index].path, block)
        return sumOf(perBlock(path, block).filter((each, n) => each > SURPLUS_RATIO * usual[n]))
      }),
    )
  const difference = distance(a, b)
  const blamed = [surplus(a, b), surplus(b, a)].map(
    (each) => each > Math.max(NEGLIGIBLE * energy, 0.3 * difference),
  )
  if (blamed.includes(true)) return blamed
  const late = (set: Repeat): Repeat =>
    set.map(({ path }) => ({ path: path.subarray((1 - LATE_SHARE) * path.length), delaySamples: 0 }))
  const unlike =
    difference > Math.max(SAME_PLANT * energy, (SURPLUS_RATIO * distance(late(a), late(b))) / LATE_SHARE)
  return [unlike, unlike]
}

/** The energy of the difference, less what a wandering clock explains: the average will undo that. */
function distance(a: Repeat, b: Repeat): number {
  return sumOf(
    a.map(({ path, delaySamples }, index) => {
      const { difference, slope } = differenceAndSlope(path, b[index].path)
      // A shift d adds at most (π·d/2)² times the energy of the first difference.
      return Math.max(0, difference - ((Math.PI / 2) * (delaySamples - b[index].delaySamples)) ** 2 * slope)
    }),
  )
}

/** The energies of `path` less `other`, and of the first difference of `other`. */
function differenceAndSlope(path: Float64Array, other: Float64Array): { difference: number; slope: number } {
  const energies = { difference: 0, slope: 0 }
  for (let n = 1; n < path.length; n++) {
    const gap = path[n] - other[n]
    const step = other[n] - other[n - 1]
    energies.difference += gap * gap
    energies.slope += step * step
  }
  return energies
}
