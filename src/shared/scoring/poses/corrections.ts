// The arrivals place a head to about a millimetre, but only up to a linear map: the loudspeakers' places and the head's
// size are never exact. So the stated poses give the map, and the arrivals the scatter about it.
import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { deviationsOf } from '../../design/seat/cells'
import { seatSettings } from '../../design/seat/settings'
import {
  alongEachAxis,
  COORDINATE_AXES,
  dot,
  LEAST_SPAN_M,
  mapped,
  moved,
  NO_OFFSET,
  type Offset,
  type PoseMap,
  spanOf,
} from '../../interpolation/pose-space'
import { centred, column, dampedFit, energyIn, meanOf } from '../../interpolation/regression'
import { sumOf } from '../../signal/statistics'
import { type Hearing, placedIn } from './hearing'

/**
 * The share by which the arrivals misjudge x, y, z and yaw, and the radius of the curvature that the layout does not
 * account for. Both are our assumptions, for places that were taped and for places that were guessed by ear.
 */
const LAYOUT_DOUBT = {
  typed: { shares: [0.05, 0.05, 0.05, 0.15], radiusM: 1 },
  heard: { shares: [0.3, 0.15, 0.3, 0.3], radiusM: 0.3 },
}
/** A change that both could explain is put down to an axis in which the poses differ, rather than to another. */
const UNSPANNED_FIRMNESS = 3

/** These odds are given that the first take's pose is exact. */
const ODDS_ON_FIRST = 7

/** The linear map from `inputs` to `outputs`. Each row is damped by its own amount, and offsets are left out. */
function linearPart(inputs: readonly Offset[], outputs: readonly Offset[], dampingsM: Offset): PoseMap {
  const [from, to] = [inputs, outputs].map(centred)
  return dampingsM.map((dampingM, axis) => dampedFit(from, column(to, axis), alongEachAxis(dampingM)))
}

export interface Corrections {
  /** What to add to each take's offset. */
  readonly byTake: readonly Offset[]
  /** The standard deviation of the stated poses' errors along one axis. */
  readonly scatterM: number
}

/** Null where the poses are as exact as the arrivals can tell. With `keepMap`, no part of the linear map is doubted. */
export function correctionsOf(
  hearing: Hearing,
  stated: readonly Offset[],
  keepMap: boolean,
): Corrections | null {
  const takes = placedIn(hearing)
  const offsets = takes.map((take) => stated[take])
  const span = spanOf(offsets)
  const spare = takes.length - span.length - 1
  if (span.length === 0 || spare < 1) return null
  const within = (offset: Offset): Offset =>
    span.reduce((sum, axis) => moved(sum, dot(axis, offset), axis), NO_OFFSET)
  const firmness = COORDINATE_AXES.map((axis) => (dot(axis, within(axis)) > 0.01 ? 1 : UNSPANNED_FIRMNESS))
  const misses = takes.map((take) =>
    within(moved(hearing.near(take, stated[take], firmness), -1, stated[take])),
  )
  /** The misses, less what a linear map with this damping explains. */
  function unexplained(dampingsM: Offset): Offset[] {
    const map = linearPart(offsets, misses, dampingsM)
    return misses.map((miss, n) => moved(miss, -1, mapped(map, offsets[n])))
  }

  const scatter = centred(unexplained(alongEachAxis(LEAST_SPAN_M)))
  const { shares, radiusM } = LAYOUT_DOUBT[hearing.hasPlaces ? 'typed' : 'heard']
  // Curvature bends the whole fit, so the furthest take sets the tolerance for all.
  const toleranceM = LEAST_SPAN_M + Math.max(...offsets.map((offset) => dot(offset, offset))) / (4 * radiusM)
  if (scatter.every((each) => Math.hypot(...each) < toleranceM)) return null

  // Scatter tilts the stated map by chance. The more there is, the more of a disagreement is put down to the poses.
  const heardAxes = Math.max(1, sumOf(span.map((axis) => dot(axis, mapped(hearing.resolution, axis)))))
  const scatterM = Math.sqrt(energyIn(scatter) / (spare * heardAxes))
  const errors = unexplained(shares.map((share) => (keepMap ? LEAST_SPAN_M : scatterM / share)))

  // The first take defines the nominal pose, unless all others agree that it is the one that is off (a likelihood ratio).
  const mean = meanOf(errors)
  const chiSquared = (takes.length * dot(mean, mean)) / scatterM ** 2
  const isFirstOff = chiSquared > heardAxes * Math.log(takes.length) + 2 * Math.log(ODDS_ON_FIRST)
  const corrections = keepMap || isFirstOff ? centred(errors) : errors
  return { byTake: stated.map((_, take) => corrections[takes.indexOf(take)] ?? NO_OFFSET), scatterM }
}

