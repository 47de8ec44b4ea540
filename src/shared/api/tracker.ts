import { z } from 'zod'
import { idSchema } from '../rig/common'
import type { NamedBytes } from '../formats/named-bytes'
import { trackerInputSettings, trackerReadingSchema } from '../rig/tracker'
import type { TrackerStatus } from '../tracker/receiver'
import { call, type Done } from './call'

export const trackerCalls = {
  /** Listens until it is cancelled, with the rig's calibration or with the one that the bank brings. */
  'tracker.listen': call({ input: trackerInputSettings, bankId: idSchema.optional() }).returns<
    Done,
    TrackerStatus
  >(),
  /** Makes the head's present pose the origin, which the rig keeps. */
  'tracker.recentre': call({}),
  /** One reading of the window's camera. With `isShared` it also goes to a `play` on this computer. */
  'tracker.feed': call({ reading: trackerReadingSchema, isShared: z.boolean() }),
  /** The files that find a face. The camera's frame may load nothing, so the page hands them over. */
  'tracker.faceModel': call({}).returns<NamedBytes[]>(),
}
