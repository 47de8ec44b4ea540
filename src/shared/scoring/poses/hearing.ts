// Where the direct sound's arrivals put the head in each take, relative to the first take.
import { Matrix, solve } from 'ml-matrix'
import { type Arrival, arrivalsAt, knownPlaces } from '../../design/seat/arrivals'
import { pathChangesM, TRUSTED_M } from '../../evaluation/head-displacement'
import type { Observation } from '../../evaluation/observation'
import { degrees, type Point, pointAt, type Pose, radians, turned } from '../../geometry'
import {
  distanceM,
  mapped,
  moved,
  NO_OFFSET,
  type Offset,
  POSE_DIMENSIONS,
  poseAt,
  type PoseMap,
} from '../../interpolation/pose-space'
import { centred, dampedFit } from '../../interpolation/regression'
import { butterworth, filtered } from '../../signal/butterworth'
import { energyOf, peakOf } from '../../signal/audio'
import { powerToDb } from '../../signal/decibels'
import { type Plant, selectLoudspeakers } from '../../signal/paths'
import { directSound } from '../../signal/sidedness'
import { leastBy, lessMedian, sumOf } from '../../signal/statistics'
import { SIDE_TOLERANCE_DEG, sidesIn } from '../place-checks'

/** A path's change is known to about 1 mm and a pose to about 10 mm, which is how the two are weighed. */
const DAMPING = 0.1
/** The weights settle in about this many rounds. */
const ROUNDS = 8
/** No movement of a head explains a take whose paths stray from the best one by more than this. Places are never exact. */
const MOST_MISFIT = { metres: 0.003, shareOfChange: 0.2 }
/** A layout that explains this share of the takes is good enough. */
const NEARLY_ALL = 0.8
/** Without places, the loudspeakers are taken to stand this far away, at the height of the ears. */
const USUAL_DISTANCE_M = 1.4
/** A main pair is ahead unless it stands further to the side than this, or is as near as a headrest's. */
const WIDEST_FRONT_DEG = 50
/**
 * In the bass, only a pair that nearly touches the head is louder at the near ears by `leastDb`, and by `sideDb` times
 * the sine of its angle. A distant one reaches about half of that, and a headrest's stands `distanceM` away.
 */
const NEAR_PAIR = { belowHz: 400, leastDb: 3, sideDb: 7, distanceM: 0.17 }
/**
 * Sound reaches the ear opposite a loudspeaker both ways round the head, and its arrival jumps by centimetres as the head
 * turns. Such a path counts this little. The sine is that of the angle to the far side: 50°.
 */
const OPPOSITE_EAR = { sine: 0.77, weight: 0.05 }
/** In choosing between ahead and behind, a pose that is this far off counts as much as a path that is 1 mm off. */
const LOOSE_POSE_M = 0.02

export interface Hearing {
  readonly hasPlaces: boolean
  /** For each take. It is 0 along directions that the layout cannot reveal, and null where no movement explains the take. */
  readonly offsets: readonly (Offset | null)[]
  /** How a true offset is heard. Before a pair, for one, nothing is left of a move forward. */
  readonly resolution: PoseMap
  /** The take's offset, which stays at `expected` as far as the arrivals allow, the more so the higher an axis' `firmness`. */
  near(take: number, expected: Offset, firmness?: Offset): Offset
}

interface Layout {
  readonly places: readonly Point[]
  readonly nominal: Pose
}

const trustIn = ({ bearing }: Arrival): number => (bearing[1] < -OPPOSITE_EAR.sine ? OPPOSITE_EAR.weight : 1)

/** Gauss and Newton's method, with the unknown common delay as a fifth unknown. A path that strays counts ever less. */
function fitOffset(
  { places, nominal }: Layout,
  changesM: Offset,
  expected: Offset,
  firmness: Offset = [1, 1, 1, 1],
): { offset: Offset; misfitM: number } {
  const before = arrivalsAt(places, nominal).flat()
  const trusts = before.map(trustIn)
  const damping = [...firmness.map((value) => DAMPING * value), 1e-6]
  let [offset, commonM, errorsM] = [expected, 0, changesM]
  for (let round = 0; round < ROUNDS; round++) {
    const arrivals = arrivalsAt(places, poseAt(offset, nominal)).flat()
    const restsM = arrivals.map(({ lengthM }, path) => changesM[path] - lengthM + before[path].lengthM)
    errorsM = restsM.map((restM, path) => trusts[path] * (restM - commonM))
    const weights = errorsM.map(
      (errorM, path) => trusts[path] * (round === 0 ? 1 : Math.hypot(1, errorM / TRUSTED_M) ** -0.75),
    )
    const gradients = arrivals.map(({ gradient }) => gradient)
    const sinceM = mapped(gradients, moved(offset, -1, expected))
    const fit = dampedFit(
      gradients.map((gradient, path) => [...gradient, 1].map((slope) => weights[path] * slope)),
      restsM.map((restM, path) => weights[path] * (restM + sinceM[path])),
      damping,
    )
    ;[offset, commonM] = [moved(expected, 1, fit), fit[4]]
  }
  // Beyond the four paths of a pair, every two more can outvote one that has caught a reflection.
  const outvoted = Math.max(0, Math.floor(sumOf(trusts) / 2) - 2)
  const misfitM = errorsM.map(Math.abs).sort((a, b) => b - a)[outvoted]
  return { offset, misfitM }
}

