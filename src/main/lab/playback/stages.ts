import type { Mix, PlayRequest } from '#shared/api/playback'
import { levellingGain, type Match, matched } from '#shared/playback/matching'
import { matchingTake, routed, routingOf, stereo } from '#shared/playback/routing'
import { Refusal } from '#shared/refusal'
import { byId } from '#shared/rig/queries'
import { pairFilters } from '#shared/signal/pair'
import { type FilterSet, type Plant, requireSignal, scalePaths } from '#shared/signal/paths'
import { hrirAt } from '#shared/simulation/hrir'
import type { HrirSet } from '#shared/signal/hrir-set'
import type { RigStore } from '../../store/rig-store'
import { loadFilters } from '../designs'
import { loadPlant } from '../takes'
import { runJob } from '../workers/pool'
import { loadHorizon } from './hrir-sets'
import { levelPlant, matchFilters } from './playback.job'

interface Matched {
  readonly filters: FilterSet
  readonly match: Match
}

/** Turns what the user has chosen into the chain's responses, at the playback rate. */
export interface Stages {
  head(aim: Mix['aim']): Promise<FilterSet>
  filters(
    choice: Mix['filters'],
  ): Promise<{ paths: FilterSet; matchGainDb: number | null; commonDelayMs: number }>
  plant(takeId: string | null): Promise<Plant>
}

function remembered<Key, Value>(make: (key: Key) => Promise<Value>): (key: Key) => Promise<Value> {
  const values = new Map<Key, Value>()
  return async (key) => {
    const value = values.get(key) ?? (await make(key))
    values.set(key, value)
    return value
  }
}

/** The mean of both channels, heard from one direction. */
function placed(set: HrirSet, azimuthDeg: number): FilterSet {
  const { left, right } = hrirAt(set, azimuthDeg, 0)
  return pairFilters(set.sampleRateHz, { LL: left, LR: right, RL: left, RR: right })
}

export function createStages(
  store: RigStore,
  { systemId }: PlayRequest,
  sampleRateHz: number,
  signal: AbortSignal,
): Stages {
  const { setup } = store.rig
  const system = byId(setup.systems, systemId, 'system')
  const { loudspeakerIds } = system
  async function match(filters: FilterSet, ownTakeId: string, latencySamples: number): Promise<Matched> {
    requireSignal(filters)
    const take = matchingTake(store.rig, ownTakeId, loudspeakerIds)
    const plant = take && (await loadPlant(store, take.id, loudspeakerIds))
    return runJob(matchFilters, { filters, plant, latencySamples, sampleRateHz }, { signal })
  }
  const design = remembered(async (id: string) => {
    const { loudspeakers, sources, latencySamples } = store.get('designs', id)
    const filters = routed(await loadFilters(store, id), routingOf(loudspeakers, loudspeakerIds))
    return match(filters, sources[0].takeId, latencySamples)
  })
  function draft(choice: Extract<Mix['filters'], { kind: 'draft' }>): Promise<Matched> {
    const driven = (choice.loudspeakerIds ?? loudspeakerIds).map((id) =>
      byId(setup.loudspeakers, id, 'loudspeaker'),
    )
    return match(routed(choice.filters, routingOf(driven, loudspeakerIds)), choice.takeId, 0)
  }
  const head = remembered(async (id: string | null) => {
    const set = await loadHorizon(store, id, sampleRateHz, signal)
    // Each ear gets both channels, which doubles the power that the levelling gain counts on.
    return { set, gain: Math.SQRT1_2 * levellingGain(placed(set, 0)) }
  })
  // Enough for every design on offer from the start, so that no switch moves the sound in time.
  let commonDelaySamples = store.rig.designs
    .filter((each) => each.systemId === systemId)
    .reduce(
      (most, each) => Math.max(most, Math.ceil((each.latencySamples * sampleRateHz) / each.sampleRateHz)),
      0,
    )

  return {
    async head(aim) {
      if (aim.kind === 'ears')
        return stereo(sampleRateHz, 2, [Number(aim.ears !== 'right'), Number(aim.ears !== 'left')])
      const { set, gain } = await head(aim.hrirSetId)
      return scalePaths(placed(set, aim.azimuthDeg), gain)
    },
    async filters(choice) {
      const chosen =
        choice.kind === 'bypass'
          ? { filters: stereo(sampleRateHz, loudspeakerIds.length), match: { gainDb: 0, delaySamples: 0 } }
          : await (choice.kind === 'design' ? design(choice.id) : draft(choice))
      const delaySamples = Math.max(commonDelaySamples, chosen.match.delaySamples)
      const paths = matched(chosen.filters, chosen.match, delaySamples)
      commonDelaySamples = delaySamples
      return { paths, matchGainDb: chosen.match.gainDb, commonDelayMs: (1000 * delaySamples) / sampleRateHz }
    },
    plant: remembered(async (takeId) => {
      if (takeId === null)
        throw new Refusal('The headphone preview needs a measured position. Measure or import one.')
      return runJob(
        levelPlant,
        { plant: await loadPlant(store, takeId, loudspeakerIds), sampleRateHz },
        { signal },
      )
    }),
  }
}
