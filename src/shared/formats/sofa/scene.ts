import { degrees, NOMINAL_POSE, type Point, type Pose, turned, wrapDegrees } from '../../geometry'
import type { Sofa } from './read'

export interface Direction {
  readonly azimuthDeg: number
  readonly elevationDeg: number
  readonly distanceM: number
}

function azimuthOf(point: Point | undefined): number {
  return point ? degrees(Math.atan2(point.yM, point.xM)) : 0
}

/** `point` in the coordinates of a head at `pose`. */
export function seenFrom(pose: Pose, point: Point): Point {
  return turned({ xM: point.xM - pose.xM, yM: point.yM - pose.yM, zM: point.zM - pose.zM }, -pose.yawDeg)
}

/** Rounded far below any measurement's precision, so that a stored 30° is 30° again. */
export function directionOf(point: Point): Direction {
  const rounded = (value: number): number => Math.round(value * 1e9) / 1e9 + 0
  return {
    azimuthDeg: rounded(wrapDegrees(rounded(azimuthOf(point)))),
    elevationDeg: rounded(degrees(Math.atan2(point.zM, Math.hypot(point.xM, point.yM)))),
    distanceM: rounded(Math.hypot(point.xM, point.yM, point.zM)),
  }
}

/** In the room's coordinates. Pitch and roll are left out. */
export function listenerPose(sofa: Sofa, measurement: number): Pose {
  return {
    ...(sofa.point('ListenerPosition', measurement) ?? NOMINAL_POSE),
    yawDeg: azimuthOf(sofa.point('ListenerView', measurement)),
  }
}

/** In the room's coordinates. An emitter is given relative to its source, and turns with it. */
export function emitterPoint(sofa: Sofa, measurement: number, emitter: number): Point {
  const source = sofa.point('SourcePosition', measurement) ?? NOMINAL_POSE
  const offset = turned(
    sofa.point('EmitterPosition', measurement, emitter) ?? NOMINAL_POSE,
    azimuthOf(sofa.point('SourceView', measurement)),
  )
  // A direction without a distance is one in which the listener sees the source.
  const from =
    (lacksDistance(sofa, measurement, emitter) && sofa.point('ListenerPosition', 0)) || NOMINAL_POSE
  const sum = (axis: keyof Point): number => from[axis] + source[axis] + offset[axis]
  return { xM: sum('xM'), yM: sum('yM'), zM: sum('zM') }
}

/** True where the file gives an emitter's direction, but a radius of 0. */
export function lacksDistance(sofa: Sofa, measurement: number, emitter: number): boolean {
  const variables = ['SourcePosition', 'EmitterPosition'] as const
  return variables.some((variable) => sofa.point(variable, measurement, emitter)?.isDirection)
}

/** Where the listener of a measurement sees an emitter. */
export function emitterDirection(sofa: Sofa, measurement: number, emitter: number): Direction {
  return directionOf(seenFrom(listenerPose(sofa, measurement), emitterPoint(sofa, measurement, emitter)))
}
