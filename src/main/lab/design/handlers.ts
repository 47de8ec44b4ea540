import type { designCalls } from '#shared/api/design'
import { usedParts } from '#shared/rig/recipe'
import type { Handlers } from '../handlers'
import { runJob } from '../workers/pool'
import { designJob, longerJob, placesJob, subsetsJob, suggestJob } from './design.job'
import { createDesign, loadMeasurements, loudspeakerIdsIn, systemsWithin } from './recipes'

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

  async 'designs.longer'({ recipe, ...now }, { lab: { store }, signal }) {
    return runJob(
      longerJob,
      { ...now, measurements: await loadMeasurements(store, recipe), choice: recipe },
      { signal },
    )
  },

  'designs.checkPlaces': async ({ ingredients }, { lab, signal }) =>
    runJob(placesJob, await loadMeasurements(lab.store, ingredients), { signal }),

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
}
