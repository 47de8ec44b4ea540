// How the direct sound's travel times change when the head moves, and which movements those times can reveal.
import {
  distanceBetween,
  HEAD_RADIUS_M,
  NOMINAL_POSE,
  type Point,
  pointAt,
  type Pose,
  radians,
  SPEED_OF_SOUND_M_PER_S,
} from '../geometry'
import { type PathMatrix, pathMatrix } from '../signal/paths'
import { sumOf } from '../signal/statistics'
import { type ScanAxis, scanForLeast } from './scan'

/** Where the head was, among loudspeakers in the order of the plant's rows. */
export interface Seating {
  readonly places: readonly Point[]
  readonly pose: Pose
}

/** From an earlier pose, in the rig's axes. Null where the loudspeakers' layout cannot reveal that movement. */
export interface HeadMovement {
  readonly xM: number | null
  readonly yM: number | null
  readonly yawDeg: number | null
}

/** Straight to an ear that the source can see, and otherwise along a tangent and then round the sphere. */
export function pathLengthM(source: Point, pose: Pose, ear: number): number {
  const outwards = pointAt(pose.yawDeg + (ear === 0 ? 90 : -90), 0, 1)
  const distanceM = Math.max(HEAD_RADIUS_M, distanceBetween(source, pose))
  const cosine = ((source.xM - pose.xM) * outwards.xM + (source.yM - pose.yM) * outwards.yM) / distanceM
  const shadowRad = Math.acos(Math.max(-1, Math.min(1, cosine))) - Math.acos(HEAD_RADIUS_M / distanceM)
  return shadowRad > 0
    ? Math.sqrt(distanceM ** 2 - HEAD_RADIUS_M ** 2) + HEAD_RADIUS_M * shadowRad
    : Math.sqrt(distanceM ** 2 + HEAD_RADIUS_M ** 2 - 2 * distanceM * HEAD_RADIUS_M * cosine)
}

/** How much later each loudspeaker's direct sound reaches each ear after the movement. */
export function delaysAfterS(
  { places, pose }: Seating,
  { xM, yM, yawDeg }: HeadMovement,
): PathMatrix<number> {
  const moved = {
    ...pose,
    xM: pose.xM + (xM ?? 0),
    yM: pose.yM + (yM ?? 0),
    yawDeg: pose.yawDeg + (yawDeg ?? 0),
  }
  return pathMatrix(places.length, 2, (speaker, ear) => {
    const longerM = pathLengthM(places[speaker], moved, ear) - pathLengthM(places[speaker], pose, ear)
    return longerM / SPEED_OF_SOUND_M_PER_S
  })
}

/**
 * In the order in which movements are believed: where two of them change the delays alike, as sideways and forward
 * do before an off-centre pair, the earlier one gets the whole change. `unit` moves an ear by a millimetre.
 */
const AXES: readonly (ScanAxis & { readonly name: keyof HeadMovement; readonly unit: number })[] = [
  { name: 'yM', reach: 0.15, step: 0.01, unit: 0.001 },
  { name: 'yawDeg', reach: 30, step: 5, unit: 0.001 / HEAD_RADIUS_M / radians(1) },
  { name: 'xM', reach: 0.15, step: 0.01, unit: 0.001 },
]

/** A millimetre of movement must change the paths by this much. A stereo dipole's 10° span just does, sideways. */
const LEAST_PATH_CHANGE_M = 0.00012

/** The axes whose effect differs from that of the earlier ones, and from a delay common to all paths. */
function revealedAxes(seating: Seating): typeof AXES {
  const count = 2 * seating.places.length
  const explained = [new Array<number>(count).fill(1 / Math.sqrt(count))]
  return AXES.filter(({ name, unit }) => {
    let changesM = delaysAfterS(seating, { ...NOMINAL_POSE, [name]: unit })
      .flat()
      .map((seconds) => seconds * SPEED_OF_SOUND_M_PER_S)
    for (const known of explained) {
      const share = sumOf(changesM.map((change, path) => change * known[path]))
      changesM = changesM.map((change, path) => change - share * known[path])
    }
    const sizeM = Math.hypot(...changesM)
    if (sizeM < LEAST_PATH_CHANGE_M) return false
    explained.push(changesM.map((change) => change / sizeM))
    return true
  })
}