function resolutionOf({ places, nominal }: Layout): PoseMap {
  const trusted = arrivalsAt(places, nominal)
    .flat()
    .filter((arrival) => trustIn(arrival) === 1)
  const slopes = new Matrix(centred(trusted.map(({ gradient }) => gradient)))
  const normal = slopes.transpose().mmul(slopes)
  const damping = Matrix.eye(POSE_DIMENSIONS).mul(DAMPING ** 2)
  return solve(damping.add(normal), normal).to2DArray()
}

/** Whether a loudspeaker and its partner are near. The difference between the two is free of unequal microphones. */
function isNear({ paths, sampleRateHz }: Plant, sidesDeg: readonly number[], speaker: number): boolean {
  const partner = speaker % 2 === 0 ? speaker + 1 : speaker - 1
  if (partner >= paths.length) return false
  const lowPass = butterworth('low-pass', 4, NEAR_PAIR.belowHz, sampleRateHz)
  const halfGap = (valueOf: (index: number) => number): number =>
    Math.abs(valueOf(speaker) - valueOf(partner)) / 2
  const louderDb = halfGap((index) => {
    const [left, right] = directSound(paths[index], sampleRateHz).map((ear) => filtered(ear, lowPass))
    return powerToDb(energyOf(left) / energyOf(right))
  })
  const sine = halfGap((index) => Math.sin(radians(sidesDeg[index])))
  return louderDb > Math.max(NEAR_PAIR.leastDb, NEAR_PAIR.sideDb * sine)
}

/** `sidesIn` takes the ears to be 3·sin θ radii apart. Towards the middle it finds Woodworth's 2·sin θ instead. */
function trueSideDeg(heardDeg: number): number {
  const side = radians(heardDeg)
  return degrees(Math.asin(Math.sin(side) * (1 + Math.cos(side) ** 4 / 2)))
}

/**
 * One take shows how far to the side each loudspeaker stands, and the movement whether it is ahead or behind. Poses that
 * are mirrored front to back sound just like a layout that is, so a usual main pair is taken to be ahead.
 */
function heardLayout(
  plant: Plant,
  nominal: Pose,
  sidesDeg: readonly number[],
  costOf: (layout: Layout) => number,
): Layout {
  const speakers = [...sidesDeg.keys()]
  const further = speakers.slice(2)
  function bestWith(near: readonly boolean[]): { layout: Layout; cost: number } {
    const trial = (behind: readonly boolean[]): { behind: typeof behind; layout: Layout; cost: number } => {
      const places = sidesDeg.map((sideDeg, speaker) => {
        const distanceM = near[speaker] ? NEAR_PAIR.distanceM : USUAL_DISTANCE_M
        const way = turned(pointAt(behind[speaker] ? 180 - sideDeg : sideDeg, 0, distanceM), nominal.yawDeg)
        return { xM: nominal.xM + way.xM, yM: nominal.yM + way.yM, zM: nominal.zM }
      })
      return { behind, layout: { nominal, places }, cost: costOf({ nominal, places }) }
    }
    const mayBeBehind =
      near[0] || sidesDeg.slice(0, 2).some((sideDeg) => Math.abs(sideDeg) > WIDEST_FRONT_DEG)
    const groups = mayBeBehind ? [further, speakers, [0, 1]] : [further]
    const flips = [...groups, ...further.map((speaker) => [speaker])]
    let best = trial(speakers.map((speaker) => speaker >= 2))
    for (const flipped of flips.filter(({ length }) => length > 0)) {
      const other = trial(best.behind.map((isBehind, speaker) => isBehind !== flipped.includes(speaker)))
      if (other.cost < best.cost) best = other
    }
    return best
  }
  const near = speakers.map((speaker) => isNear(plant, sidesDeg, speaker))
  const trials = [speakers.map(() => false), ...(near.includes(true) ? [near] : [])].map(bestWith)
  return leastBy(trials, ({ cost }) => cost).layout
}

