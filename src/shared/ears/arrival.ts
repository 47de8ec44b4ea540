// When a head has arrived at a stop, and what the first stops teach the tracker's set-up.
import type { HeadDisplacement } from '../evaluation/head-displacement'
import { type Pose, poseGapM } from '../geometry'
import { unlessRefused } from '../refusal'
import { SCALE_RANGE, type TrackerCalibration, type TrackerReading } from '../rig/tracker'
import { calibrate, calibratedPose } from '../tracker/calibration'
import { AIMING_SECONDS, type Stop } from './stops'

/** A head this near a mark is on it, and one this near a measured pose adds nothing to it. */
const NEAR_M = { mark: 0.018, measured: 0.012 }

interface Taken {
  readonly calibration: TrackerCalibration
  /** The poses that have a take. */
  readonly measured: readonly Pose[]
}

/**
 * Nobody is asked to rise or sink, so the takes' heights differ by a few millimetres only. A bank that seemed to follow
 * the height would be several times as large, and would not allow for a listener who slouches, so it is left out.
 */
export function seatedPose(calibration: TrackerCalibration, reading: TrackerReading): Pose {
  return { ...calibratedPose(calibration, reading), zM: 0 }
}

/** The calibration once a head that shows `reading` has done as `stop` asks. Null if it cannot have done so yet. */
export function taughtAt(
  { teaches }: Stop,
  calibration: TrackerCalibration,
  reading: TrackerReading,
): TrackerCalibration | null {
  if (!teaches) return calibration
  // A head that still leans forward is also tilted, which would be taken for the turn.
  const isLeaning = Math.abs(calibratedPose(calibration, reading).xM) > NEAR_M.mark
  if (teaches === 'turn' && isLeaning) return null
  const taught = unlessRefused(() => calibrate(calibration, teaches, reading))
  const isStillAside = teaches === 'forward' && taught?.axes.xM.axis === calibration.axes.yM.axis
  return isStillAside ? null : taught
}

/** Whether a still head that shows `reading` is worth a take at `stop`. */
export function hasArrived(
  stop: Stop,
  { calibration, measured }: Taken,
  reading: TrackerReading,
  waitedSeconds: number,
): boolean {
  if (stop.teaches) return taughtAt(stop, calibration, reading) !== null
  const pose = seatedPose(calibration, reading)
  const isNew = measured.every((other) => poseGapM(pose, other) > NEAR_M.measured)
  const isOnMark = poseGapM(pose, stop.mark) < NEAR_M.mark
  return isNew && (isOnMark || waitedSeconds > AIMING_SECONDS)
}

/** The arrivals show a lean to about a millimetre, so a shorter one than this would give a poor scale. */
const LEAST_LEAN_M = 0.015
/** Above this misfit the arrivals do not agree on any movement. */
const MOST_MISFIT_M = 0.005

/** The calibration under which a lean that showed `reading` is the one that was `heard`, whichever way it went. */
export function scaledBy(
  calibration: TrackerCalibration,
  reading: TrackerReading,
  heard: HeadDisplacement,
): TrackerCalibration | null {
  const { yM: heardM, misfitM } = heard
  if (heardM === null || Math.abs(heardM) < LEAST_LEAN_M || misfitM > MOST_MISFIT_M) return null
  const { axes } = calibration
  const ratio = calibratedPose({ ...calibration, scale: 1 }, reading).yM / heardM
  const scale = Math.abs(ratio)
  if (scale < SCALE_RANGE.min || scale > SCALE_RANGE.max) return null
  const sign = ratio * axes.yM.sign > 0 ? 1 : -1
  return { ...calibration, scale, axes: { ...axes, yM: { ...axes.yM, sign } } }
}
