import { z } from 'zod'
import { addGram, addOuter, type Gram, gramOf, solverFor, withRegularisation } from '../algebra/gram'
import { matched, pathsToEar, perSide } from '../algebra/loudspeaker-vectors'
import type { IdealFilters } from '../fir/ideal-filters'
import { idealToFir } from '../fir/ideal-to-fir'
import { defineMethod } from '../method'
import { type PreparedPlants, preparePlants } from '../plants/prepared-plants'
import { regularisationOf } from '../plants/regularisation'
import { overTemperatures } from '../plants/temperature-range'
import { solverSettings } from '../shared-settings'

export const regularised = defineMethod({
  label: 'Regularised',
  summary: 'The deepest cancellation at one head position, within a boost limit.',
  settings: z.object(solverSettings),
  usesAllPositions: false,
  usesTarget: true,
  design(input, settings) {
    const prepared = preparePlants(input, settings)
    return idealToFir(prepared, regularisedIdeal(prepared, settings.temperatureToleranceC), settings)
  },
})

/** Kirkeby and Nelson: C = (HᴴH + regularisation)⁻¹Hᴴ at the nominal position. */
export function regularisedIdeal(prepared: PreparedPlants, temperatureToleranceC = 0): IdealFilters {
  const columns = perSide((ear) => matched(pathsToEar(prepared.plants[0], ear)))
  const { grams, leaks } = normalMatrices(prepared, temperatureToleranceC)
  return {
    filtersAt(regularisationDb) {
      const regularisation = regularisationOf(prepared, regularisationDb)
      const solvers = grams.map((gram) => solverFor(withRegularisation(gram, regularisation)))
      return columns.map((column, side) => solvers[side % solvers.length](column))
    },
    equalises: true,
    leaks,
  }
}

/**
 * HᴴH, which both inputs share. With a temperature tolerance each input has its own, in which the other ear's term is
 * the mean over the range (`leaks`): the crosstalk must stay low throughout, but the wanted sound may change its phase.
 */
export function normalMatrices(
  { plants: [nominal] }: PreparedPlants,
  temperatureToleranceC: number,
): { grams: readonly Gram[]; leaks?: readonly Gram[] } {
  const ears = perSide((ear) => pathsToEar(nominal, ear))
  if (temperatureToleranceC === 0) return { grams: [addOuter(gramOf(ears[0]), ears[1])] }
  const leaks = perSide((side) => overTemperatures(gramOf(ears[1 - side]), temperatureToleranceC))
  return { grams: leaks.map((leak, side) => addGram(gramOf(ears[side]), leak)), leaks }
}
