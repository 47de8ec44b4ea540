import { dbToGain } from '../../signal/decibels'
import type { PathSpectra } from '../../signal/path-spectra'
import { mapMatrix } from '../../signal/paths'
import { stereoGain } from '../../signal/roles'
import { conjugate, multiply, powerAt, scaled } from '../../signal/spectrum'
import type { DesignNote } from '../method'
import type { PreparedPlants } from '../plants/prepared-plants'
import type { Limited, Limiter } from './boost-limiter'
import type { IdealFilters } from './ideal-filters'
import { againstStereo, plainFilters } from './plain-stereo'

/** The steps are wide where regularisation changes little, and end where it would swamp the plant itself. */
const REGULARISATION_LEVELS_DB = [-32, -26, -22, -18, -15, -12, -9, -6]
/** Each step lowers the boost of plain cross-feed by about 1 dB. */
const CROSS_FEED_SHARES = [1, 0.8, 0.6, 0.45, 0.3, 0.15, 0]
/** Filters that are this well regularised have no narrow peaks for the cross-feed to inherit. */
const CROSS_FEED_REGULARISATION_DB = -12

export const REMEDY = 'Raise the boost limit, the latency limit or the filter length.'

/** One way to meet the boost limit. A list of them runs from the most cancellation to the least boost. */
export interface Candidate {
  readonly regularisationDb: number
  /** Null for the ideal filters themselves. Otherwise the ears are not equalised, and this share of the cross-feed plays. */
  readonly crossFeedShare: number | null
}

type Search = (aimDb: number) => { candidate: Candidate; limited: Limited }

/** One search among the candidates that keep the ideal filters, and one among those to fall back on. */
export function boostLimitSearches(leastDb: number, limiterOf: (candidate: Candidate) => Limiter): Search[] {
  const levelsDb = [leastDb, ...REGULARISATION_LEVELS_DB.filter((db) => db > leastDb)]
  const fallbackDb = Math.max(leastDb, CROSS_FEED_REGULARISATION_DB)
  const ideal = levelsDb.map((regularisationDb) => ({ regularisationDb, crossFeedShare: null }))
  const fallbacks = CROSS_FEED_SHARES.map((share) => ({
    regularisationDb: fallbackDb,
    crossFeedShare: share,
  }))
  return [ideal, fallbacks].map((candidates) => searchAmong(candidates, limiterOf))
}

/** Returns a search that goes on from where it last stopped: until the aim is met, and then while merit rises. */
function searchAmong(candidates: readonly Candidate[], limiterOf: (candidate: Candidate) => Limiter): Search {
  let index = 0
  return (aimDb) => {
    let limited = limiterOf(candidates[index])(aimDb)
    for (; index + 1 < candidates.length; index++) {
      const next = limiterOf(candidates[index + 1])(aimDb)
      if (limited.boostDb <= aimDb && (next.boostDb > aimDb || next.merit <= limited.merit)) break
      limited = next
    }
    return { candidate: candidates[index], limited }
  }
}

/** With a share of the cross-feed the direct filters are plain, so at share 0 this is stereo, whose boost is 0 dB. */
export function filtersOf(
  prepared: PreparedPlants,
  ideal: IdealFilters,
  { regularisationDb, crossFeedShare }: Candidate,
): PathSpectra {
  const { size, roles, balanceDb } = prepared
  const filters = ideal.filtersAt(regularisationDb)
  if (crossFeedShare === null) return ideal.equalises ? balanced(filters, balanceDb) : filters
  return filters.map((ofInput, side) => {
    const strongest = new Float64Array(size / 2 + 1).fill(Number.EPSILON)
    for (const filter of ofInput) {
      for (let k = 0; k < strongest.length; k++) strongest[k] = Math.max(strongest[k], powerAt(filter, k))
    }
    const gains = strongest.map((power) => crossFeedShare / power)
    const feed = scaled(conjugate(againstStereo(prepared, ofInput, side)), gains)
    return plainFilters(prepared, side, 0).map((plain, speaker) =>
      stereoGain(roles[speaker], side) > 0 ? plain : multiply(ofInput[speaker], feed),
    )
  })
}

/** A microphone's gain does not change what cancels at its ear, but equalising makes that ear's input too loud. */
function balanced(filters: PathSpectra, balanceDb: number): PathSpectra {
  if (balanceDb === 0) return filters
  return mapMatrix(filters, (filter, side) =>
    scaled(filter, dbToGain((side === 0 ? balanceDb : -balanceDb) / 2)),
  )
}

export function candidateNotes(
  { regularisationDb, crossFeedShare }: Candidate,
  leastDb: number,
): DesignNote[] {
  if (crossFeedShare !== null) {
    const message =
      `To keep to the limits, the ears are not equalised and ${Math.round(100 * crossFeedShare)} % of the ` +
      `cross-feed is used. ${REMEDY}`
    return [{ severity: 'warning', message }]
  }
  const message = `To keep to the boost limit, the regularisation was raised to ${regularisationDb} dB.`
  return regularisationDb > leastDb ? [{ severity: 'info', message }] : []
}
