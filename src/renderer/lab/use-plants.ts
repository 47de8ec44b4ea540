import { shallowReactive, watch } from 'vue'
import { messageOf } from '#shared/refusal'
import type { Plant } from '#shared/signal/paths'
import { call } from './client'

export interface Plants {
  /** By take id. A plant is missing while it loads, and if its file is damaged. */
  readonly loaded: ReadonlyMap<string, Plant>
  readonly errors: ReadonlyMap<string, string>
}

/**
 * The plants of the takes that a view shows, and no others, so that a large rig costs no memory. With
 * `loudspeakerIds` they hold the paths of those loudspeakers alone.
 */
export function usePlants(
  takeIds: () => readonly string[],
  loudspeakerIds?: () => readonly string[],
): Plants {
  const loaded = shallowReactive(new Map<string, Plant>())
  const errors = shallowReactive(new Map<string, string>())
  const choice = (): string => loudspeakerIds?.().join() ?? ''
  watch(
    () => ({ ids: takeIds(), chosen: choice() }),
    ({ ids, chosen }, before) => {
      const kept = before?.chosen === chosen ? before.ids.filter((id) => ids.includes(id)) : []
      for (const map of [loaded, errors]) for (const id of map.keys()) if (!kept.includes(id)) map.delete(id)
      for (const id of ids.filter((added) => !kept.includes(added))) {
        const isWanted = (): boolean => takeIds().includes(id) && choice() === chosen
        call('takes.plant', { id, loudspeakerIds: loudspeakerIds?.() }).then(
          (plant) => isWanted() && loaded.set(id, plant),
          (error: unknown) => isWanted() && errors.set(id, messageOf(error)),
        )
      }
    },
    { immediate: true },
  )
  return { loaded, errors }
}
