// Where a seated head is likely to be, and which take tells most about each of those poses.
import { METRES_PER_DEGREE, SAME_POSE_M } from '../../geometry'
import { basisOf, COORDINATE_AXES, distanceM, dot, moved, type Offset } from '../../interpolation/pose-space'
import { remembered } from '../../remembered'
import { energyOf } from '../../signal/audio'
import { seededRandom, whiteNoise } from '../../signal/random'
import { times } from '../../signal/spectrum'
import { averageOf, leastBy, sumOf } from '../../signal/statistics'
import type { Seat } from './settings'

/** How far the head is from a take along one direction of pose space: a normal distribution. */
export interface Spread {
  readonly direction: Offset
  readonly meanM: number
  readonly varianceM2: number
}

/** The poses that are nearer to one take than to any other. */
export interface Cell {
  /** The take's index. */
  readonly index: number
  /** The share of the time that the head spends in the cell. */
  readonly weight: number
  /** Along four directions at right angles. */
  readonly spreads: readonly Spread[]
}

/** What a bank takes out of the movement: along these directions only its tracker's error is left. */
export interface Following {
  readonly directions: readonly Offset[]
  readonly accuracyM: number
}

/** The same with the bank's edges. `served` gives the offset whose filters a head gets, which is its own within them. */
export type FollowingWithin = Following & { readonly served: (offset: Offset) => Offset }

const NOT_FOLLOWED: Following = { directions: [], accuracyM: 0 }

/** With this many poses a cell's weight is right to about 1 %. */
const SAMPLES = 2048
/** A cell with less weight changes no figure by a tenth of a decibel, and is not worth its time. */
const LEAST_WEIGHT = 0.005

/** Draws from the standard normal distribution in four dimensions, in opposite pairs and with exactly unit variance. */
const standardPoses = remembered((count: number): Offset[] => {
  const random = seededRandom(1)
  const axes = COORDINATE_AXES.map(() => {
    const draws = whiteNoise(count / 2, 1, random)
    return times(draws, Math.sqrt(draws.length / energyOf(draws)))
  })
  const half = Array.from(axes[0], (_, n) => axes.map((draws) => draws[n]))
  return half.flatMap((pose) => [pose, pose.map((value) => -value)])
})

/** The standard deviations along x, y, z and yaw, all in metres. */
export function deviationsOf({ spreadMm, spreadDeg }: Seat): Offset {
  return [spreadMm / 1000, spreadMm / 1000, spreadMm / 1000, spreadDeg * METRES_PER_DEGREE]
}

/** How far these poses lie from what their filters expect: from the take at `offset`, or from what a bank serves. */
function spreadsAbout(offset: Offset, poses: readonly Offset[], following?: FollowingWithin): Spread[] {
  const ways = poses.map((pose) => moved(pose, -1, following?.served(pose) ?? offset))
  const { directions, accuracyM } = following ?? NOT_FOLLOWED
  return basisOf(COORDINATE_AXES, directions).map((direction, axis) => {
    const along = ways.map((way) => dot(way, direction))
    const meanM = averageOf(along)
    const ownM2 = averageOf(along.map((way) => (way - meanM) ** 2))
    return { direction, meanM, varianceM2: ownM2 + (axis < directions.length ? accuracyM ** 2 : 0) }
  })
}

/** Shares the seat out among takes at these offsets from its centre. Takes at one pose share a cell's weight. */
export function cellsOf(
  offsets: readonly Offset[],
  seat: Seat,
  { following, takeWeights }: { following?: FollowingWithin; takeWeights?: readonly number[] },
): Cell[] {
  const deviations = deviationsOf(seat)
  const members = offsets.map((): Offset[] => [])
  const twins = offsets.map((offset) => offsets.findIndex((other) => distanceM(offset, other) < SAME_POSE_M))
  for (const draw of standardPoses(SAMPLES)) {
    const pose = draw.map((value, axis) => value * deviations[axis])
    // The take nearest to a pose p is the one with the least |o|² − 2·o·p.
    const costs = offsets.map((offset) => dot(offset, offset) - 2 * dot(offset, pose))
    members[twins[costs.indexOf(Math.min(...costs))]].push(pose)
  }
  const cells = offsets.flatMap((offset, index): Cell[] => {
    const poses = members[twins[index]]
    if (poses.length < LEAST_WEIGHT * SAMPLES) return []
    const draws = poses.length / twins.filter((twin) => twin === twins[index]).length
    const weight = draws * (takeWeights?.[index] ?? 1)
    return [{ index, weight, spreads: spreadsAbout(offset, poses, following) }]
  })
  const total = sumOf(cells.map(({ weight }) => weight))
  return cells.map((cell) => ({ ...cell, weight: cell.weight / total }))
}

/** A head that rests at `offset`, told by the nearest take. */
export function cellAt(offsets: readonly Offset[], offset: Offset, following?: FollowingWithin): Cell {
  const index = leastBy([...offsets.keys()], (take) => distanceM(offsets[take], offset))
  return { index, weight: 1, spreads: spreadsAbout(offsets[index], [offset], following) }
}

/** Where the head may be, about the pose that filters are made for: the seat's movement wherever it is not followed. */
export function spreadsOf(seat: Seat, { directions, accuracyM } = NOT_FOLLOWED): Spread[] {
  const deviations = deviationsOf(seat)
  return basisOf(COORDINATE_AXES, directions).map((direction, n) => {
    const ofSeatM2 = sumOf(direction.map((part, axis) => (part * deviations[axis]) ** 2))
    return { direction, meanM: 0, varianceM2: n < directions.length ? accuracyM ** 2 : ofSeatM2 }
  })
}
