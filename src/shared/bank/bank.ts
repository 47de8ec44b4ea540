import type { Offset, PoseMap } from '../interpolation/pose-space'
import type { Pose } from '../geometry'

export interface GridAxis {
  /** A unit vector in the space of `pose-space.ts`, at right angles to the other axes. */
  readonly direction: Offset
  /** Where the nodes lie along it, rising, with the nominal pose at 0. There are at least two. */
  readonly ticksM: readonly number[]
}

/**
 * A box of nodes around the measured poses, with one axis for each direction in which they differ. Only the nodes among
 * and next to the measured poses have a filter set of their own. The others borrow the nearest one.
 */
export interface PoseGrid {
  readonly nominal: Pose
  /**
   * Where the poses are a tracker's, the map from its offsets to the head's. The axes and their ticks are always the
   * head's own.
   */
  readonly toHead?: PoseMap
  readonly axes: readonly GridAxis[]
  /** The pose of each filter set. */
  readonly poses: readonly Pose[]
  /** The filter set of each node. The first axis runs fastest. */
  readonly setOfNode: Int32Array
  /** 1 for a node that borrows its filter set, else 0. */
  readonly borrows: Uint8Array
}

/** Filter sets with one gain and one latency, at poses so close together that neighbours can be mixed. Plain data. */
export interface Bank {
  readonly sampleRateHz: number
  readonly loudspeakers: number
  readonly taps: number
  readonly latencySamples: number
  readonly grid: PoseGrid
  /** The poses that the bank was made from, the nominal one first. */
  readonly measuredPoses: readonly Pose[]
  /** Indexed [filter set][input][loudspeaker][tap]. */
  readonly coefficients: Float32Array
}

/** A player holds every filter set and its spectrum, so a bank is kept to this many taps in all (96 MB). */
export const MOST_COEFFICIENTS = 24 * 2 ** 20

/** One filter of one set, as a view into the bank. */
export function filterOf(bank: Bank, set: number, input: number, loudspeaker: number): Float32Array {
  const start = ((2 * set + input) * bank.loudspeakers + loudspeaker) * bank.taps
  return bank.coefficients.subarray(start, start + bank.taps)
}
