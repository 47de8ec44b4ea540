import type { designCalls } from '#shared/api/design'
import { idsOf } from '#shared/rig/loudspeakers'
import { usedParts } from '#shared/rig/recipe'
import { loadCompensator } from '../designs'
import type { Handlers } from '../handlers'
import { runJob } from '../workers/pool'
import { assessJob, designJob, subsetsJob, suggestJob } from './design.job'
import { createDesign, loadMeasurements, loadPlacedPlants, loudspeakerIdsIn, systemsWithin } from './recipes'

export const designHandlers: Handlers<typeof designCalls> = {
  async 'designs.preview'({ recipe, shownIndex }, { lab: { store }, signal }) {
    const { method, settings, sources } = recipe
    const input = {
      measurements: await loadMeasurements(store, recipe),
      choice: { method, settings },
      shownIndex,
    }
    const preview = await runJob(designJob, input, { signal })
    return { ...preview, recipe: usedParts(recipe), takeIds: sources.map(({ takeId }) => takeId), shownIndex }
  },

  'designs.create': async ({ name, recipe }, { lab, signal }) =>
    (await createDesign(lab.store, name, recipe, { signal })).record.id,

  async 'designs.suggest'({ ingredients, settings }, { lab: { store }, signal, report }) {
    const measurements = await loadMeasurements(store, ingredients)
    return runJob(suggestJob, { measurements, settings }, { signal, report })
  },

  async 'designs.subsets'({ recipe }, { lab: { store }, signal, report }) {
    const { method, settings } = recipe
    const measurements = await loadMeasurements(store, recipe)
    const further = systemsWithin(store, loudspeakerIdsIn(store, recipe))
    return runJob(subsetsJob, { measurements, choice: { method, settings }, further }, { signal, report })
  },

  'designs.rename': ({ id, name }, { lab }) =>
    lab.store.update('designs', id, (design) => ({ ...design, name })),

  async 'designs.assess'({ ids, band, takeIds, shownIndex }, { lab: { store }, signal, report }) {
    const results = []
    for (const [index, id] of ids.entries()) {
      const design = store.get('designs', id)
      report({ fraction: index / ids.length, message: `Scoring “${design.name}”` })
      const input = {
        compensator: await loadCompensator(store, id),
        band: band ?? design.band,
        positions: await loadPlacedPlants(store, takeIds, idsOf(design.loudspeakers)),
        shownIndex,
      }
      results.push({ ...(await runJob(assessJob, input, { signal })), id, takeIds, shownIndex })
    }
    return results
  },
}
