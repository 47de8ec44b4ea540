import { z } from 'zod'
import type { PairSpectra } from '../../signal/pair-spectra'
import { applied, inverted, plantGram, withRidge } from '../algebra/gram'
import { defineMethod } from '../method'
import { joinInputs, matched, pathsToEar, perSide } from '../algebra/pairs'
import { type Problem, problemOf } from '../plants/prepared-plants'
import { realise } from '../fir/ideal-to-fir'
import { basicSettings, limitSettings } from '../shared-settings'

/** What β gains where the band has ended, relative to the plant's mean power. */
const RIDGE_OUTSIDE = 0.01

/** β(f): one level inside the band, and more outside it. */
export function ridgeOf({ share }: Problem, regularisationDb: number): Float64Array {
  const ridge = new Float64Array(share.length).fill(10 ** (regularisationDb / 10))
  for (let k = 0; k < ridge.length; k++) ridge[k] += RIDGE_OUTSIDE * (1 - share[k]) ** 2
  return ridge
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
    const problem = problemOf(input, settings)
    const gram = plantGram(problem.plants[0])
    const columns = perSide((ear) => matched(pathsToEar(problem.plants[0], ear)))
    const filtersAt = (regularisationDb: number): PairSpectra => {
      const inverse = inverted(withRidge(gram, ridgeOf(problem, regularisationDb)))
      return joinInputs(columns.map((column) => applied(inverse, column)))
    }
    return realise(problem, { filtersAt, equalises: true }, settings)
  },
)
