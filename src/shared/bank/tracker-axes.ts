// A bank from a tracker's poses stays in the tracker's coordinates, so that its errors of scale and angle cancel in
// playback. It is designed and scored in the head's own axes, where distances are true.
import { NOMINAL_POSE, type Pose } from '../geometry'
import { inverseOf, mapped, offsetOf, poseAt, type PoseMap } from '../interpolation/pose-space'
import type { Bank, PoseGrid } from './bank'

export interface TrackerAxes {
  /** What the tracker reports for the nominal head. */
  readonly origin: Pose
  /** From the tracker's offset to the head's. */
  readonly toHead: PoseMap
}

export function toTrackerPose({ origin, toHead }: TrackerAxes, pose: Pose): Pose {
  return poseAt(mapped(inverseOf(toHead), offsetOf(pose, NOMINAL_POSE)), origin)
}

/** Where the head is when a grid is given this pose. */
export function toHeadPose({ nominal, toHead }: PoseGrid, pose: Pose): Pose {
  return toHead ? poseAt(mapped(toHead, offsetOf(pose, nominal)), NOMINAL_POSE) : pose
}

function withPoses(bank: Bank, toHead: PoseMap | undefined, change: (pose: Pose) => Pose): Bank {
  const { grid, measuredPoses } = bank
  return {
    ...bank,
    grid: { ...grid, toHead, nominal: change(grid.nominal), poses: grid.poses.map(change) },
    measuredPoses: measuredPoses.map(change),
  }
}

/** `bank` is in the head's axes, with its first take at the nominal pose. */
export function inTrackerAxes(bank: Bank, tracker: TrackerAxes): Bank {
  return withPoses(bank, tracker.toHead, (pose) => toTrackerPose(tracker, pose))
}

export function inHeadAxes(bank: Bank): Bank {
  return bank.grid.toHead ? withPoses(bank, undefined, (pose) => toHeadPose(bank.grid, pose)) : bank
}
