import type { verifyCalls } from '#shared/api/verify'
import type { Handlers } from '../handlers'
import { loadHorizon } from '../playback/hrir-sets'
import { mapOnPositions, mapOnSimulator } from './maps'
import { loadScoring, localiseSources, scoreDesign, scoreOverTemperature } from './scores'
import { judgeTakes } from './verdicts'

export const verifyHandlers: Handlers<typeof verifyCalls> = {
  async 'verify.scores'({ ids, band, takeIds, shownIndex }, { lab: { store }, signal, report }) {
    const results = []
    for (const [index, id] of ids.entries()) {
      report({ fraction: index / ids.length, message: `Scoring “${store.get('designs', id).name}”` })
      const request = { ...(await loadScoring(store, id, takeIds)), ...(band && { band }) }
      results.push({ ...(await scoreDesign(request, shownIndex, { signal })), id, takeIds, shownIndex })
    }
    return results
  },

  'verify.verdicts': ({ takeIds }, context) => judgeTakes(context.lab.store, takeIds, context),

  'verify.temperature': ({ designId, takeId }, context) =>
    scoreOverTemperature(context.lab.store, designId, takeId, context),

  async 'verify.localise'({ designId, takeIds, azimuthsDeg, headId }, context) {
    const { store } = context.lab
    const head = await loadHorizon(store, headId, store.get('designs', designId).sampleRateHz, context.signal)
    return localiseSources(await loadScoring(store, designId, takeIds), head, azimuthsDeg, context)
  },

  'maps.measured': async ({ designId, takeIds }, context) =>
    mapOnPositions(await loadScoring(context.lab.store, designId, takeIds), context),

  'maps.simulated': (request, context) => mapOnSimulator(context.lab.store, request, context),
}
