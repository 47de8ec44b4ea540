import { z } from 'zod'
import type { FeedbackReport } from '../control/report'
import { weightsSchema } from '../control/weights'
import type { NamedBytes } from '../formats/named-bytes'
import { idSchema } from '../rig/common'
import { settingValuesSchema } from '../settings'
import { call } from './call'

export const feedbackCalls = {
  /** Designs a loop and keeps it as a design, whose id is the answer. The first take is the nominal position. */
  'feedback.design': call({
    takeIds: z.array(idSchema).min(1),
    settings: settingValuesSchema,
    weights: weightsSchema.optional(),
  }).returns<string>(),
  'feedback.report': call({ designId: idSchema }).returns<FeedbackReport>(),
  /** Keeps the least-squares filters of equal size and delay as a design of their own, and answers with its id. */
  'feedback.keepLeastSquares': call({ designId: idSchema }).returns<string>(),
  'feedback.export': call({ designId: idSchema, format: z.enum(['json', 'mat']) }).returns<NamedBytes>(),
}
