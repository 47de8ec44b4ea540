import type { feedbackCalls } from '#shared/api/feedback'
import { controllerJson, controllerMat } from '#shared/control/controller'
import { shortcomingsOf } from '#shared/control/notes'
import { fileSafeName } from '#shared/formats/file-name'
import { Refusal } from '#shared/refusal'
import { idsOf } from '#shared/rig/loudspeakers'
import { addDesign, loadDesign } from '../designs'
import type { Handlers } from '../handlers'
import { loadPlant } from '../takes'
import { runJob } from '../workers/pool'
import { createFeedbackDesign, loadReport } from './designs'
import { leastSquaresJob } from './feedback.job'

export const feedbackHandlers: Handlers<typeof feedbackCalls> = {
  async 'feedback.design'({ ingredients, ...choice }, { lab, signal, report }) {
    const { record, design } = await createFeedbackDesign(lab.store, ingredients, choice, { signal, report })
    return { id: record.id, shortcomings: shortcomingsOf(design.report) }
  },

  'feedback.report': ({ designId }, { lab }) => loadReport(lab.store, designId),

  async 'feedback.keepLeastSquares'({ designId }, { lab: { store }, signal }) {
    const { name, sources, loudspeakers, systemId } = store.get('designs', designId)
    const { leastSquares: size, band } = await loadReport(store, designId)
    const loudspeakerIds = idsOf(loudspeakers)
    const plant = await loadPlant(store, sources[0].takeId, loudspeakerIds)
    const { filters, settings, resolved, latencySamples } = await runJob(
      leastSquaresJob,
      { plant, band, ...size },
      { signal },
    )
    const design = await addDesign(store, {
      name: `Least squares for ${name}`,
      method: 'least-squares',
      sources: sources.slice(0, 1),
      loudspeakerIds,
      systemId,
      settings,
      resolved,
      band,
      latencySamples,
      filters,
    })
    return design.id
  },

  async 'feedback.export'({ designId, format }, { lab: { store } }) {
    const { name, simulated } = store.get('designs', designId)
    const { controller } = await loadDesign(store, designId)
    if (!controller) throw new Refusal(`"${name}" is a filter set and has no controller.`)
    return {
      name: `${fileSafeName(name, 'controller')}${simulated ? '-simulated' : ''}.${format}`,
      bytes:
        format === 'mat' ? controllerMat(controller) : new TextEncoder().encode(controllerJson(controller)),
    }
  },
}
