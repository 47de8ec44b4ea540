import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { trackerCalls } from '#shared/api/tracker'
import { type TrackerReading, trackerSetupSchema } from '#shared/rig/tracker'
import type { Setup } from '#shared/rig/setup'
import { setupForDesign } from '#shared/rig/tracker-frame'
import { usualCalibration } from '#shared/tracker/calibration'
import { FACE_MODEL_FOLDER } from '../../locations'
import type { Handlers } from '../handlers'
import { feedCameraReading, recentreTracker, watchTracker } from './tracker'

function withOrigin(setup: Setup, origin: TrackerReading): Setup {
  const tracker = setup.tracker ?? trackerSetupSchema.parse({})
  const calibration = { ...(tracker.calibration ?? usualCalibration(tracker.input.protocol)), origin }
  return { ...setup, tracker: { ...tracker, calibration } }
}

export const trackerHandlers: Handlers<typeof trackerCalls> = {
  'tracker.listen'({ input, bankId }, { lab: { store }, signal, report }) {
    const bank = store.rig.designs.find(({ id }) => id === bankId)
    // In a rig that cannot be written, a recentre lasts as long as the listening. The rest may be the bank's own.
    const onRecentre = (origin: TrackerReading): void =>
      void store.updateSetup((setup) => withOrigin(setup, origin)).catch(() => undefined)
    return watchTracker(input, () => setupForDesign(store.rig.setup, bank).tracker?.calibration ?? null, {
      signal,
      report,
      onRecentre,
    })
  },

  'tracker.recentre': recentreTracker,

  'tracker.feed': ({ reading, isShared }) => feedCameraReading(reading, isShared),

  async 'tracker.faceModel'() {
    const names = await readdir(FACE_MODEL_FOLDER)
    return Promise.all(
      names.map(async (name) => ({ name, bytes: await readFile(join(FACE_MODEL_FOLDER, name)) })),
    )
  },
}
