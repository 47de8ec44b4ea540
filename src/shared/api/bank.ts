import { z } from 'zod'
import type { NamedBytes } from '../formats/named-bytes'
import type { BankReport } from '../rig/bank-report'
import { idSchema, nameSchema } from '../rig/common'
import { ingredientsSchema } from '../rig/recipe'
import { settingValuesSchema } from '../settings'
import type { BankScores } from '../scoring/bank-scores'
import { call } from './call'

export const bankCalls = {
  /** Designs a bank from the sources that have weight, and keeps it as a design, whose id is the answer. */
  'banks.create': call({
    name: nameSchema,
    ingredients: ingredientsSchema,
    settings: settingValuesSchema,
  }).returns<string>(),
  'banks.report': call({ id: idSchema }).returns<BankReport>(),
  /**
   * Scores at the bank's own takes and at any others among `takeIds`, beside the design `fixedId`. Null stands for the
   * bank's own filters for the nominal pose.
   */
  'banks.score': call({
    id: idSchema,
    takeIds: z.array(idSchema),
    fixedId: idSchema.nullable(),
  }).returns<BankScores>(),
  'banks.export': call({ id: idSchema }).returns<NamedBytes>(),
}
