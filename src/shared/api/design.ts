import { z } from 'zod'
import type { NamedBytes } from '../formats/named-bytes'
import type { BankReport } from '../rig/bank-report'
import type { Assessment } from '../scoring/assessment'
import type { BankScores } from '../scoring/bank-scores'
import type { LongerFilters } from '../scoring/longer-filters'
import type { AssessedDesign } from '../scoring/measurements'
import { settingValuesSchema } from '../settings'
import type { SubsetComparison } from '../suggestions/loudspeaker-subsets'
import { type Suggestion, suggestSettings } from '../suggestions/suggest'
import { idSchema, nameSchema } from '../rig/common'
import { ingredientsSchema, type Recipe, recipeSchema } from '../rig/recipe'
import { call } from './call'

/** Answers name the takes that they are about, since the rig may have changed while they were worked out. */
export type Scored = Assessment & { readonly takeIds: readonly string[]; readonly shownIndex: number }

export const designCalls = {
  /** Scores at all of the recipe's sources, and answers with the parts of the recipe that were used. */
  'designs.preview': call({ recipe: recipeSchema, shownIndex: z.number().int().min(0) }).returns<
    Scored & AssessedDesign & { recipe: Recipe }
  >(),
  /** Whether longer filters with more latency would do much better than the recipe, which gives `resolved` and `seatedDb`. */
  'designs.longer': call({
    recipe: recipeSchema,
    resolved: settingValuesSchema,
    seatedDb: z.number(),
  }).returns<LongerFilters | null>(),
  /** Where the arrivals in these takes contradict the loudspeakers' places. */
  'designs.checkPlaces': call({ ingredients: ingredientsSchema }).returns<string[]>(),
  'designs.create': call({ name: nameSchema, recipe: recipeSchema }).returns<string>(),
  'designs.suggest': call({ ingredients: ingredientsSchema, settings: suggestSettings }).returns<
    Suggestion[]
  >(),
  'designs.subsets': call({ recipe: recipeSchema }).returns<SubsetComparison>(),
  'designs.rename': call({ id: idSchema, name: nameSchema }),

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
