// A bank whose poses a tracker gave is in that tracker's coordinates, where its errors of scale and angle cancel.
import type { DesignRecord } from './records'
import type { Setup } from './setup'
import { type TrackerCalibration, trackerSetupSchema } from './tracker'

type Framed = Pick<DesignRecord, 'tracker'>

/** The parts of the rig's calibration that have changed since the design's takes. Null if it was not made with this tracker. */
function changedSince({ tracker: frame }: Framed, setup: Setup): Partial<TrackerCalibration> | null {
  const { input, calibration } = setup.tracker ?? trackerSetupSchema.parse({})
  if (frame?.protocol !== input.protocol) return null
  const then: Record<string, unknown> = { scale: 1, ...frame.ofRig }
  const parts = Object.entries(calibration ?? {})
  return Object.fromEntries(parts.filter(([part, now]) => JSON.stringify(now) !== JSON.stringify(then[part])))
}

/**
 * The set-up under which a design follows the head. Each listener's bank keeps the calibration that made its poses,
 * whoever has been measured since. A later recentre or set-up says that the tracker itself has changed, and so wins.
 */
export function setupForDesign(setup: Setup, design: Framed | undefined): Setup {
  const changed = design && changedSince(design, setup)
  if (!changed || !design.tracker) return setup
  const calibration = { ...design.tracker.calibration, ...changed }
  return { ...setup, tracker: { ...(setup.tracker ?? trackerSetupSchema.parse({})), calibration } }
}

/** Says so if the tracker no longer reads a head as it did in the design's takes. A recentre is no such change. */
export function trackerChanges(setup: Setup, design: Framed): string[] {
  const isSetUpAgain = Object.keys(changedSince(design, setup) ?? {}).some((part) => part !== 'origin')
  return isSetUpAgain
    ? [
        'The tracker has been set up again since its takes, so the tracker’s errors no longer cancel. Measure the listener’s ears again.',
      ]
    : []
}
