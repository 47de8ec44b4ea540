import type { designCalls } from '#shared/api/design'
import { usedParts } from '#shared/rig/recipe'
import { createBank, exportBank, loadBankReport, scoreStoredBank } from '../bank/banks'
import type { Handlers } from '../handlers'
import { runJob } from '../workers/pool'
import { designJob, longerJob, placesJob, subsetsJob, suggestJob } from './design.job'
import { createDesign, loadMeasurements, systemsWithin } from './recipes'

export const designHandlers: Handlers<typeof designCalls> = {
  async 'designs.preview'({ recipe, shownIndex }, { lab: { store }, signal }) {
    const measurements = await loadMeasurements(store, recipe)
    const preview = await runJob(designJob, [measurements, recipe, shownIndex], { signal })
    const takeIds = recipe.sources.map(({ takeId }) => takeId)
    return { ...preview, recipe: usedParts(recipe), takeIds, shownIndex }
  },

  async 'designs.longer'({ recipe, ...now }, { lab: { store }, signal }) {
    const measurements = await loadMeasurements(store, recipe)
    return runJob(longerJob, { ...now, measurements, choice: recipe }, { signal })
  },

  'designs.checkPlaces': async ({ ingredients }, { lab, signal }) =>
    runJob(placesJob, await loadMeasurements(lab.store, ingredients), { signal }),

  'designs.create': async ({ name, recipe }, { lab, signal }) =>
    (await createDesign(lab.store, name, recipe, { signal })).record.id,

  'designs.suggest': async ({ ingredients, settings }, context) =>
    runJob(suggestJob, [await loadMeasurements(context.lab.store, ingredients), settings], context),

  async 'designs.subsets'({ recipe }, context) {
    const { store } = context.lab
    const measurements = await loadMeasurements(store, recipe)
    return runJob(subsetsJob, [measurements, recipe, systemsWithin(store, recipe)], context)
  },

  'designs.rename': ({ id, name }, { lab }) => lab.store.patch('designs', id, { name }),

  'banks.create': async (request, context) =>
    (await createBank(context.lab.store, request, context)).record.id,
  'banks.report': ({ id }, { lab }) => loadBankReport(lab.store, id),
  'banks.score': (request, context) => scoreStoredBank(context.lab.store, request, context),
  'banks.export': ({ id }, { lab }) => exportBank(lab.store, id),
}
