import type { playbackCalls } from '#shared/api/playback'
import { defaultBand } from '#shared/evaluation/indices'
import { fileSafeName } from '#shared/formats/file-name'
import { filtersAt } from '#shared/scoring/loaded-design'
import { routed } from '#shared/playback/routing'
import { byId } from '#shared/rig/queries'
import { requireQuiet } from '../../audio/turns'
import { loadDesign } from '../designs'
import type { Handlers } from '../handlers'
import { renderBytes } from '../render/render-bytes'
import { listingOf, loadObservation } from '../takes'
import { runJob } from '../workers/pool'
import { loadChoice } from './choices'
import { addHrirSet } from './hrir-sets'
import { predictAtEars } from './playback.job'
import { type Listening, startListening } from './listening'
import { loadPart } from './loaded-file'

// A process has one sound at a time, and so one player.
let player: Listening | undefined

export const playbackHandlers: Handlers<typeof playbackCalls> = {
  'playback.load': ({ file, part }) => loadPart(file, part ?? { offset: 0, isLast: true }, player?.done),

  'hrirSets.add': ({ file }, { lab, signal }) => addHrirSet(lab.store, file, signal),

  async 'playback.play'(request, context) {
    requireQuiet()
    const own = (player = startListening(request, context))
    await own.done.finally(() => {
      if (player === own) player = undefined
    })
  },

  'playback.change': (change) => player?.change(change),

  async 'playback.predict'({ systemId, choice, takeId, band }, { lab: { store }, signal }) {
    const system = byId(store.rig.setup.systems, systemId, 'system')
    const observation = await loadObservation(store, listingOf(store, takeId), system.loudspeakerIds)
    const { sampleRateHz } = observation.plant
    const { design, routing } = await loadChoice(store, choice, system, sampleRateHz)
    const filters = routed(filtersAt(design, observation.pose), routing)
    const scored = { filters, observation, band: band ?? defaultBand(sampleRateHz) }
    return { takeId, ...(await runJob(predictAtEars, scored, { signal })) }
  },

  async 'playback.render'({ file, designId, track, gainDb }, { lab, signal, report }) {
    const design = await loadDesign(lab.store, designId)
    const { bytes, ...rendered } = await renderBytes(file, { design, track, gainDb }, { signal, report })
    const name = `${fileSafeName(`${file.name.replace(/\.\w+$/, '')} ${lab.store.get('designs', designId).name}`, 'rendered')}.wav`
    return { ...rendered, file: { name, bytes } }
  },
}
