import type { Pose } from '../geometry'
import { type FilterSet, loudspeakerCount } from '../signal/paths'
import type { Bank } from '../bank/bank'
import { filtersAtPose } from '../bank/mixer'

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

/** The filters that a head at rest gets, by default at the nominal pose. */
export function filtersOf(playable: Playable, pose?: Pose): FilterSet {
  return playable.kind === 'bank'
    ? filtersAtPose(playable.bank, pose ?? playable.bank.grid.nominal)
    : playable
}
