import { pairFilters, perPath } from '../../signal/pair'
import type { PairSpectra } from '../../signal/pair-spectra'
import type { FilterSet } from '../../signal/paths'
import { multiply, powerAt } from '../../signal/spectrum'
import { conjugate, highestBin, impulseAt, scaled, times } from '../algebra/bin-algebra'
import { meterFor, type FinishedFilters } from './measure-filters'
import { truncatorFor } from './truncate'
import type { Gram } from '../algebra/gram'
import { type Limited, type Limiter, limiterFor } from './boost-limiter'
import type { DesignNote, ExtraCurve } from '../method'
import { filtersOfInput, joinInputs, perSide } from '../algebra/pairs'
import type { PreparedPlants } from '../plants/prepared-plants'
import { type Outside, shaped, targetLevelsDb } from './target-and-crossover'

/** The share of the taps that lies before the main peak. */
const DELAY_SHARE = 0.4
/** Covers rounding to float32, and scoring on another grid. */
const BOOST_MARGIN_DB = 0.03
/** Cutting to length adds ripple, so each attempt aims this much lower again. */
const AIM_BELOW_DB = 0.1
const ATTEMPTS = 8
const REGULARISATION_LEVELS_DB = [-32, -26, -22, -18, -15, -12, -9, -6]
const CROSS_FEED_SHARES = [1, 0.8, 0.6, 0.45, 0.3, 0.15, 0]
const CROSS_FEED_REGULARISATION_DB = -12
const NOTABLE_CUT_DB = 1
const REMEDY = 'Raise the boost limit, the latency limit or the filter length.'

export interface Limits {
  readonly regularisationDb: number
  readonly maxBoostDb: number
  readonly maxLatencyMs: number | null
  readonly outside: Outside
}

export interface IdealFilters {
  /** Filters of unlimited length, gain and bandwidth, with no modelling delay. */
  readonly filtersAt: (regularisationDb: number) => PairSpectra
  /** They give the nominal ears zero phase. */
  readonly equalises: boolean
  readonly leaks?: readonly Gram[]
  readonly notes?: readonly DesignNote[]
  readonly extraCurves?: readonly ExtraCurve[]
}

/** One candidate for meeting the boost limit. Candidates go from the most cancellation to the least boost. */
interface Candidate {
  readonly filters: () => PairSpectra
  readonly equalises: boolean
  readonly notes: readonly DesignNote[]
}

/**
 * Makes real filters of ideal ones: target curve, band, boost limit, delay and length. The boost limit is met with
 * one regularisation level for the whole band and one gain curve common to the four filters. Both limits are
 * checked on the finished taps, and the design is made again with a lower aim until they hold.
 */
export function idealToFir(prepared: PreparedPlants, ideal: IdealFilters, limits: Limits): FinishedFilters {
  const { outside } = limits
  const targetDb = targetLevelsDb(prepared, outside)
  const truncate = truncatorFor(prepared, ideal.leaks)
  const meter = meterFor(prepared)
  const maxLatency = Math.floor(((limits.maxLatencyMs ?? Infinity) * prepared.sampleRateHz) / 1000)
  const maxBoostDb = limits.maxBoostDb - BOOST_MARGIN_DB

  for (const candidates of [regularisedCandidates(ideal, limits), crossFeedCandidates(prepared, ideal, limits)]) {
    const search = boostLimitSearch(candidates, (candidate) => limiterFor(prepared, candidate.filters(), targetDb))
    let delaySamples = Math.min(modellingDelay(prepared), maxLatency)
    let aimDb = maxBoostDb - AIM_BELOW_DB
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const { candidate, limited } = search(aimDb)
      const spectra = shaped(prepared, limited, { targetDb, outside, equalises: candidate.equalises, delaySamples })
      const { boostDb, latencySamples, toDesign } = meter(truncate(spectra, delaySamples))
      const [overDb, lateSamples] = [boostDb - maxBoostDb, latencySamples - maxLatency]
      if (overDb <= 0 && lateSamples <= 0) {
        const notes = [...(ideal.notes ?? []), ...candidate.notes, ...limitNotes(prepared, limited, delaySamples)]
        const curve = { label: 'Gain curve of the boost limit', levelsDb: limited.cutDb }
        return toDesign(notes, [...(ideal.extraCurves ?? []), curve])
      }
      if (overDb > 0 ? limited.boostDb > aimDb : delaySamples === 0) break
      if (overDb > 0) aimDb = limited.boostDb - overDb - AIM_BELOW_DB * attempt
      if (lateSamples > 0) delaySamples = Math.max(0, delaySamples - lateSamples)
    }
  }
  const message = `No cancelling filters keep to these limits, so these filters pass plain stereo at all frequencies. ${REMEDY}`
  return meter(plainStereo(prepared)).toDesign([{ severity: 'warning', message }], [])
}

