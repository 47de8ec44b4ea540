// Poses as points in one space, in which a distance says how far the ears have moved.
import type { Pose } from '../../geometry'

/** A turn counts as the arc of an ear, 87.5 mm from the centre of the head: 10° is 15 mm. */
export const METRES_PER_DEGREE = (0.0875 * Math.PI) / 180

/** The coordinates x, y, z and yaw, all in metres. */
export type Offset = readonly number[]
export const POSE_DIMENSIONS = 4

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