/** Following an axis gains nothing where the takes spread by less than half as much as a head that sits still. */
export const LEAST_SPREADS_M = deviationsOf(seatSettings.parse({})).map((deviationM) => deviationM / 2)

/** Each further axis multiplies a bank's sets, so those along which the head only strayed are dropped. */
export function flattened(offsets: readonly Offset[], leastSpreadsM: Offset): readonly Offset[] {
  const isKept = leastSpreadsM.map(
    (leastM, axis) => Math.hypot(...column(centred(offsets), axis)) / Math.sqrt(offsets.length) >= leastM,
  )
  return isKept.includes(true)
    ? offsets.map((offset) => offset.map((value, axis) => (isKept[axis] ? value : 0)))
    : offsets
}

/** Each round takes what is left of the map's error, of which a faintly heard axis shows only a part. */
const MAP_ROUNDS = 4
/** Along a direction that cannot be heard, a tracker's axes are taken as they are. This share tips the balance that way. */
const UPRIGHT_SHARE = 0.05

const movesIn = (map: PoseMap): Matrix => new Matrix([...map]).subMatrix(0, 2, 0, 2)
const scaleOf = (map: PoseMap): number => new SingularValueDecomposition(movesIn(map)).norm2

/** One scale and one rotation for x, y and z, which also serve the directions that cannot be heard. */
function nearestSimilarity(map: PoseMap): PoseMap {
  const [moves, scale] = [movesIn(map), scaleOf(map)]
  const svd = new SingularValueDecomposition(moves.add(Matrix.eye(3).mul(UPRIGHT_SHARE * scale)))
  const similar = svd.leftSingularVectors.mmul(svd.rightSingularVectors.transpose()).mul(scale)
  return Matrix.eye(COORDINATE_AXES.length).setSubMatrix(similar, 0, 0).to2DArray()
}

/** The best linear map from a tracker's offsets to the head's. */
export function trackerMapOf(hearing: Hearing, stated: readonly Offset[]): PoseMap {
  const takes = placedIn(hearing)
  const dampingsM = alongEachAxis(2 * LEAST_SPAN_M)
  const heard = hearing.offsets.filter((offset) => offset !== null)
  const movesAudibly = heard.some((offset) => Math.hypot(...offset.slice(0, 3)) > 2 * LEAST_SPAN_M)
  const all = takes.map((take) => stated[take])
  const scale = movesAudibly ? scaleOf(linearPart(all, heard, dampingsM)) : 1
  // A fit would explain chance by an axis along which the head only strayed.
  const leastSpreadsM = LEAST_SPREADS_M.map((leastM, axis) => (axis < 3 ? leastM / scale : leastM))
  const offsets = flattened(all, leastSpreadsM)
  let map = movesAudibly ? nearestSimilarity(linearPart(offsets, heard, dampingsM)) : COORDINATE_AXES
  for (let round = 0; round < MAP_ROUNDS; round++) {
    const expected = offsets.map((offset) => mapped(map, offset))
    const misses = takes.map((take, n) => moved(hearing.near(take, expected[n]), -1, expected[n]))
    const change = new Matrix([...linearPart(expected, misses, dampingsM)]).add(Matrix.eye(map.length))
    map = change.mmul(new Matrix([...map])).to2DArray()
  }
  return map
}
