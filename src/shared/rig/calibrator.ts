import { z } from 'zod'
import { channelSchema } from '../audio-device'
import { idSchema } from './common'

/** A calibrator's reading of one microphone, with all that it depends on and that the rig can know. */
export const calibratorReadingSchema = z.object({
  inputDevice: z.string(),
  input: channelSchema,
  calibrationId: idSchema.nullable(),
  /** dB SPL less dBFS. */
  offsetDb: z.number().min(-100).max(300),
  readAt: z.iso.datetime(),
})
export type CalibratorReading = z.infer<typeof calibratorReadingSchema>
