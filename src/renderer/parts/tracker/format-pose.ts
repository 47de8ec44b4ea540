import type { Pose } from '#shared/geometry'
import { formatNumber } from '../../ui/format'

/** It keeps all four parts, so that the text holds still while the head moves. */
export function formatPose({ xM, yM, zM, yawDeg }: Pose): string {
  const [x, y, z] = [xM, yM, zM].map((metres) => formatNumber(1000 * metres, 0))
  return `x ${x}, y ${y}, z ${z} mm, yaw ${formatNumber(yawDeg, 0)}°`
}
