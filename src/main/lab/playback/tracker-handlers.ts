import type { trackerCalls } from '#shared/api/tracker'
import { type TrackerCalibration, trackerSetupSchema } from '#shared/rig/tracker'
import type { Handlers } from '../handlers'
import { feedCameraReading, recentreTracker, watchTracker } from './tracker'

export const trackerHandlers: Handlers<typeof trackerCalls> = {
  'tracker.listen'({ input }, { lab: { store }, signal, report }) {
    // In a rig that cannot be written, a recentre lasts as long as the listening.
    const onRecentre = (calibration: TrackerCalibration): void =>
      void store
        .updateSetup((setup) => ({
          ...setup,
          tracker: { ...(setup.tracker ?? trackerSetupSchema.parse({})), calibration },
        }))
        .catch(() => undefined)
    return watchTracker(input, () => store.rig.setup.tracker?.calibration ?? null, {
      signal,
      report,
      onRecentre,
    })
  },

  'tracker.recentre': recentreTracker,

  'tracker.feed': ({ reading, isShared }) => feedCameraReading(reading, isShared),
}
