import type { verifyCalls } from '#shared/api/verify'
import type { Handlers } from '../handlers'
import { loadHorizon } from '../playback/hrir-sets'
import { runJob } from '../workers/pool'
import { objectionsTo } from './concerns'
import { mapOnSimulator } from './maps'
import { loadScoring, scoreOverTemperature, seatedOfDesign } from './scores'
import { judgeTake } from './verdicts'
import { localiseJob, measuredMapJob, placementJob, scoresJob } from './verify.job'

export const verifyHandlers: Handlers<typeof verifyCalls> = {
  async 'verify.scores'({ ids, band, seat, takeIds, shownIndex }, { lab: { store }, signal, report }) {
    const results = []
    for (const [index, id] of ids.entries()) {
      report({ fraction: index / ids.length, message: `Scoring “${store.get('designs', id).name}”` })
      const request = { ...(await loadScoring(store, id, takeIds, { band, seat })), shownIndex }
      results.push({ ...(await runJob(scoresJob, request, { signal })), id, takeIds, shownIndex })
    }
    return results
  },

  'verify.seated': ({ designId, restingAt }, { lab: { store }, signal }) =>
    seatedOfDesign(store, store.get('designs', designId), { signal }, restingAt),

  // One after another, so that many takes start no crowd of workers.
  async 'verify.verdicts'({ takeIds }, context) {
    const verifications = []
    for (const id of takeIds) verifications.push(await judgeTake(context.lab.store, id, context))
    return verifications
  },

  async 'verify.objections'({ ids }, { lab, signal }) {
    const objections: Record<string, string[]> = {}
    for (const id of ids)
      objections[id] = await objectionsTo(lab.store, lab.store.get('designs', id), { signal })
    return objections
  },

  'verify.temperature': ({ designId, takeId }, context) =>
    scoreOverTemperature(context.lab.store, designId, takeId, context),

  async 'verify.localise'({ designId, takeIds, azimuthsDeg, headId }, context) {
    const { store } = context.lab
    const head = await loadHorizon(store, headId, store.get('designs', designId).sampleRateHz, context.signal)
    const scoring = await loadScoring(store, designId, takeIds)
    return runJob(localiseJob, { ...scoring, head, azimuthsDeg }, context)
  },

  'maps.measured': async ({ designId, takeIds }, context) =>
    runJob(measuredMapJob, await loadScoring(context.lab.store, designId, takeIds), context),

  'maps.simulated': (request, context) => mapOnSimulator(context.lab.store, request, context),

  'simulation.preview': ({ scene }, context) => runJob(placementJob, scene, context),
}
