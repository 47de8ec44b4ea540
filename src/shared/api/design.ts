import { z } from 'zod'
import type { Assessment } from '../scoring/assessment'
import type { LongerFilters } from '../scoring/longer-filters'
import type { AssessedDesign } from '../scoring/measurements'
import { settingValuesSchema } from '../settings'
import type { SubsetComparison } from '../suggestions/loudspeaker-subsets'
import { type Suggestion, suggestSettings } from '../suggestions/suggest'
import { idSchema, nameSchema } from '../rig/common'
import { ingredientsSchema, type Recipe, recipeSchema } from '../rig/recipe'
import { call, type Done } from './call'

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
  'designs.rename': call({ id: idSchema, name: nameSchema }).returns<Done>(),
}
