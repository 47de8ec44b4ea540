import type { PathSpectra } from '../../signal/path-spectra'
import type { Gram } from '../algebra/gram'
import type { Design } from '../method'

/** What a method has to say of its filters. */
export type Remarks = Partial<Pick<Design, 'notes' | 'extraCurves'>>

export interface IdealFilters extends Remarks {
  /** Filters of unlimited length, gain and bandwidth, with no modelling delay. */
  readonly filtersAt: (regularisationDb: number) => PathSpectra
  /** Whether they give the nominal ears zero phase. */
  readonly equalises: boolean
  /** For each input, cᴴ·leak·c is the crosstalk that counts, where that is not only the nominal position's. */
  readonly leaks?: readonly Gram[]
  /** What an error at the far ear costs when they are cut to length, relative to one at the near ear. */
  readonly leakWeight?: number
}
