import type { FilterChoice, Mix } from '#shared/api/playback'
import type { Bank } from '#shared/bank/bank'
import type { Choice } from '#shared/convolver/convolver'
import { type Match, matched } from '#shared/playback/matching'
import { placed, placingGain } from '#shared/playback/placing'
import { routed, stereo } from '#shared/playback/routing'
import type { Tracking } from '#shared/playback/steering'
import { Refusal } from '#shared/refusal'
import type { System } from '#shared/rig/setup'
import { dbToGain } from '#shared/signal/decibels'
import { type FilterSet, lengthOf, type Plant, scalePaths } from '#shared/signal/paths'
import type { RigStore } from '../../store/rig-store'
import { loadPlant } from '../takes'
import { runJob } from '../workers/pool'
import { loadChoice, loadMatchingTake } from './choices'
import { loadHorizon, loadRing } from './hrir-sets'
import { levelPlant, matchFilters, prepareBank } from './playback.job'

interface Matched {
  readonly bank?: Bank
  readonly routing: readonly number[]
  /** These are routed and at the playback rate. Those of a bank are for its nominal pose. */
  readonly filters: FilterSet
  readonly match: Match
}

/** Turns what the user has chosen into the chain's responses, at the playback rate. */
export interface Stages {
  head(aim: Mix['aim']): Promise<{ head: Choice; azimuthDeg?: number }>
  filters(
    choice: FilterChoice,
  ): Promise<{ filters: Choice; matchGainDb: number | null; commonDelayMs: number }>
  plant(takeId: string | null): Promise<Plant>
  /** From then on, this bank and sources placed with this head follow the pose. */
  follow(bankId: string, hrirSetId: string | null): Promise<Pick<Tracking, 'grid' | 'gain' | 'responses'>>
}

function remembered<Key, Value>(make: (key: Key) => Promise<Value>): (key: Key) => Promise<Value> {
  const values = new Map<Key, Value>()
  return async (key) => {
    const value = values.get(key) ?? (await make(key))
    values.set(key, value)
    return value
  }
}

export function createStages(
  store: RigStore,
  system: System,
  sampleRateHz: number,
  signal: AbortSignal,
): Stages {
  const { loudspeakerIds } = system
  let followed: { readonly bankId: string; readonly hrirSetId: string | null } | undefined
  // This is enough for every design on offer from the start, so that no switch moves the sound in time.
  let commonDelaySamples = store.rig.designs
    .filter((each) => each.systemId === system.id)
    .reduce(
      (most, each) => Math.max(most, Math.ceil((each.latencySamples * sampleRateHz) / each.sampleRateHz)),
      0,
    )

  async function matchChoice(
    choice: FilterChoice,
    ownTakeId: string | null,
    latencySamples = 0,
  ): Promise<Matched> {
    const { design, routing } = await loadChoice(store, choice, system, sampleRateHz)
    const { bank } = design
    const filters = routed(design.filters, routing)
    const result =
      choice.kind === 'bypass'
        ? { filters, match: { gainDb: 0, delaySamples: lengthOf(filters) >> 1 } }
        : await runJob(
            matchFilters,
            { filters, take: await loadMatchingTake(store, system, ownTakeId), latencySamples, sampleRateHz },
            { signal },
          )
    commonDelaySamples = Math.max(commonDelaySamples, result.match.delaySamples)
    return { bank, routing, ...result }
  }
  const stored = remembered((id: string) => {
    const { sources, latencySamples } = store.get('designs', id)
    return matchChoice({ kind: 'design', id }, sources[0].takeId, latencySamples)
  })
  const horizon = remembered(async (id: string | null) => {
    const set = await loadHorizon(store, id, sampleRateHz, signal)
    return { set, gain: placingGain(set) }
  })

  return {
    async head(aim) {
      if (aim.kind === 'ears')
        return { head: stereo(sampleRateHz, 2, [Number(aim.ears !== 'right'), Number(aim.ears !== 'left')]) }
      if (aim.hrirSetId === followed?.hrirSetId) return { head: 'grid', azimuthDeg: aim.azimuthDeg }
      const { set, gain } = await horizon(aim.hrirSetId)
      return { head: scalePaths(placed(set, aim.azimuthDeg), gain) }
    },
    async filters(choice) {
      const { filters, match } = await (choice.kind === 'design'
        ? stored(choice.id)
        : matchChoice(choice, choice.kind === 'draft' ? choice.takeId : null))
      const isFollowed = choice.kind === 'design' && choice.id === followed?.bankId
      return {
        filters: isFollowed ? 'grid' : matched(filters, match, commonDelaySamples),
        matchGainDb: match.gainDb,
        commonDelayMs: (1000 * commonDelaySamples) / sampleRateHz,
      }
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
    async follow(bankId, hrirSetId) {
      const { bank, routing, match } = await stored(bankId)
      if (!bank) throw new Refusal('Only a bank can follow the head.')
      const output = { sampleRateHz, routing, delaySamples: commonDelaySamples - match.delaySamples }
      const responses = {
        head: await loadRing(store, hrirSetId, sampleRateHz, signal),
        filters: await runJob(prepareBank, { bank, output }, { signal }),
      }
      followed = { bankId, hrirSetId }
      return { grid: bank.grid, gain: dbToGain(match.gainDb ?? 0), responses }
    },
  }
}
