// How each loudspeaker's direct sound reaches each ear, and how that changes as the head moves.
import { pathLengthM } from '../../evaluation/head-movement'
import {
  distanceBetween,
  HEAD_RADIUS_M,
  NOMINAL_POSE,
  type Point,
  type Pose,
  SPEED_OF_SOUND_M_PER_S,
  turned,
} from '../../geometry'
import { directDelays } from '../../interpolation/direct-delays'
import {
  alongEachAxis,
  COORDINATE_AXES,
  LEAST_SPAN_M,
  moved,
  NO_OFFSET,
  type Offset,
  offsetOf,
  poseAt,
  spanOf,
} from '../../interpolation/pose-space'
import { dampedFits } from '../../interpolation/regression'
import { Refusal } from '../../refusal'
import { excerpt } from '../../signal/audio'
import { onsetOf } from '../../signal/onset'
import { lengthOf, mapPaths, type PathMatrix, pathMatrix, type Plant } from '../../signal/paths'
import { lessMedian } from '../../signal/statistics'
import { faded } from '../../signal/windows'
import { plus } from '../../simulation/vectors'
import type { DesignInput } from '../method'

/** The direct sound of one path. */
export interface Arrival {
  /** By how many metres the path grows for each metre of x, y, z and yaw. */
  readonly gradient: Offset
  readonly lengthM: number
  /** A unit vector from the head to the loudspeaker, in the head's own axes with y towards this ear. */
  readonly bearing: Offset
}

/** The takes that a seat is modelled from, the nominal one first. */
export interface SeatTakes {
  readonly plants: readonly Plant[]
  readonly poses: readonly Pose[]
  readonly places: readonly Point[]
}

/** The step over which a gradient is taken. */
const STEP_M = 0.001

export function arrivalsAt(
  places: readonly Point[],
  pose: Pose,
  corrections?: PathMatrix<Offset>,
): PathMatrix<Arrival> {
  const stepped = COORDINATE_AXES.map((axis) => poseAt(moved(NO_OFFSET, STEP_M, axis), pose))
  return pathMatrix(places.length, 2, (speaker, ear) => {
    const place = places[speaker]
    const lengthM = pathLengthM(place, pose, ear)
    const gradient = stepped.map((each) => (pathLengthM(place, each, ear) - lengthM) / STEP_M)
    const { xM, yM, zM } = turned(plus(place, pose, -1), -pose.yawDeg)
    return {
      gradient: corrections ? moved(gradient, 1, corrections[speaker][ear]) : gradient,
      lengthM,
      bearing: [xM, ear === 0 ? yM : -yM, zM].map((part) => part / distanceBetween(place, pose)),
    }
  })
}

/** Further from the nominal pose, a take's arrivals say more about the wavefronts' curvature than about their slope. */
const NEAR_M = 0.08

const lastDelays = new WeakMap<Plant, { takes: unknown[]; delays: Offset[] }>()

/** A design, its score and the check of its places all ask for the same delays, which take a while to find. */
function delaysIn(plants: readonly Plant[], ways: readonly Offset[]): readonly Offset[] {
  const takes = [plants.length, ...plants, ...ways.flat()]
  const last = lastDelays.get(plants[0])
  if (last?.takes.every((part, n) => part === takes[n])) return last.delays
  const delays = directDelays(plants, ways)
  lastDelays.set(plants[0], { takes, delays })
  return delays
}

/**
 * What must be added to the gradients that the places give, so that they explain how the direct sound moves from take to
 * take. It is a least-squares fit, which is 0 along every direction that the takes do not cover.
 */
export function gradientCorrections({ plants, poses, places }: SeatTakes): PathMatrix<Offset> {
  const offsets = poses.map((pose) => offsetOf(pose, poses[0]))
  const near = [...poses.keys()].filter((index) => Math.hypot(...offsets[index]) < NEAR_M)
  const ways = near.map((index) => offsets[index])
  if (spanOf(ways).length === 0) return pathMatrix(places.length, 2, () => NO_OFFSET)
  const metresPerSample = SPEED_OF_SOUND_M_PER_S / plants[0].sampleRateHz
  const lengthsAt = (pose: Pose): number[] =>
    places.flatMap((place) => [0, 1].map((ear) => pathLengthM(place, pose, ear)))
  const nearPlants = near.map((index) => plants[index])
  const unexplained = delaysIn(nearPlants, ways).map((delays, n) => {
    const modelled = moved(lengthsAt(poses[near[n]]), -1, lengthsAt(poses[0]))
    // Takes share no time origin, so what all paths have in common says nothing.
    return lessMedian(delays.map((delay, path) => delay * metresPerSample - modelled[path]))
  })
  // A pose is placed no better than this, so a smaller movement leaves the gradients as they are.
  const fit = dampedFits(ways, unexplained, alongEachAxis(LEAST_SPAN_M))
  return pathMatrix(places.length, 2, (speaker, ear) => fit[2 * speaker + ear])
}

/** The arrivals in each take: by the places, except where the takes themselves show better. */
export function arrivalsIn(takes: SeatTakes): PathMatrix<Arrival>[] {
  const corrections = gradientCorrections(takes)
  return takes.poses.map((pose) => arrivalsAt(takes.places, pose, corrections))
}

/** A head's own response has died away after this time. Whatever comes later is a reflection, from any direction. */
const DIRECT_S = 0.0015

/** The plant without its reflections. It is as short as it can be. */
export function directSoundOf(plant: Plant, arrivals: PathMatrix<Arrival>): Plant {
  const { sampleRateHz, paths } = plant
  const samples = Math.round(DIRECT_S * sampleRateHz)
  const ends = paths.map((ears, speaker) => {
    // The far ear's direct sound can be weaker than its reflections, so the near ear's tells when it comes.
    const onset = onsetOf(ears)
    const lengthsM = arrivals[speaker].map(({ lengthM }) => lengthM)
    const furtherM = lengthsM.map((lengthM) => lengthM - Math.min(...lengthsM))
    return furtherM.map(
      (wayM) => onset + samples + Math.round((wayM * sampleRateHz) / SPEED_OF_SOUND_M_PER_S),
    )
  })
  const length = Math.min(lengthOf(plant), Math.max(...ends.flat()))
  return mapPaths(plant, (path, speaker, ear) =>
    excerpt(faded(excerpt(path, 0, ends[speaker][ear]), 0, samples >> 1), 0, length),
  )
}

/** Null unless every loudspeaker has a place outside the head. */
export function knownPlaces(places?: readonly Point[] | null): readonly Point[] | null {
  return places?.every((place) => distanceBetween(place, NOMINAL_POSE) > HEAD_RADIUS_M) ? places : null
}

export function requireSeatTakes({ plants, poses, ...input }: DesignInput): SeatTakes {
  const places = knownPlaces(input.places)
  if (!places) {
    throw new Refusal(
      'The seat is modelled from where the loudspeakers stand. Give each a place outside the head: with --places, or in the Rig step before measuring.',
    )
  }
  return { plants, places, poses: poses ?? plants.map(() => NOMINAL_POSE) }
}
