import { spectraOf } from '../../signal/path-spectra'
import { type FilterSet, mapMatrix } from '../../signal/paths'
import { delayed } from '../../signal/spectrum'
import { meterFor } from './measure-filters'
import type { FinishedFilters } from '../method'
import type { PreparedPlants } from '../plants/prepared-plants'
import type { IdealFilters, Remarks } from './ideal-filters'
import { idealToFir } from './ideal-to-fir'

/** A design with no boost limit warns above this, where the drive at one frequency is ten times the usual. */
const HIGH_BOOST_DB = 20

/**
 * The last step of a method that makes its own taps. They stay as they are unless they break a boost limit; then they
 * are taken as ideal filters and go through `idealToFir`, with no more latency than they had.
 */
export function withinOptionalLimit(
  prepared: PreparedPlants,
  raw: FilterSet,
  maxBoostDb: number | null,
  { notes = [], extraCurves = [] }: Remarks = {},
): FinishedFilters {
  const { boostDb, latencySamples, toDesign } = meterFor(prepared)(raw)
  const cost = `${boostDb.toFixed(1)} dB of boost`
  if (maxBoostDb === null && boostDb > HIGH_BOOST_DB) {
    const message = `These filters need ${cost}. Set a boost limit, or use the regularised method.`
    return toDesign([...notes, { severity: 'warning', message }], extraCurves)
  }
  if (maxBoostDb === null || boostDb <= maxBoostDb) return toDesign(notes, extraCurves)

  const message =
    `The method's own filters need ${cost}. To keep to the boost limit they were confined to the band, with plain ` +
    'stereo outside it, and given a common gain curve. Their delay may be shorter.'
  const remarks: Remarks = { notes: [...notes, { severity: 'info', message }], extraCurves }
  const maxLatencyMs = (1000 * latencySamples) / prepared.sampleRateHz
  const ideal = { ...idealOfTaps(prepared, raw, latencySamples), ...remarks }
  return { ...idealToFir(prepared, ideal, { ...OWN_TAPS_LIMITS, maxBoostDb, maxLatencyMs }), resolved: {} }
}

/** A method's own taps as ideal filters, which have no delay. */
export function idealOfTaps({ size }: PreparedPlants, taps: FilterSet, delaySamples: number): IdealFilters {
  const filters = mapMatrix(spectraOf(taps, size), (filter) => delayed(filter, -delaySamples))
  return { filtersAt: () => filters, equalises: false }
}

/** Such filters have no regularisation to raise, and `idealToFir` tries no level above this one. */
export const OWN_TAPS_LIMITS = { regularisationDb: 0, outside: 'stereo' } as const
