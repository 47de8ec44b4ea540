import { type FilterSet, loudspeakerCount } from '../signal/paths'
import type { Bank } from '../tracking/bank'

/** What a sound can be played through: fixed filters, or a bank that follows the head. */
export type Playable = FilterSet | { readonly kind: 'bank'; readonly bank: Bank }

export function formatOf(playable: Playable): {
  readonly sampleRateHz: number
  readonly loudspeakers: number
} {
  return playable.kind === 'bank'
    ? playable.bank
    : { sampleRateHz: playable.sampleRateHz, loudspeakers: loudspeakerCount(playable) }
}