/** The further loudspeaker's filters come sooner by its lag, and need their share before them too. */
function modellingDelay({ taps, lagSamples }: PreparedPlants): number {
  const lag = Math.min(Math.max(...lagSamples), Math.floor((1 - DELAY_SHARE) * taps))
  return lag + Math.floor(DELAY_SHARE * (taps - lag))
}

/** Returns a function that climbs on from where it last stopped: until the aim is met, then while merit rises. */
function boostLimitSearch(
  candidates: readonly Candidate[],
  limiterOf: (candidate: Candidate) => Limiter,
): (aimDb: number) => { candidate: Candidate; limited: Limited } {
  const limiters: Limiter[] = []
  const limit = (index: number, aimDb: number): Limited =>
    (limiters[index] ??= limiterOf(candidates[index]))(aimDb)
  let index = 0
  return (aimDb) => {
    let limited = limit(index, aimDb)
    for (; index + 1 < candidates.length; index++) {
      const next = limit(index + 1, aimDb)
      if (limited.boostDb <= aimDb && (next.boostDb > aimDb || next.merit <= limited.merit)) break
      limited = next
    }
    return { candidate: candidates[index], limited }
  }
}

function regularisedCandidates({ filtersAt, equalises }: IdealFilters, { regularisationDb }: Limits): Candidate[] {
  return [regularisationDb, ...REGULARISATION_LEVELS_DB.filter((db) => db > regularisationDb)].map((db) => {
    const message = `To keep to the boost limit, the regularisation was raised to ${db} dB.`
    const notes = db > regularisationDb ? [{ severity: 'info', message } as const] : []
    return { filters: () => filtersAt(db), equalises, notes }
  })
}

/** Plain direct filters and a share of the cross-feed. At share 0 this is stereo, whose boost is 0 dB. */
function crossFeedCandidates({ size, lagSamples }: PreparedPlants, ideal: IdealFilters, limits: Limits): Candidate[] {
  const filtersWith = (share: number): PairSpectra => {
    const filters = ideal.filtersAt(Math.max(limits.regularisationDb, CROSS_FEED_REGULARISATION_DB))
    return joinInputs(
      perSide((side) => {
        const [direct, cross] = [side, 1 - side].map((speaker) => filtersOfInput(filters, side)[speaker])
        const gains = direct.re.map(
          (_, k) => share / Math.max(powerAt(direct, k), powerAt(cross, k), Number.EPSILON),
        )
        const plain = impulseAt(-lagSamples[side], size)
        const feed = multiply(plain, scaled(multiply(cross, conjugate(direct)), gains))
        return side === 0 ? [plain, feed] : [feed, plain]
      }),
    )
  }
  return CROSS_FEED_SHARES.map((share) => {
    const message =
      `To keep to the limits, the ears are not equalised and ${Math.round(100 * share)} % of the cross-feed is used. ` +
      REMEDY
    return { filters: () => filtersWith(share), equalises: false, notes: [{ severity: 'warning', message }] }
  })
}

function plainStereo({ sampleRateHz, taps }: PreparedPlants): FilterSet {
  const paths = perPath((name) => new Float64Array(taps).fill(name[0] === name[1] ? 1 : 0, 0, 1))
  return pairFilters(sampleRateHz, paths)
}

function limitNotes(prepared: PreparedPlants, { cutDb }: Limited, delaySamples: number): DesignNote[] {
  const { bins, size, sampleRateHz, lagSamples } = prepared
  const notes: DesignNote[] = []
  const deepest = highestBin(times(cutDb, -1), bins)
  if (-cutDb[deepest] > NOTABLE_CUT_DB) {
    const place = `${(-cutDb[deepest]).toFixed(1)} dB, at ${Math.round((deepest * sampleRateHz) / size)} Hz`
    notes.push({
      severity: 'info',
      message: `The boost limit lowers the level at the ears by up to ${place}.`,
    })
  }
  const lag = Math.max(...lagSamples)
  if (lag > delaySamples) {
    const message =
      `One loudspeaker's sound arrives ${((1000 * lag) / sampleRateHz).toFixed(1)} ms after the other's, more than ` +
      'these filters can make up. Raise the latency limit or the filter length.'
    notes.push({ severity: 'warning', message })
  }
  return notes
}
