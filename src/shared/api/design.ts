import { z } from 'zod'
import type { Design } from '../design/methods'
import type { Assessment } from '../maps/assessment'
import type { SubsetComparison } from '../maps/loudspeaker-subsets'
import { type Suggestion, suggestSettings } from '../maps/suggest'
import { idSchema, nameSchema } from '../rig/common'
import { ingredientsSchema, type Recipe, recipeSchema } from '../rig/recipe'
import { call, type Done } from './call'

/** The takes to score on, the nominal position's first, and which of them to answer with curves for. */
const scoring = { takeIds: z.array(idSchema).min(1), shownIndex: z.number().int().min(0) }

/** Answers name the takes that they are about, since the rig may have changed while they were worked out. */
export type Scored = Assessment & { readonly takeIds: readonly string[]; readonly shownIndex: number }

export const designCalls = {
  /** Scores at all of the recipe's sources, and answers with the parts of the recipe that were used. */
  'designs.preview': call({ recipe: recipeSchema, shownIndex: scoring.shownIndex }).returns<
    Scored & { design: Design; recipe: Recipe }
  >(),
  'designs.create': call({ name: nameSchema, recipe: recipeSchema }).returns<string>(),
  'designs.suggest': call({ ingredients: ingredientsSchema, settings: suggestSettings }).returns<
    Suggestion[]
  >(),
  'designs.subsets': call({ recipe: recipeSchema }).returns<SubsetComparison>(),
  'designs.rename': call({ id: idSchema, name: nameSchema }).returns<Done>(),
  /** All are scored over `band` if there is one, and else each over its own. */
  'designs.assess': call({
    ids: z.array(idSchema),
    band: z.object({ lowHz: z.number(), highHz: z.number() }).optional(),
    ...scoring,
  }).returns<(Scored & { id: string })[]>(),
}
