import { isLimited } from '#shared/design/plants/usable-bands'
import type { AssessedDesign, Measurements } from '#shared/scoring/measurements'
import { idsOf } from '#shared/rig/loudspeakers'
import { type Ingredients, type Recipe, usedParts } from '#shared/rig/recipe'
import type { DesignRecord } from '#shared/rig/records'
import { firstTwoRoles } from '#shared/signal/roles'
import type { Band } from '#shared/signal/spectrum'
import type { RigStore } from '../../store/rig-store'
import { addDesign } from '../designs'
import { listingOf, loadObservation, loadPlant } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { designJob } from './design.job'

function loudspeakerIdsIn(store: RigStore, { sources, loudspeakerIds }: Ingredients): string[] {
  return loudspeakerIds ?? idsOf(store.get('takes', sources[0].takeId).loudspeakers)
}

export async function loadMeasurements(store: RigStore, ingredients: Ingredients): Promise<Measurements> {
  const { sources, targetId, referenceTakeId } = ingredients
  const ids = loudspeakerIdsIn(store, ingredients)
  const takes = sources.map(({ takeId }) => listingOf(store, takeId))
  const observations = await Promise.all(takes.map((each) => loadObservation(store, each, ids)))
  return {
    observations,
    weights: sources.map(({ weight }) => weight),
    loudspeakers: observations[0].loudspeakers,
    target: targetId ? store.get('curves', targetId).points : undefined,
    reference: referenceTakeId ? await loadPlant(store, referenceTakeId, ids) : undefined,
  }
}

/** The rest of what a stored design was made from, as it was then. */
export function ingredientsOf(design: DesignRecord): Omit<Measurements, 'observations'> {
  const { sources, loudspeakers, usableBands, target, sampleRateHz } = design
  const roles = design.roles ?? firstTwoRoles(loudspeakers.length)
  const limiting = (band?: Band): Band | null => (band && isLimited(band, sampleRateHz) ? band : null)
  return {
    weights: sources.map(({ weight }) => weight),
    loudspeakers: loudspeakers.map(({ name }, index) => ({
      name,
      band: limiting(usableBands?.[index]),
      role: roles[index],
    })),
    target: target?.points,
  }
}

/** Designs from a rig's takes, and keeps the design there. */
export async function createDesign(
  store: RigStore,
  name: string,
  recipe: Recipe,
  options: JobOptions = {},
): Promise<AssessedDesign & { record: DesignRecord; measurements: Measurements }> {
  const measurements = await loadMeasurements(store, recipe)
  const assessed = await runJob(designJob, [measurements, recipe], options)
  const { design, levelFaults } = assessed
  const record = await addDesign(store, { ...usedParts(recipe), ...design, name, levelFaults })
  return { ...assessed, record, measurements }
}

/** The rig's systems that lie within the ingredients' loudspeakers, each as indices into them. */
export function systemsWithin(store: RigStore, ingredients: Ingredients): number[][] {
  const loudspeakerIds = loudspeakerIdsIn(store, ingredients)
  return store.rig.setup.systems
    .map((system) => system.loudspeakerIds.map((id) => loudspeakerIds.indexOf(id)))
    .filter((indices) => !indices.includes(-1))
}
