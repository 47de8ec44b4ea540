import type { Playable } from '#shared/playback/playable'
import type { RigStore } from '../../store/rig-store'
import { loadFilters } from '../designs'

export function loadPlayable(store: RigStore, designId: string): Promise<Playable> {
  return loadFilters(store, designId)
}