/** A take this far from the first sounds too unlike it to be timed. One that is further still has a wrong pose. */
const OTHER_SEAT_M = { from: 0.3, to: 2 }

/** Where no take is in the first one's seat, the poses are more likely in another unit. */
function isInOtherSeat(stated: readonly Offset[], take: number): boolean {
  const waysM = stated.map((offset) => Math.hypot(...offset.slice(0, 3)))
  const hasNeighbour = waysM.some((wayM) => wayM > 0 && wayM < OTHER_SEAT_M.from)
  return hasNeighbour && waysM[take] >= OTHER_SEAT_M.from && waysM[take] < OTHER_SEAT_M.to
}

/** Some of the loudspeakers, with their places or else the sides on which they are heard. */
type Witnesses = { readonly used: readonly number[] } & (
  { readonly places: readonly Point[] } | { readonly sidesDeg: readonly number[] }
)

function hearingBy(
  witnesses: Witnesses,
  observations: readonly Observation[],
  nominal: Pose,
  stated: readonly Offset[],
): Hearing {
  const { used } = witnesses
  const ofUsed = <T>(all: readonly T[]): T[] => used.map((speaker) => all[speaker])
  const plants = observations.map(({ plant }) => selectLoudspeakers(plant, used))
  const changes = plants.map((plant) => lessMedian(pathChangesM(plants[0], plant)))
  const fitsIn = (layout: Layout): ReturnType<typeof fitOffset>[] =>
    changes.map((changesM) => fitOffset(layout, changesM, NO_OFFSET))
  const costOf = (layout: Layout): number => {
    const resolution = resolutionOf(layout)
    const costs = fitsIn(layout).map(({ offset, misfitM }, take) => {
      const missM = distanceM(offset, mapped(resolution, stated[take]))
      return Math.log(Math.hypot(1, misfitM / TRUSTED_M) * Math.hypot(1, missM / LOOSE_POSE_M))
    })
    return sumOf(costs)
  }
  const layout =
    'places' in witnesses
      ? { nominal, places: ofUsed(witnesses.places) }
      : heardLayout(plants[0], nominal, ofUsed(witnesses.sidesDeg), costOf)
  return {
    hasPlaces: 'places' in witnesses,
    offsets: fitsIn(layout).map(({ offset, misfitM }, take) => {
      if (isInOtherSeat(stated, take)) return null
      const changeM = peakOf(changes[take])
      return misfitM < MOST_MISFIT.metres + MOST_MISFIT.shareOfChange * changeM ? offset : null
    }),
    resolution: resolutionOf(layout),
    near: (take, expected, firmness) => fitOffset(layout, changes[take], expected, firmness).offset,
  }
}

/** The indices of the takes that the arrivals could place. */
export const placedIn = ({ offsets }: Hearing): number[] =>
  [...offsets.keys()].filter((take) => offsets[take])

/**
 * Tries the typed places, then a layout by ear, then its main pair alone, until one explains nearly all takes. `stated`
 * are the takes' offsets as they were given. Null unless two loudspeakers' directions are known.
 */
export function hearingOf(
  observations: readonly Observation[],
  nominal: Pose,
  stated: readonly Offset[],
): Hearing | null {
  const [first] = observations
  const places = knownPlaces(first.places)
  const assumed = places ?? first.plant.paths.map(() => pointAt(0, 0, USUAL_DISTANCE_M))
  const sides = sidesIn({ ...first, pose: nominal }, assumed)
  const sidesDeg = sides.map(({ heardDeg, typedDeg }) =>
    heardDeg === null ? typedDeg : trueSideDeg(heardDeg),
  )
  const placesHold = sides.every(
    ({ typedDeg }, speaker) => Math.abs(sidesDeg[speaker] - typedDeg) <= SIDE_TOLERANCE_DEG,
  )
  // A woofer cannot be timed finely enough, and neither can a loudspeaker whose direct sound is lost in reflections.
  const clear = [...sides.keys()].filter((speaker) => sides[speaker].heardDeg !== null)
  const candidates: Witnesses[] = [
    ...(places && placesHold ? [{ places, used: clear.length >= 2 ? clear : [...sides.keys()] }] : []),
    ...(clear.length >= 2 ? [{ sidesDeg, used: clear }] : []),
    ...(clear.length > 2 ? [{ sidesDeg, used: clear.slice(0, 2) }] : []),
  ]
  let best: Hearing | null = null
  for (const witnesses of candidates) {
    const hearing = hearingBy(witnesses, observations, nominal, stated)
    if (!best || placedIn(hearing).length > placedIn(best).length) best = hearing
    if (placedIn(best).length >= NEARLY_ALL * stated.length) break
  }
  return best
}
