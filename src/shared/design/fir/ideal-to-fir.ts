import { pairFilters, perPath } from '../../signal/pair'
import type { PairSpectra } from '../../signal/pair-spectra'
import type { FilterSet } from '../../signal/paths'
import { multiply, powerAt } from '../../signal/spectrum'
import { conjugate, highestBin, impulseAt, scaled, times } from '../algebra/bin-algebra'
import { meterFor, type Result } from './measure-filters'
import { fitterFor } from './truncate'
import type { Gram } from '../algebra/gram'
import { type Limited, type Limiter, limiterFor } from './boost-limiter'
import type { DesignNote, ExtraCurve } from '../method'
import { filtersOfInput, joinInputs, perSide } from '../algebra/pairs'
import type { Problem } from '../plants/prepared-plants'
import { type Outside, shaped, shapeOf } from './target-and-crossover'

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

export interface Ideal {
  /** Filters of unlimited length, gain and bandwidth, with no modelling delay. */
  readonly filtersAt: (regularisationDb: number) => PairSpectra
  /** They give the nominal ears zero phase. */
  readonly equalises: boolean
  readonly leaks?: readonly Gram[]
  readonly notes?: readonly DesignNote[]
  readonly extraCurves?: readonly ExtraCurve[]
}

/** One candidate for meeting the boost limit. Rungs go from the most cancellation to the least boost. */
interface Rung {
  readonly filters: () => PairSpectra
  readonly equalises: boolean
  readonly notes: readonly DesignNote[]
}

/**
 * Makes real filters of ideal ones: target curve, band, boost limit, delay and length. The boost limit is met with
 * one regularisation level for the whole band and one gain curve common to the four filters. Both limits are
 * checked on the finished taps, and the design is made again with a lower aim until they hold.
 */
export function realise(problem: Problem, ideal: Ideal, limits: Limits): Result {
  const { outside } = limits
  const shapeDb = shapeOf(problem, outside)
  const fit = fitterFor(problem, ideal.leaks)
  const meter = meterFor(problem)
  const maxLatency = Math.floor(((limits.maxLatencyMs ?? Infinity) * problem.sampleRateHz) / 1000)
  const maxBoostDb = limits.maxBoostDb - BOOST_MARGIN_DB

  for (const rungs of [regularisedRungs(ideal, limits), crossFeedRungs(problem, ideal, limits)]) {
    const climb = climber(rungs, (rung) => limiterFor(problem, rung.filters(), shapeDb))
    let delaySamples = Math.min(modellingDelay(problem), maxLatency)
    let aimDb = maxBoostDb - AIM_BELOW_DB
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const { rung, limited } = climb(aimDb)
      const spectra = shaped(problem, limited, { shapeDb, outside, equalises: rung.equalises, delaySamples })
      const { boostDb, latencySamples, finish } = meter(fit(spectra, delaySamples))
      const [overDb, lateSamples] = [boostDb - maxBoostDb, latencySamples - maxLatency]
      if (overDb <= 0 && lateSamples <= 0) {
        const notes = [...(ideal.notes ?? []), ...rung.notes, ...limitNotes(problem, limited, delaySamples)]
        const curve = { label: 'Gain curve of the boost limit', levelsDb: limited.cutDb }
        return finish(notes, [...(ideal.extraCurves ?? []), curve])
      }
      if (overDb > 0 ? limited.boostDb > aimDb : delaySamples === 0) break
      if (overDb > 0) aimDb = limited.boostDb - overDb - AIM_BELOW_DB * attempt
      if (lateSamples > 0) delaySamples = Math.max(0, delaySamples - lateSamples)
    }
  }
  const message = `No cancelling filters keep to these limits, so these filters pass plain stereo at all frequencies. ${REMEDY}`
  return meter(plainStereo(problem)).finish([{ severity: 'warning', message }], [])
}

/** The further loudspeaker's filters come sooner by its lag, and need their share before them too. */
function modellingDelay({ taps, lagSamples }: Problem): number {
  const lag = Math.min(Math.max(...lagSamples), Math.floor((1 - DELAY_SHARE) * taps))
  return lag + Math.floor(DELAY_SHARE * (taps - lag))
}

/** Returns a function that climbs on from where it last stopped: until the aim is met, then while merit rises. */
function climber(
  rungs: readonly Rung[],
  limiterOf: (rung: Rung) => Limiter,
): (aimDb: number) => { rung: Rung; limited: Limited } {
  const limiters: Limiter[] = []
  const limit = (index: number, aimDb: number): Limited =>
    (limiters[index] ??= limiterOf(rungs[index]))(aimDb)
  let index = 0
  return (aimDb) => {
    let limited = limit(index, aimDb)
    for (; index + 1 < rungs.length; index++) {
      const next = limit(index + 1, aimDb)
      if (limited.boostDb <= aimDb && (next.boostDb > aimDb || next.merit <= limited.merit)) break
      limited = next
    }
    return { rung: rungs[index], limited }
  }
}

function regularisedRungs({ filtersAt, equalises }: Ideal, { regularisationDb }: Limits): Rung[] {
  return [regularisationDb, ...REGULARISATION_LEVELS_DB.filter((db) => db > regularisationDb)].map((db) => {
    const message = `To keep to the boost limit, the regularisation was raised to ${db} dB.`
    const notes = db > regularisationDb ? [{ severity: 'info', message } as const] : []
    return { filters: () => filtersAt(db), equalises, notes }
  })
}

/** Plain direct filters and a share of the cross-feed. At share 0 this is stereo, whose boost is 0 dB. */
function crossFeedRungs({ size, lagSamples }: Problem, ideal: Ideal, limits: Limits): Rung[] {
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

function plainStereo({ sampleRateHz, taps }: Problem): FilterSet {
  const paths = perPath((name) => new Float64Array(taps).fill(name[0] === name[1] ? 1 : 0, 0, 1))
  return pairFilters(sampleRateHz, paths)
}

function limitNotes(problem: Problem, { cutDb }: Limited, delaySamples: number): DesignNote[] {
  const { bins, size, sampleRateHz, lagSamples } = problem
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