/** The movement whose delays cost least. The cost must not depend on a delay that all paths have in common. */
export function fitMovement(
  seating: Seating,
  costOf: (delaysS: PathMatrix<number>) => number,
  halvings?: number,
): { movement: HeadMovement; cost: number } {
  const axes = revealedAxes(seating)
  const movementAt = (point: readonly number[]): HeadMovement => ({
    ...{ xM: null, yM: null, yawDeg: null },
    ...Object.fromEntries(axes.map(({ name }, index) => [name, point[index]])),
  })
  const { point, cost } = scanForLeast((at) => costOf(delaysAfterS(seating, movementAt(at))), axes, halvings)
  return { movement: movementAt(point), cost }
}

/** Seen from the head: away from it, and round it to the left. */
export interface LoudspeakerMovement {
  readonly loudspeaker: number
  readonly fartherM: number
  readonly roundDeg: number
}

/** A stand is pushed further than a seated head strays. */
const LOUDSPEAKER_AXES: readonly ScanAxis[] = [
  { reach: 0.5, step: 0.02 },
  { reach: 30, step: 5 },
]

/** The movements of these loudspeakers, each by itself, whose delays cost least. */
export function fitLoudspeakers(
  seating: Seating,
  loudspeakers: readonly number[],
  costOf: (delaysS: PathMatrix<number>) => number,
): { movements: LoudspeakerMovement[]; delaysS: PathMatrix<number>; cost: number } {
  const delaysAt = (point: readonly number[]): PathMatrix<number> =>
    seating.places.map((place, row) => {
      const n = loudspeakers.indexOf(row)
      const [fartherM, roundDeg] = n < 0 ? [0, 0] : point.slice(2 * n)
      const [turned] = delaysAfterS({ ...seating, places: [place] }, { xM: 0, yM: 0, yawDeg: -roundDeg })
      return turned.map((seconds) => seconds + fartherM / SPEED_OF_SOUND_M_PER_S)
    })
  const axes = loudspeakers.flatMap(() => LOUDSPEAKER_AXES)
  const { point, cost } = scanForLeast((at) => costOf(delaysAt(at)), axes)
  const movements = loudspeakers.map((loudspeaker, n) => {
    const [fartherM, roundDeg] = point.slice(2 * n)
    return { loudspeaker, fartherM, roundDeg }
  })
  return { movements, delaysS: delaysAt(point), cost }
}

const side = (value: number): string => (value > 0 ? 'to the left' : 'to the right')
const listed = (parts: readonly (string | 0)[]): string => parts.filter(Boolean).join(', ')

/** As in "30 mm farther away, 4° to the left". Empty if both round to nothing. */
export function describeLoudspeakerMovement({ fartherM, roundDeg }: LoudspeakerMovement): string {
  const [farther, round] = [1000 * fartherM, roundDeg].map(Math.round)
  return listed([
    farther && `${Math.abs(farther)} mm ${farther > 0 ? 'farther away' : 'nearer'}`,
    round && `${Math.abs(round)}° ${side(round)}`,
  ])
}

/** As in "8 mm to the left, turned 2° to the right". Empty if every part rounds to nothing. */
export function describeMovement({ xM, yM, yawDeg }: HeadMovement): string {
  const [forward, left, turned] = [1000 * (xM ?? 0), 1000 * (yM ?? 0), yawDeg ?? 0].map(Math.round)
  return listed([
    left && `${Math.abs(left)} mm ${side(left)}`,
    forward && `${Math.abs(forward)} mm ${forward > 0 ? 'forward' : 'back'}`,
    turned && `turned ${Math.abs(turned)}° ${side(turned)}`,
  ])
}
