import { z } from 'zod'
import { type Design, METHOD_NAMES, METHODS, startingMethod } from '../design/methods'
import { toneSettings } from '../design/shared-settings'
import type { Rig } from '../rig'
import { type SettingValues, settingValuesSchema } from '../settings'
import { firstTwoRoles } from '../signal/roles'
import { idSchema } from './common'
import { idsOf, type UsedLoudspeaker } from './loudspeakers'
import { measuredPositions, placesIn, referenceTake, type SourceTakes } from './queries'
import type { DesignRecord, Session } from './records'
import { type System, systemSchema } from './setup'
import { includesAll } from './systems'

/** What in a rig a design is made from. */
export const ingredientsSchema = z.object({
  /** The first is the nominal head position. One with weight 0 is left out of the design, and only scored. */
  sources: z.array(z.object({ takeId: idSchema, weight: z.number().min(0) })).min(1),
  /** By default these are all that the nominal take swept. */
  loudspeakerIds: systemSchema.shape.loudspeakerIds.optional(),
  targetId: idSchema.nullable(),
  referenceTakeId: idSchema.nullable(),
})
export type Ingredients = z.infer<typeof ingredientsSchema>

export const recipeSchema = ingredientsSchema.extend({
  method: z.enum(METHOD_NAMES),
  settings: settingValuesSchema,
})
export type Recipe = z.infer<typeof recipeSchema>

export interface RecipeChoices extends Partial<Pick<Recipe, 'method' | 'settings' | 'targetId'>> {
  /** By position id. A position counts 1 unless it is here. */
  readonly weights?: ReadonlyMap<string, number>
}

/** The recipe for a session's accepted takes of these loudspeakers, or null if it has none. */
export function recipeFor(
  rig: Rig,
  session: Session,
  loudspeakerIds: readonly string[],
  { method, settings, targetId = null, weights }: RecipeChoices = {},
): Required<Recipe> | null {
  const measured = measuredPositions(rig, session, loudspeakerIds)
  const sources = measured.map(({ position, take }, index) => {
    const weight = weights?.get(position.id) ?? 1
    // A position that was left out may since have become the nominal one, which always counts.
    return { takeId: take.id, weight: index === 0 && weight === 0 ? 1 : weight }
  })
  if (sources.length === 0) return null
  const chosen = method ?? startingMethod(placesIn(measured[0].take, loudspeakerIds), sources.length)
  const { tone } = rig.setup
  return {
    method: chosen,
    settings: { gateMs: session.gateMs, ...(tone && METHODS[chosen].usesTarget && { tone }), ...settings },
    sources,
    loudspeakerIds: [...loudspeakerIds],
    targetId,
    referenceTakeId: referenceTake(rig, session, loudspeakerIds)?.id ?? null,
  }
}

/** The recipe without what its method does not use, so that no position counts as design data unless it was. */
export function usedParts(recipe: Recipe): Recipe {
  const method = METHODS[recipe.method]
  const [nominal, ...others] = recipe.sources
  return {
    ...recipe,
    sources: [nominal, ...others.filter(({ weight }) => method.usesAllPositions && weight > 0)],
    targetId: method.usesTarget ? recipe.targetId : null,
    referenceTakeId: method.usesReference ? recipe.referenceTakeId : null,
  }
}

/** A design from before there was a tone has that tone's defaults. */
function withTone(resolved: SettingValues | null): SettingValues {
  return { ...z.object(toneSettings).parse({}), ...resolved }
}

/** Whether a stored design is the one that the used parts of a recipe give today. */
export function isMadeFrom(record: DesignRecord, used: Recipe, design: Design, rig: Rig): boolean {
  const weighted = ({ sources }: Pick<Recipe, 'sources'>): unknown =>
    sources.map(({ takeId, weight }) => [takeId, weight])
  const thenAndNow = [
    [record.method, used.method],
    [withTone(record.resolved), withTone(design.resolved)],
    [record.usableBands, design.usableBands],
    [record.roles ?? firstTwoRoles(record.loudspeakers.length), design.roles],
    [idsOf(record.loudspeakers), used.loudspeakerIds],
    [weighted(record), weighted(used)],
    [record.target?.points, rig.curves.find(({ id }) => id === used.targetId)?.points],
    [record.referenceTakeId, used.referenceTakeId],
  ]
  return thenAndNow.every(([then, now]) => JSON.stringify(then) === JSON.stringify(now))
}

/**
 * Orders a choice of loudspeakers for a design. It takes the order of a system that has just these, or else the main pair
 * of the first system that has it among them, or else the two that stand furthest to the left and the right.
 */
export function mainPairFirst(chosen: readonly UsedLoudspeaker[], systems: readonly System[]): string[] {
  const ids = idsOf(chosen)
  const orders = systems.map(({ loudspeakerIds }) => loudspeakerIds)
  const areChosen = (some: readonly string[]): boolean => includesAll(ids, some)
  const fromLeft = idsOf(chosen.toSorted((a, b) => b.place.yM - a.place.yM))
  const first = orders.find((order) => order.length === ids.length && areChosen(order)) ??
    orders.map((order) => order.slice(0, 2)).find(areChosen) ?? [fromLeft[0], fromLeft[ids.length - 1]]
  return [...new Set([...first, ...ids])]
}

/** A recipe's takes with their positions, as a stored design names them. */
export function sourcesOf({ takes }: Rig, { sources }: Ingredients): SourceTakes {
  return sources.map(({ takeId }) => ({
    takeId,
    positionId: takes.find(({ id }) => id === takeId)?.positionId ?? '',
  }))
}
