import type { PathSpectra } from '../../signal/path-spectra'
import type { DesignNote, ExtraCurve } from '../method'
import type { Truncation } from './truncate'

export interface IdealFilters extends Truncation {
  /** Filters of unlimited length, gain and bandwidth, with no modelling delay. */
  readonly filtersAt: (regularisationDb: number) => PathSpectra
  /** Whether they give the nominal ears zero phase. */
  readonly equalises: boolean
  readonly notes?: readonly DesignNote[]
  readonly extraCurves?: readonly ExtraCurve[]
}
