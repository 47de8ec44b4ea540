import { z } from 'zod'
import { poseSchema } from '../geometry'

/** What was found when a bank was made. It is kept beside the bank, so that showing it reads no filter. */
export const bankReportSchema = z.object({
  filterSets: z.number(),
  megabytes: z.number(),
  /** One phrase for each direction that it follows, as in "sideways −150 to 150 mm". */
  ranges: z.array(z.string()).readonly(),
  /** The highest at any pose. */
  boostDb: z.number(),
  notes: z.array(z.object({ severity: z.enum(['info', 'warning']), message: z.string() })).readonly(),
  /** The measured positions, with the figures that are predicted on their own plants. */
  positions: z
    .array(
      z.object({
        name: z.string(),
        /** In the head's own axes, with the correction. */
        pose: poseSchema,
        /** How far the takes' arrivals moved the pose, if they moved any. */
        correction: poseSchema.optional(),
        effectiveDb: z.number(),
        weakestBandDb: z.number(),
        colourationDb: z.number(),
      }),
    )
    .readonly(),
})
export type BankReport = z.infer<typeof bankReportSchema>
