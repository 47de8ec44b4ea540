import { distanceBetween, HEAD_RADIUS_M, NOMINAL_POSE, type Point, type Pose } from '../geometry'
import { Refusal } from '../refusal'
import { type QuantityRow, readQuantities } from './quantity-table'

export const POSE_QUANTITIES = ['x', 'y', 'z', 'yaw'] as const
/** No head moves further within a room, and no loudspeaker stands further off. A larger number is in millimetres or centimetres. */
const FURTHEST_M = 10

function pointIn(line: number, [xM, yM, zM]: readonly number[]): Point {
  const far = [xM, yM, zM].find((metres) => Math.abs(metres) > FURTHEST_M)
  if (far !== undefined) {
    throw new Refusal(
      `Line ${line}: expected metres, at most ${FURTHEST_M}; found ${far}. Name another unit in the heading, as in y_mm.`,
    )
  }
  return { xM, yM, zM }
}

/** The pose in a row whose last values are the `POSE_QUANTITIES`. */
export function poseIn({ line, values }: QuantityRow): Pose {
  const [x, y, z, yawDeg] = values.slice(-POSE_QUANTITIES.length)
  return { ...pointIn(line, [x, y, z]), yawDeg: yawDeg - 360 * Math.round(yawDeg / 360) }
}

/** Where each of `count` loudspeakers stands. */
export function readPlaceTable(text: string, count: number): Point[] {
  const rows = readQuantities(text, ['x', 'y', 'z'])
  if (rows.length !== count)
    throw new Refusal(`Expected one row for each of the ${count} loudspeakers; found ${rows.length}.`)
  return rows.map(({ line, values }) => {
    const place = pointIn(line, values)
    if (distanceBetween(place, NOMINAL_POSE) > HEAD_RADIUS_M) return place
    throw new Refusal(`Line ${line}: this place is inside the head, from whose centre places are counted.`)
  })
}

export function readPoseTable(text: string): (QuantityRow & { readonly pose: Pose })[] {
  return readQuantities(text, POSE_QUANTITIES).map((row) => ({ ...row, pose: poseIn(row) }))
}
