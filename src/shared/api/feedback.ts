import { z } from 'zod'
import type { FeedbackReport } from '../control/report'
import { weightsSchema } from '../control/weights'
import type { NamedBytes } from '../formats/named-bytes'
import { idSchema } from '../rig/common'
import { ingredientsSchema } from '../rig/recipe'
import { settingValuesSchema } from '../settings'
import { call } from './call'

export const feedbackCalls = {
  /** Designs a loop and keeps it as a design, also if it has shortcomings that make it of no use. */
  'feedback.design': call({
    ingredients: ingredientsSchema,
    settings: settingValuesSchema,
    weights: weightsSchema.optional(),
  }).returns<{ id: string; shortcomings: string[] }>(),
  'feedback.report': call({ designId: idSchema }).returns<FeedbackReport>(),
  /** Keeps the least-squares filters of equal size and delay as a design of their own, and answers with its id. */
  'feedback.keepLeastSquares': call({ designId: idSchema }).returns<string>(),
  'feedback.export': call({ designId: idSchema, format: z.enum(['json', 'mat']) }).returns<NamedBytes>(),
}
