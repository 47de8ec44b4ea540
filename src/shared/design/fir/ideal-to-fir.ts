import { Refusal } from '../../refusal'
import { remembered } from '../../remembered'
import { type FilterSet, pathMatrix, scalePaths } from '../../signal/paths'
import { stereoGain } from '../../signal/roles'
import { highestBin, times } from '../../signal/spectrum'
import type { DesignNote, FinishedFilters } from '../method'
import type { PreparedPlants } from '../plants/prepared-plants'
import { isLimited } from '../plants/usable-bands'
import { boostLimitSearches, type Candidate, candidateNotes, filtersOf, REMEDY } from './boost-limit-search'
import { type Limited, limiterFor } from './boost-limiter'
import { retryUntilWithin } from './boost-retry'
import type { IdealFilters } from './ideal-filters'
import { meterFor } from './measure-filters'
import {
  type Crossover,
  crossoverOf,
  type Outside,
  targetGains,
  throughCrossover,
} from './target-and-crossover'
import { truncatorFor } from './truncate'

/** A room's inverse rings for longer after its peak than before it, so this share of the taps lies before. */
const DELAY_SHARE = 0.4
/** This margin covers rounding to float32, and scoring on another grid. */
const BOOST_MARGIN_DB = 0.03
/** A smaller dip in the ears' level is not heard, and gets no note. */
const NOTABLE_CUT_DB = 1

export interface Limits {
  readonly regularisationDb: number
  readonly maxBoostDb: number
  readonly maxLatencyMs: number | null
  readonly outside: Outside
  /** The modelling delay, where a method fixes it. The latency limit may shorten it. */
  readonly modellingDelaySamples?: number
}

/** All that was chosen to meet the limits, so that the other filter sets of a bank can be made alike. */
export interface FirChoices {
  readonly candidate: Candidate
  readonly crossover: Crossover
  /** The gain that brought the taps to equal loudness. */
  readonly loudnessGain: number
}

/** Makes real filters of ideal ones: target curve, band, boost limit, delay and length. */
export function idealToFir(prepared: PreparedPlants, ideal: IdealFilters, limits: Limits): FinishedFilters {
  return chooseFir(prepared, ideal, limits).finished
}

/**
 * The boost limit is met with one regularisation level for the whole band and one gain curve common to all filters.
 * Both limits are checked on the finished taps, and the design is made again with a lower aim until they hold. The
 * choices are null if nothing but plain stereo keeps to them.
 */
export function chooseFir(
  prepared: PreparedPlants,
  ideal: IdealFilters,
  limits: Limits,
): { finished: FinishedFilters; choices: FirChoices | null } {
  const { outside, maxLatencyMs } = limits
  const shaped = remembered((candidate: Candidate) => {
    const filters = filtersOf(prepared, ideal, candidate)
    const gains = targetGains(prepared, filters, outside)
    const equalises = ideal.equalises && candidate.crossFeedShare === null
    return { filters, ...gains, outside, equalises, limiter: limiterFor(prepared, filters, gains.targetDb) }
  })
  const truncate = truncatorFor(prepared, ideal)
  const meter = meterFor(prepared)
  const maxLatency = Math.floor(((maxLatencyMs ?? Infinity) * prepared.sampleRateHz) / 1000)
  // The filters of a loudspeaker that is nearer than the leaders peak later than theirs.
  const longestDelay = Math.max(0, maxLatency + Math.min(...prepared.lagSamples))
  const maxBoostDb = limits.maxBoostDb - BOOST_MARGIN_DB

  for (const search of boostLimitSearches(limits.regularisationDb, (each) => shaped(each).limiter)) {
    let delaySamples = Math.min(limits.modellingDelaySamples ?? modellingDelay(prepared), longestDelay)
    const made = retryUntilWithin(maxBoostDb, (aimDb) => {
      const { candidate, limited } = search(aimDb)
      const shaping = { ...shaped(candidate), delaySamples }
      const crossover = crossoverOf(prepared, limited, shaping)
      const metered = meter(truncate(throughCrossover(prepared, shaping.filters, crossover), delaySamples))
      const lateSamples = Math.max(0, metered.latencySamples - maxLatency)
      const mustRepeat = lateSamples > 0 && delaySamples > 0
      delaySamples = Math.max(0, delaySamples - lateSamples)
      const overDb = metered.boostDb - maxBoostDb
      return { ...metered, candidate, limited, crossover, expectedDb: limited.boostDb, overDb, mustRepeat }
    })
    if (made.overDb > 0 || made.latencySamples > maxLatency) continue
    const { candidate, limited, crossover, loudnessGain } = made
    const notes = [
      ...(ideal.notes ?? []),
      ...candidateNotes(candidate, limits.regularisationDb),
      ...limitNotes(prepared, limited, delaySamples),
    ]
    const curve = { label: 'Gain curve of the boost limit', levelsDb: limited.cutDb }
    const finished = made.toDesign(notes, [...(ideal.extraCurves ?? []), curve])
    const resolved = { regularisationDb: candidate.regularisationDb, maxLatencyMs }
    return { finished: { ...finished, resolved }, choices: { candidate, crossover, loudnessGain } }
  }
  const message = `No cancelling filters keep to these limits, so these filters pass plain stereo at all frequencies. ${REMEDY}`
  const finished = meter(plainStereo(prepared)).toDesign([{ severity: 'warning', message }], [])
  return { finished, choices: null }
}

