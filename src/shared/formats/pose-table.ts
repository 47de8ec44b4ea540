import type { Pose } from '../geometry'
import { Refusal } from '../refusal'
import { type QuantityRow, readQuantities } from './quantity-table'

export const POSE_QUANTITIES = ['x', 'y', 'z', 'yaw'] as const
/** No head moves further within a room. A larger number is in millimetres or centimetres. */
const FURTHEST_M = 10

/** The pose in a row whose last values are the `POSE_QUANTITIES`. */
export function poseIn({ line, values }: QuantityRow): Pose {
  const [xM, yM, zM, yawDeg] = values.slice(-POSE_QUANTITIES.length)
  const far = [xM, yM, zM].find((metres) => Math.abs(metres) > FURTHEST_M)
  if (far !== undefined) {
    throw new Refusal(
      `Line ${line}: expected metres, at most ${FURTHEST_M}; found ${far}. Name another unit in the heading, as in y_mm.`,
    )
  }
  return { xM, yM, zM, yawDeg: yawDeg - 360 * Math.round(yawDeg / 360) }
}

export function readPoseTable(text: string): (QuantityRow & { readonly pose: Pose })[] {
  return readQuantities(text, POSE_QUANTITIES).map((row) => ({ ...row, pose: poseIn(row) }))
}
