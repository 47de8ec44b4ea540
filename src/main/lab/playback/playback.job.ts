import { readHrirSet } from '#shared/formats/sofa/index'
import type { Prediction } from '#shared/api/playback'
import type { Observation } from '#shared/evaluation/observation'
import { assess } from '#shared/scoring/assessment'
import { type BankOutput, bankResponses } from '#shared/playback/bank-responses'
import { placingRing } from '#shared/playback/placing'
import { levellingGain, type Match, matchToBypass } from '#shared/playback/matching'
import { type FilterSet, type Plant, scalePaths } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'
import { rolesOf } from '#shared/signal/role-proposal'
import { hrirAt, hrirSetAtRate } from '#shared/simulation/hrir'
import type { HrirSet } from '#shared/signal/hrir-set'
import type { Band } from '#shared/signal/spectrum'
import type { Bank } from '#shared/bank/bank'
import { loadKemar } from '../../kemar'
import { defineJob } from '../workers/job'

export const matchFilters = defineJob(
  'playback.match',
  (input: {
    filters: FilterSet
    take?: Observation
    /** The design's own figure stands in where there is no plant. */
    latencySamples: number
    sampleRateHz: number
  }): { filters: FilterSet; match: Match } => {
    const filters = resamplePaths(input.filters, input.sampleRateHz)
    if (input.take) {
      const plant = resamplePaths(input.take.plant, input.sampleRateHz)
      return { filters, match: matchToBypass(filters, plant, rolesOf(input.take)) }
    }
    const delaySamples = Math.round((input.latencySamples * input.sampleRateHz) / input.filters.sampleRateHz)
    return { filters, match: { gainDb: null, delaySamples } }
  },
)

/** A plant's own level depends on amplifier and microphones, and could be anything. */
export const levelPlant = defineJob(
  'playback.plant',
  (input: { plant: Plant; sampleRateHz: number }): Plant => {
    const plant = resamplePaths(input.plant, input.sampleRateHz)
    return scalePaths(plant, levellingGain(plant))
  },
)

export const prepareBank = defineJob(
  'playback.bank',
  ({ bank, output }: { bank: Bank; output: BankOutput }) => bankResponses(bank, output).responses,
)

export const prepareRing = defineJob('playback.ring', placingRing)

export const predictAtEars = defineJob(
  'playback.predict',
  (input: { filters: FilterSet; observation: Observation; band: Band }): Omit<Prediction, 'takeId'> => {
    const { observation, band } = input
    const filters = resamplePaths(input.filters, observation.plant.sampleRateHz)
    const { indices, curves } = assess({ design: { filters }, band, observations: [observation] })
    return { indices: indices[0], curves }
  },
)

const HORIZON_STEP_DEG = 5

/** The horizontal ring of a SOFA file, or of KEMAR, which is all that playback needs of a large set. */
export const readHorizon = defineJob(
  'playback.horizon',
  async ({ bytes, sampleRateHz }: { bytes: Uint8Array | null; sampleRateHz?: number }): Promise<HrirSet> => {
    const set = await (bytes ? readHrirSet(bytes) : loadKemar())
    const directions = Array.from({ length: 360 / HORIZON_STEP_DEG }, (_, index) =>
      hrirAt(set, index * HORIZON_STEP_DEG, 0),
    )
    return hrirSetAtRate({ ...set, directions }, sampleRateHz ?? set.sampleRateHz)
  },
)
