import { evaluationSize, type Indices, indicesOf } from '#shared/evaluation/indices'
import { commonRate } from '#shared/signal/audio'
import { spectraOf } from '#shared/signal/path-spectra'
import { type FilterSet, lengthOf, type Plant } from '#shared/signal/paths'
import { rolesOf } from '#shared/signal/role-proposal'
import type { Band } from '#shared/signal/spectrum'

/** The figures of fixed filters on a bare plant. */
export function evaluate(filters: FilterSet, plant: Plant, band: Band): Indices {
  const sampleRateHz = commonRate('Filters and plant', [filters, plant])
  const size = evaluationSize(lengthOf(filters), lengthOf(plant))
  const roles = rolesOf({ plant })
  return indicesOf(spectraOf(filters, size), spectraOf(plant, size), sampleRateHz, band, { roles })
}
