import {
  degrees,
  distanceBetween,
  NOMINAL_POSE,
  type Point,
  pointAt,
  type Pose,
  wrapDegrees,
} from '../../geometry'
import type { Sofa } from './read'
import { directionOf, emitterPoint, listenerPose, seenFrom } from './scene'

export interface SofaPosition {
  readonly pose: Pose
  /** Which response belongs to each loudspeaker. A file need not hold every loudspeaker at every position. */
  readonly shots: Map<number, { readonly measurement: number; readonly emitter: number }>
}

/** A SOFA file as loudspeakers and head positions in one room. */
export interface SofaLayout {
  readonly speakers: readonly Point[]
  readonly positions: readonly SofaPosition[]
  /** False where the file puts all its loudspeakers in one place. */
  readonly located: boolean
}

/** Places within a millimetre and a thousandth of a degree are one place. */
const keyOf = (place: Point | Pose): string =>
  [place.xM, place.yM, place.zM, 'yawDeg' in place ? (place.yawDeg + 360) % 360 : 0]
    .map((value) => Math.round(1000 * value))
    .join()

const areApart = (points: readonly Point[]): boolean => new Set(points.map(keyOf)).size > 1

export function layoutOf(sofa: Sofa): SofaLayout {
  const poses = Array.from({ length: sofa.measurements }, (_, measurement) => listenerPose(sofa, measurement))
  if (sofa.emitters > 1) {
    const speakers = Array.from({ length: sofa.emitters }, (_, emitter) => emitterPoint(sofa, 0, emitter))
    const positions = poses.map((pose, measurement) => ({
      pose,
      shots: new Map(speakers.map((_, emitter) => [emitter, { measurement, emitter }])),
    }))
    return { speakers, positions, located: areApart(speakers) }
  }

  const sources = poses.map((_, measurement) => emitterPoint(sofa, measurement, 0))
  const inRoom = byPlace(poses, sources)
  if (inRoom.positions.some(({ shots }) => shots.size > 1)) return inRoom
  // The head turned before one loudspeaker, which stands for loudspeakers round one head.
  const speakers = sources.map((source, measurement) => seenFrom(poses[measurement], source))
  const shots = new Map(speakers.map((_, measurement) => [measurement, { measurement, emitter: 0 }]))
  return { speakers, positions: [{ pose: NOMINAL_POSE, shots }], located: areApart(speakers) }
}

/** Measurements of one pose make one position. A loudspeaker measured there again starts another. */
function byPlace(poses: readonly Pose[], sources: readonly Point[]): SofaLayout {
  const speakers: Point[] = []
  const speakerAt = new Map<string, number>()
  const positions = new Map<string, SofaPosition>()
  const repeats = new Map<string, number>()
  poses.forEach((pose, measurement) => {
    const source = keyOf(sources[measurement])
    const speaker = speakerAt.get(source) ?? speakers.push(sources[measurement]) - 1
    speakerAt.set(source, speaker)
    const pairing = `${keyOf(pose)} ${speaker}`
    const repeat = repeats.get(pairing) ?? 0
    repeats.set(pairing, repeat + 1)
    const key = `${keyOf(pose)} ${repeat}`
    const position = positions.get(key) ?? { pose, shots: new Map() }
    positions.set(key, position)
    position.shots.set(speaker, { measurement, emitter: 0 })
  })
  // A few directions that occur twice, such as the poles of a sphere, are no position of their own.
  const seen = new Set<string>()
  const kept = [...positions.values()].filter(({ pose, shots }) => {
    const isRepeat = seen.has(keyOf(pose))
    seen.add(keyOf(pose))
    return !isRepeat || shots.size > speakers.length / 2
  })
  return { speakers, positions: kept, located: true }
}

/** How far a loudspeaker may be from an azimuth: half the step of the coarsest common grid, and a little more. */
const MAX_ERROR_DEG = 8
export const EXACT_DEG = 0.5
/** Any higher, an azimuth says little about the direction. */
const MAX_ELEVATION_DEG = 80

/**
 * The loudspeaker nearest to an azimuth at ear height, and how far off it is. Of two in line, the farther one.
 * Where none is near, one above or below that azimuth will do: a car's loudspeakers are seldom at ear height.
 */
export function nearestSpeaker(
  speakers: readonly Point[],
  pose: Pose,
  azimuthDeg: number,
): { speaker: number; errorDeg: number; fits: boolean } {
  const wanted = pointAt(azimuthDeg, 0, 1)
  const candidates = speakers.map((point, speaker) => {
    const direction = directionOf(seenFrom(pose, point))
    const chord = distanceBetween(wanted, pointAt(direction.azimuthDeg, direction.elevationDeg, 1))
    const errorDeg = Math.round(100 * degrees(2 * Math.asin(Math.min(1, chord / 2)))) / 100
    const isInLine =
      Math.abs(wrapDegrees(direction.azimuthDeg - azimuthDeg)) <= EXACT_DEG && errorDeg < MAX_ELEVATION_DEG
    return { speaker, errorDeg, fits: errorDeg <= MAX_ERROR_DEG || isInLine, distanceM: direction.distanceM }
  })
  const fitting = candidates.filter(({ fits }) => fits)
  return (fitting.length > 0 ? fitting : candidates).reduce((best, next) =>
    (next.errorDeg - best.errorDeg || best.distanceM - next.distanceM + 1e-3) < 0 ? next : best,
  )
}
