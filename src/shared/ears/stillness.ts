import type { Pose } from '../geometry'
import { COORDINATE_AXES, offsetOf } from '../interpolation/pose-space'
import { medianOf, perBlock, quantileOf } from '../signal/statistics'

/** The head's place is the median of this many poses in a row, which is about a fifth of a second. */
const BLOCK_POSES = 5
/** White jitter alone spreads the medians of a take's blocks over less than this many of its standard deviations. */
const JITTER_RANGE = 2.8
/** The upper quartile of the size of white jitter's second differences, in its standard deviations: 1.15·√6. */
const QUARTILE_OF_BENDS = 2.8

/** A head moves smoothly, so the second differences of its place are nearly all the tracker's own. */
function jitterOf(values: Float64Array): number {
  const bends = values.subarray(2).map((value, n) => Math.abs(value - 2 * values[n + 1] + values[n]))
  return quantileOf(bends, 0.75) / QUARTILE_OF_BENDS
}

/** How far the ears moved among these evenly timed poses, beyond what the tracker's jitter explains. */
export function movementM(poses: readonly Pose[]): number {
  const offsets = poses.map((pose) => offsetOf(pose, poses[0]))
  const ranges = COORDINATE_AXES.map((_, axis) => {
    const values = Float64Array.from(offsets, (offset) => offset[axis])
    const places = perBlock(values, BLOCK_POSES, medianOf)
    return Math.max(0, Math.max(...places) - Math.min(...places) - JITTER_RANGE * jitterOf(values))
  })
  return Math.hypot(...ranges)
}
