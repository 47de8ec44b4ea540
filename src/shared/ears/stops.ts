// Where a listener is asked to hold their head while their own ears are measured.
import { NOMINAL_POSE, type Pose } from '../geometry'
import { describePose } from '../rig/position-presets'
import type { CalibrationStep } from '../tracker/calibration'

export interface Stop {
  /** It is the prompt, and the name of the position. */
  readonly name: string
  /** Nobody meets it exactly, and nobody needs to: a take gets the pose that the tracker saw. */
  readonly mark: Pose
  /** What the tracker's set-up learns there. Until it has, the tracker cannot tell where the mark is. */
  readonly teaches?: CalibrationStep
}

const stop = (name: string, mark: Partial<Pose>, teaches?: CalibrationStep): Stop => ({
  name,
  mark: { ...NOMINAL_POSE, ...mark },
  teaches,
})

export const CENTRE = stop('Sit as you listen', {}, 'origin')

/**
 * The ends of each axis, and four corners between them that turn each way on each side. Reflections can be followed
 * across about 3 cm or 10°, which sets the distances. The turn is taught last, because a tracker may take it for a lean.
 */
export const TRACKED_STOPS: readonly Stop[] = [
  CENTRE,
  stop('Lean left', { yM: 0.06 }, 'left'),
  stop('Lean forward', { xM: 0.04 }, 'forward'),
  stop('Turn left', { yawDeg: 12 }, 'turn'),
  stop('Turn right', { yawDeg: -12 }),
  stop('Lean back', { xM: -0.03 }),
  stop('Lean right', { yM: -0.06 }),
  stop('Right and forward', { yM: -0.03, xM: 0.02, yawDeg: 6 }),
  stop('Right and back', { yM: -0.03, xM: -0.02, yawDeg: -6 }),
  stop('Left and back', { yM: 0.03, xM: -0.02, yawDeg: 6 }),
  stop('Left and forward', { yM: 0.03, xM: 0.02, yawDeg: -6 }),
]

/** This lies as far from its neighbours as a seated head usually is, so the proof is neither kind nor harsh. */
export const TRACKED_PROOF = stop('Lean a little left', { yM: 0.02, xM: -0.005, yawDeg: 2 })
export const UNTRACKED_PROOF = stop('Shift in your seat, and settle again', {})

/** Whoever has not found the mark in this time may be unable to, as against a headrest, and any new place will do. */
export const AIMING_SECONDS = 4

/** What stands under a stop's prompt. */
export function hintAt(stop: Stop, waitedSeconds = 0): string {
  if (stop === CENTRE || stop === UNTRACKED_PROOF) return 'Face ahead, and hold still.'
  return waitedSeconds < AIMING_SECONDS
    ? `From the centre: ${describePose(stop.mark)}.`
    : `From the centre: ${describePose(stop.mark)}. Go a little further, and hold still.`
}
