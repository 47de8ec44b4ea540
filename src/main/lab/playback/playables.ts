import type { FilterChoice } from '#shared/api/playback'
import type { Playable } from '#shared/playback/playable'
import { routingOf, stereo } from '#shared/playback/routing'
import { isBank } from '#shared/rig/banks'
import { byId } from '#shared/rig/queries'
import type { System } from '#shared/rig/setup'
import { requireSignal } from '#shared/signal/paths'
import type { Bank } from '#shared/bank/bank'
import type { RigStore } from '../../store/rig-store'
import { loadBank } from '../bank/stored'
import { loadFilters } from '../designs'

/** A bank never changes. Reading one again as the head moves would hold up the tracker's packets. */
let latest: { readonly folder: string; readonly bank: Bank } | undefined

export async function loadPlayable(store: RigStore, designId: string): Promise<Playable> {
  if (!isBank(store.get('designs', designId))) return loadFilters(store, designId)
  const folder = store.pathOf('designs', designId)
  const bank = latest?.folder === folder ? latest.bank : await loadBank(store, designId)
  latest = { folder, bank }
  return { kind: 'bank', bank }
}

/** What the user has chosen to hear, and how it reaches the system's loudspeakers. Bypass gets the rate given. */
export async function loadChoice(
  store: RigStore,
  choice: FilterChoice,
  { loudspeakerIds }: System,
  sampleRateHz: number,
): Promise<{ playable: Playable; routing: number[] }> {
  if (choice.kind === 'design') {
    const routing = routingOf(store.get('designs', choice.id).loudspeakers, loudspeakerIds)
    return { playable: await loadPlayable(store, choice.id), routing }
  }
  const drivenIds = (choice.kind === 'draft' && choice.loudspeakerIds) || loudspeakerIds
  const driven = drivenIds.map((id) => byId(store.rig.setup.loudspeakers, id, 'loudspeaker'))
  const playable = choice.kind === 'draft' ? choice.filters : stereo(sampleRateHz, driven.length)
  requireSignal(playable)
  return { playable, routing: routingOf(driven, loudspeakerIds) }
}