/** Makes real filters with the regularisation, gain and delay that were chosen for others. It checks no limit. */
export function firLike(prepared: PreparedPlants, ideal: IdealFilters, choices: FirChoices): FilterSet {
  const { candidate, crossover, loudnessGain } = choices
  const spectra = throughCrossover(prepared, filtersOf(prepared, ideal, candidate), crossover)
  return scalePaths(truncatorFor(prepared, ideal)(spectra, crossover.delaySamples), loudnessGain)
}

/** The furthest loudspeaker's filters come sooner by its lag, and need their share before them too. */
function modellingDelay({ taps, lagSamples }: PreparedPlants): number {
  const lag = Math.min(Math.max(...lagSamples), Math.floor((1 - DELAY_SHARE) * taps))
  return lag + Math.floor(DELAY_SHARE * Math.max(0, taps - lag + Math.min(...lagSamples)))
}

function plainStereo({ sampleRateHz, taps, roles, usableBands }: PreparedPlants): FilterSet {
  // Keeping a driver within its band takes latency, which these limits may not allow.
  if (roles.some((role, speaker) => role !== 'neither' && isLimited(usableBands[speaker], sampleRateHz)))
    throw new Refusal(`No filters keep to these limits and to the loudspeakers’ bands. ${REMEDY}`)
  const paths = pathMatrix(2, roles.length, (side, speaker) =>
    new Float64Array(taps).fill(stereoGain(roles[speaker], side), 0, 1),
  )
  return { kind: 'filters', sampleRateHz, paths }
}

function limitNotes(prepared: PreparedPlants, { cutDb }: Limited, delaySamples: number): DesignNote[] {
  const { bins, frequenciesHz, sampleRateHz, lagSamples } = prepared
  const notes: DesignNote[] = []
  const deepest = highestBin(times(cutDb, -1), bins)
  if (-cutDb[deepest] > NOTABLE_CUT_DB) {
    const message = `The boost limit lowers the level at the ears by up to ${(-cutDb[deepest]).toFixed(1)} dB, at ${Math.round(frequenciesHz[deepest])} Hz.`
    notes.push({ severity: 'info', message })
  }
  const lag = Math.max(...lagSamples)
  if (lag > delaySamples) {
    const message =
      `One loudspeaker's sound arrives ${((1000 * lag) / sampleRateHz).toFixed(1)} ms after another's, more than ` +
      'these filters can make up. Raise the latency limit or the filter length.'
    notes.push({ severity: 'warning', message })
  }
  return notes
}
