import { perPath } from '../../signal/pair'
import { pairSpectraOf } from '../../signal/pair-spectra'
import type { FilterSet } from '../../signal/paths'
import { delayed } from '../../signal/spectrum'
import { meterFor, type Result } from './measure-filters'
import type { DesignNote, ExtraCurve } from '../method'
import type { Problem } from '../plants/prepared-plants'
import { realise } from './ideal-to-fir'

/** Above this a design with no boost limit warns. */
const HIGH_BOOST_DB = 20

/**
 * The last step of a method that makes its own taps. They stay as they are unless they break a boost limit; then they
 * are taken as ideal filters and go through `realise`, with no more latency than they had.
 */
export function withinOptionalLimit(
  problem: Problem,
  raw: FilterSet,
  maxBoostDb: number | null,
  notes: readonly DesignNote[] = [],
  extraCurves: readonly ExtraCurve[] = [],
): Result {
  const { boostDb, latencySamples, finish } = meterFor(problem)(raw)
  const cost = `${boostDb.toFixed(1)} dB of headroom`
  if (maxBoostDb === null && boostDb > HIGH_BOOST_DB) {
    const message = `These filters cost ${cost}. Set a boost limit, or use the regularised method.`
    return finish([...notes, { severity: 'warning', message }], extraCurves)
  }
  if (maxBoostDb === null || boostDb <= maxBoostDb) return finish(notes, extraCurves)

  const spectra = pairSpectraOf(raw, problem.size)
  const filters = perPath((name) => delayed(spectra[name], -latencySamples))
  const message =
    `The method's own filters cost ${cost}. To keep to the boost limit they were confined to the band, with plain ` +
    'stereo outside it, and given a common gain curve. Their delay may be shorter.'
  return realise(
    problem,
    {
      filtersAt: () => filters,
      equalises: false,
      notes: [...notes, { severity: 'info', message }],
      extraCurves,
    },
    {
      maxBoostDb,
      maxLatencyMs: (1000 * latencySamples) / problem.sampleRateHz,
      outside: 'stereo',
      // These filters have no regularisation to raise, and `realise` tries no level above this one.
      regularisationDb: 0,
    },
  )
}
