import { z } from 'zod'
import { type Design, METHOD_NAMES } from '../design/methods'
import { DEFAULT_MAX_BOOST_DB } from '../design/shared-settings'
import type { Suggestion } from '../maps/suggest'
import type { Assessment } from '../maps/assessment'
import { idSchema, nameSchema } from '../rig/common'
import { numberSetting, optionalNumberSetting, settingValuesSchema } from '../settings'
import { call, type Done } from './call'

/** All that filters are made from. */
export const recipeSchema = z.object({
  method: z.enum(METHOD_NAMES),
  settings: settingValuesSchema,
  /** The first is the nominal head position. */
  sources: z.array(z.object({ takeId: idSchema, weight: z.number().positive() })).min(1),
  targetId: idSchema.nullable(),
  referenceTakeId: idSchema.nullable(),
})
export type Recipe = z.infer<typeof recipeSchema>

const frequency = { unit: 'Hz', min: 20, max: 96000 }

export const suggestSettings = z.object({
  lowHz: optionalNumberSetting({
    ...frequency,
    label: 'Band from',
    help: 'The lowest frequency at which crosstalk is cancelled and scored.',
    automatic: '200',
  }),
  highHz: optionalNumberSetting({
    ...frequency,
    label: 'Band to',
    help: 'The highest frequency at which crosstalk is cancelled and scored.',
    automatic: '12000',
  }),
  maxBoostDb: numberSetting({
    label: 'Boost limit',
    help: 'No suggestion costs more headroom than this.',
    unit: 'dB',
    min: 3,
    max: 40,
    default: DEFAULT_MAX_BOOST_DB,
  }),
})

/** The takes to score on, the nominal position's first, and which of them to answer with curves for. */
const scoring = { takeIds: z.array(idSchema).min(1), shownIndex: z.number().int().min(0) }

/** Answers name the takes that they are about, since the rig may have changed while they were worked out. */
export type Scored = Assessment & { readonly takeIds: readonly string[]; readonly shownIndex: number }

export const designCalls = {
  'designs.preview': call({ recipe: recipeSchema, ...scoring }).returns<
    Scored & { design: Design; recipe: Recipe }
  >(),
  'designs.create': call({ name: nameSchema, recipe: recipeSchema }).returns<string>(),
  'designs.suggest': call({
    takeIds: scoring.takeIds,
    settings: suggestSettings,
    ...recipeSchema.pick({ targetId: true, referenceTakeId: true }).shape,
  }).returns<Suggestion[]>(),
  'designs.rename': call({ id: idSchema, name: nameSchema }).returns<Done>(),
  /** All are scored over `band` if there is one, and else each over its own. */
  'designs.assess': call({
    ids: z.array(idSchema),
    band: z.object({ lowHz: z.number(), highHz: z.number() }).optional(),
    ...scoring,
  }).returns<(Scored & { id: string })[]>(),
}
