import type { trackerCalls } from '#shared/api/tracker'
import { type TrackerCalibration, trackerSetupSchema } from '#shared/rig/tracker'
import { setupForDesign } from '#shared/rig/tracker-frame'
import { usualCalibration } from '#shared/tracker/calibration'
import type { Handlers } from '../handlers'
import { feedCameraReading, recentreTracker, watchTracker } from './tracker'

export const trackerHandlers: Handlers<typeof trackerCalls> = {
  'tracker.listen'({ input, bankId }, { lab: { store }, signal, report }) {
    const bank = store.rig.designs.find(({ id }) => id === bankId)
    // In a rig that cannot be written, a recentre lasts as long as the listening. The rest may be the bank's own.
    const onRecentre = ({ origin }: TrackerCalibration): void =>
      void store
        .updateSetup((setup) => {
          const tracker = setup.tracker ?? trackerSetupSchema.parse({})
          const calibration = { ...(tracker.calibration ?? usualCalibration(input.protocol)), origin }
          return { ...setup, tracker: { ...tracker, calibration } }
        })
        .catch(() => undefined)
    const calibration = (): TrackerCalibration | null =>
      setupForDesign(store.rig.setup, bank).tracker?.calibration ?? null
    return watchTracker(input, calibration, { signal, report, onRecentre })
  },

  'tracker.recentre': recentreTracker,

  'tracker.feed': ({ reading, isShared }) => feedCameraReading(reading, isShared),
}
