import { degrees } from '../geometry'
import type { TrackerReading } from '../rig/tracker'

/** The ear canals lie this far behind the origin of the face model, so a turn about them reads as no movement. */
const EARS_BEHIND_ORIGIN_CM = 3

/**
 * The head that a face's matrix describes, with x towards the camera, y to the listener's left and z up. The matrix is
 * 4 by 4, column by column, in centimetres. Its axes run to the picture's right, up, and out of the face.
 */
export function readingOfFace(matrix: readonly number[]): TrackerReading {
  const [across, up, nose, origin] = [0, 4, 8, 12].map((start) => matrix.slice(start, start + 3))
  const [y, z, x] = origin.map(
    (cm, n) => (cm - (EARS_BEHIND_ORIGIN_CM * nose[n]) / Math.hypot(...nose)) / 100,
  )
  return {
    x,
    y,
    z,
    yaw: degrees(Math.atan2(nose[0], nose[2])),
    pitch: degrees(Math.atan2(-nose[1], Math.hypot(nose[0], nose[2]))),
    roll: degrees(Math.atan2(across[1], up[1])),
  }
}
