import type { FilterChoice } from '#shared/api/playback'
import type { Observation } from '#shared/evaluation/observation'
import { bypassFilters } from '#shared/playback/bypass'
import { matchingTake, routingOf } from '#shared/playback/routing'
import { byId } from '#shared/rig/queries'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import type { LoadedDesign } from '#shared/scoring/loaded-design'
import { type FilterSet, requireSignal } from '#shared/signal/paths'
import type { RigStore } from '../../store/rig-store'
import { loadDesign } from '../designs'
import { listingOf, loadObservation } from '../takes'

/** The take on which a system's filters are matched to its bypass, if there is any. */
export async function loadMatchingTake(
  store: RigStore,
  { loudspeakerIds }: System,
  ownTakeId: string | null = null,
): Promise<Observation | undefined> {
  const take = matchingTake(store.rig, ownTakeId, loudspeakerIds)
  return take && loadObservation(store, listingOf(store, take.id), loudspeakerIds)
}

export async function loadBypass(store: RigStore, system: System, sampleRateHz: number): Promise<FilterSet> {
  const loudspeakers = loudspeakersOf(store.rig.setup, system)
  // A pair's responses change neither its roles nor its bands.
  const take = loudspeakers.length > 2 ? await loadMatchingTake(store, system) : undefined
  return bypassFilters(loudspeakers, take, sampleRateHz)
}

/** What the user has chosen to hear, and how it reaches the system's loudspeakers. Bypass gets the rate given. */
export async function loadChoice(
  store: RigStore,
  choice: FilterChoice,
  system: System,
  sampleRateHz: number,
): Promise<{ design: LoadedDesign; routing: number[] }> {
  const { loudspeakerIds } = system
  if (choice.kind === 'design') {
    const routing = routingOf(store.get('designs', choice.id).loudspeakers, loudspeakerIds)
    return { design: await loadDesign(store, choice.id), routing }
  }
  const drivenIds = (choice.kind === 'draft' && choice.loudspeakerIds) || loudspeakerIds
  const driven = drivenIds.map((id) => byId(store.rig.setup.loudspeakers, id, 'loudspeaker'))
  const filters = choice.kind === 'draft' ? choice.filters : await loadBypass(store, system, sampleRateHz)
  requireSignal(filters)
  return { design: { filters }, routing: routingOf(driven, loudspeakerIds) }
}
