import type { Recipe } from '#shared/api/design'
import { type Design, type DesignRequest, METHODS } from '#shared/design/methods'
import type { PlacedPlant } from '#shared/maps/assessment'
import { byId } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import type { Plant } from '#shared/signal/paths'
import type { RigStore } from '../../store/rig-store'
import { addDesign } from '../designs'
import { loadPlant } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { designJob } from './design.job'

export function loadPlacedPlants(store: RigStore, takeIds: readonly string[]): Promise<PlacedPlant[]> {
  return Promise.all(
    takeIds.map(async (id) => {
      const { sessionId, positionId } = store.get('takes', id)
      return {
        pose: byId(store.get('sessions', sessionId).positions, positionId, 'position'),
        plant: await loadPlant(store, id),
      }
    }),
  )
}

/** Without what the method does not use, so that no position counts as design data unless it was. */
export function usedParts(recipe: Recipe): Recipe {
  const method = METHODS[recipe.method]
  return {
    ...recipe,
    sources: method.usesAllPositions ? recipe.sources : recipe.sources.slice(0, 1),
    targetId: method.usesTarget ? recipe.targetId : null,
    referenceTakeId: method.usesReference ? recipe.referenceTakeId : null,
  }
}

export async function loadExtras(
  store: RigStore,
  { targetId, referenceTakeId }: Pick<Recipe, 'targetId' | 'referenceTakeId'>,
): Promise<Pick<DesignRequest, 'target' | 'reference'>> {
  return {
    target: targetId ? store.get('curves', targetId).points : undefined,
    reference: referenceTakeId ? await loadPlant(store, referenceTakeId) : undefined,
  }
}

/** `loaded` holds plants, by take id, that need not be read again. */
export async function requestOf(
  store: RigStore,
  recipe: Recipe,
  loaded?: ReadonlyMap<string, Plant>,
): Promise<DesignRequest> {
  const { method, settings, sources, targetId, referenceTakeId } = usedParts(recipe)
  return {
    method,
    settings,
    plants: await Promise.all(sources.map(({ takeId }) => loaded?.get(takeId) ?? loadPlant(store, takeId))),
    weights: sources.map(({ weight }) => weight),
    ...(await loadExtras(store, { targetId, referenceTakeId })),
  }
}

export async function createDesign(
  store: RigStore,
  name: string,
  recipe: Recipe,
  options: JobOptions = {},
): Promise<{ record: DesignRecord; design: Design }> {
  const { method, sources, targetId, referenceTakeId } = usedParts(recipe)
  const design = await runJob(designJob, await requestOf(store, recipe), options)
  const { settings, filters, latencySamples, band } = design
  const target = targetId ? store.get('curves', targetId) : null
  const record = await addDesign(store, {
    name,
    method,
    settings,
    sources,
    target,
    referenceTakeId,
    filters,
    latencySamples,
    band,
  })
  return { record, design }
}
