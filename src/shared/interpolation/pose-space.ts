// Poses as points in one space, in which a distance says how far the ears have moved.
import { inverse, Matrix } from 'ml-matrix'
import { METRES_PER_DEGREE, type Pose, SAME_POSE_M } from '../geometry'
import { leastBy } from '../signal/statistics'

/** The coordinates x, y, z and yaw, all in metres. */
export type Offset = readonly number[]
export const POSE_DIMENSIONS = 4

export const alongEachAxis = (value: number): Offset => [value, value, value, value]
export const NO_OFFSET = alongEachAxis(0)

/** The shorter way round from one yaw to another. */
export function turnDeg(fromDeg: number, toDeg: number): number {
  return toDeg - fromDeg - 360 * Math.round((toDeg - fromDeg) / 360)
}

export function offsetOf(pose: Pose, nominal: Pose): Offset {
  const turnM = METRES_PER_DEGREE * turnDeg(nominal.yawDeg, pose.yawDeg)
  return [pose.xM - nominal.xM, pose.yM - nominal.yM, pose.zM - nominal.zM, turnM]
}

export function poseAt([x, y, z, turnM]: Offset, nominal: Pose): Pose {
  const yawDeg = turnDeg(0, nominal.yawDeg + turnM / METRES_PER_DEGREE)
  return { xM: nominal.xM + x, yM: nominal.yM + y, zM: nominal.zM + z, yawDeg }
}

export function dot(a: Offset, b: Offset): number {
  let sum = 0
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n]
  return sum
}

/** a + gain·b */
export function moved(a: Offset, gain: number, b: Offset): Offset {
  return a.map((value, n) => value + gain * b[n])
}

/** A linear map of pose space, as its rows. */
export type PoseMap = readonly Offset[]

export function mapped(map: PoseMap, offset: Offset): Offset {
  return map.map((row) => dot(row, offset))
}

export function inverseOf(map: PoseMap): PoseMap {
  return inverse(new Matrix([...map]), true).to2DArray()
}

export function distanceM(a: Offset, b: Offset): number {
  return Math.hypot(...moved(a, -1, b))
}

/** Poses that differ by less in some direction are taken not to differ in it. It leaves room for a pose between them. */
export const LEAST_SPAN_M = 2 * SAME_POSE_M

export const COORDINATE_AXES: readonly Offset[] = [
  [1, 0, 0, 0],
  [0, 1, 0, 0],
  [0, 0, 1, 0],
  [0, 0, 0, 1],
]

/** Adds unit vectors at right angles to the `known` ones until they span the offsets, by Gram and Schmidt's method. */
export function basisOf(offsets: readonly Offset[], known: readonly Offset[] = []): Offset[] {
  const rests = offsets.map((offset) =>
    known.reduce((rest, axis) => moved(rest, -dot(rest, axis), axis), offset),
  )
  const longest = leastBy(rests, (rest) => -dot(rest, rest))
  const lengthM = Math.hypot(...longest)
  if (lengthM < LEAST_SPAN_M || known.length === longest.length) return [...known]
  return basisOf(offsets, [...known, longest.map((value) => value / lengthM)])
}

/**
 * Unit vectors at right angles to each other that span the directions in which the offsets differ from zero. They are
 * x, y, z and yaw themselves where that takes no more axes; a slanting line or plane gets axes of its own.
 */
export function spanOf(offsets: readonly Offset[]): Offset[] {
  const slanting = basisOf(offsets)
  const upright = COORDINATE_AXES.filter((axis) =>
    offsets.some((offset) => Math.abs(dot(offset, axis)) >= LEAST_SPAN_M),
  )
  return upright.length === slanting.length ? upright : slanting
}
