import { z } from 'zod'
import type { PairSpectra } from '../../signal/pair-spectra'
import { applied, inverted, plantGram, withRegularisation } from '../algebra/gram'
import { defineMethod } from '../method'
import { joinInputs, matched, pathsToEar, perSide } from '../algebra/pairs'
import { type PreparedPlants, preparePlants } from '../plants/prepared-plants'
import { idealToFir } from '../fir/ideal-to-fir'
import { basicSettings, limitSettings } from '../shared-settings'

/** What β gains where the band has ended, relative to the plant's mean power. */
const REGULARISATION_OUTSIDE = 0.01

/** β(f): one level inside the band, and more outside it. */
export function regularisationOf({ share }: PreparedPlants, regularisationDb: number): Float64Array {
  const regularisation = new Float64Array(share.length).fill(10 ** (regularisationDb / 10))
  for (let k = 0; k < regularisation.length; k++) regularisation[k] += REGULARISATION_OUTSIDE * (1 - share[k]) ** 2
  return regularisation
}

/** Kirkeby and Nelson: C = (HᴴH + β(f)·I)⁻¹Hᴴ. */
export const regularised = defineMethod(
  {
    label: 'Regularised',
    summary: 'The deepest cancellation at one head position, within a boost limit.',
    settings: z.object({ ...basicSettings, ...limitSettings }),
    usesAllPositions: false,
    usesTarget: true,
  },
  (input, settings) => {
    const prepared = preparePlants(input, settings)
    const gram = plantGram(prepared.plants[0])
    const columns = perSide((ear) => matched(pathsToEar(prepared.plants[0], ear)))
    const filtersAt = (regularisationDb: number): PairSpectra => {
      const inverse = inverted(withRegularisation(gram, regularisationOf(prepared, regularisationDb)))
      return joinInputs(columns.map((column) => applied(inverse, column)))
    }
    return idealToFir(prepared, { filtersAt, equalises: true }, settings)
  },
)
