import type { FilterChoice } from '#shared/api/playback'
import { routingOf, stereo } from '#shared/playback/routing'
import { byId } from '#shared/rig/queries'
import type { System } from '#shared/rig/setup'
import type { LoadedDesign } from '#shared/scoring/loaded-design'
import { requireSignal } from '#shared/signal/paths'
import type { RigStore } from '../../store/rig-store'
import { loadDesign } from '../designs'

/** What the user has chosen to hear, and how it reaches the system's loudspeakers. Bypass gets the rate given. */
export async function loadChoice(
  store: RigStore,
  choice: FilterChoice,
  { loudspeakerIds }: System,
  sampleRateHz: number,
): Promise<{ design: LoadedDesign; routing: number[] }> {
  if (choice.kind === 'design') {
    const routing = routingOf(store.get('designs', choice.id).loudspeakers, loudspeakerIds)
    return { design: await loadDesign(store, choice.id), routing }
  }
  const drivenIds = (choice.kind === 'draft' && choice.loudspeakerIds) || loudspeakerIds
  const driven = drivenIds.map((id) => byId(store.rig.setup.loudspeakers, id, 'loudspeaker'))
  const filters = choice.kind === 'draft' ? choice.filters : stereo(sampleRateHz, driven.length)
  requireSignal(filters)
  return { design: { filters }, routing: routingOf(driven, loudspeakerIds) }
}
