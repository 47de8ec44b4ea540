import { dbToGain, gainToDb, powerToDb } from '../signal/decibels'
import type { Spectrum } from '../signal/fft'
import { pairMatrix } from '../signal/pair'
import { pairCascade, type PairSpectra } from '../signal/pair-spectra'
import { singularValues } from '../signal/path-spectra'
import { inverse, plus } from './spectral-algebra'

/** However alike the positions are, the loop should bear a plant that is a tenth off. */
const LEAST_DB = -20
/**
 * Where the model passes less than this, relative to its level, Δ is a ratio of two noises. W_m need not cover
 * it there: the weight on effort keeps the loop from driving the plant.
 */
const DEAF_DB = -50

/** The multiplicative uncertainty Δ at each bin, for the worst position. */
export interface Uncertainty {
  /** The largest singular value of (P′ − P)P⁻¹, which the small-gain theorem needs. */
  readonly matrixDb: Float64Array
  /** |P′ − P| / |P| for the sum of both paths to an ear, for the worse ear (Samejima et al., eq. 12). */
  readonly sumsDb: Float64Array
}

export function uncertaintyOf(model: PairSpectra, positions: readonly PairSpectra[]): Uncertainty {
  const inverted = inverse(model)
  const matrixDb = new Float64Array(model.LL.re.length).fill(-Infinity)
  const sumsDb = matrixDb.slice()
  const power = (a: Spectrum, b: Spectrum, k: number): number =>
    (a.re[k] + b.re[k]) ** 2 + (a.im[k] + b.im[k]) ** 2
  for (const position of positions) {
    const change = plus(position, model, -1)
    singularValues(pairMatrix(pairCascade(change, inverted))).largest.forEach((value, k) => {
      matrixDb[k] = Math.max(matrixDb[k], gainToDb(value))
      sumsDb[k] = Math.max(
        sumsDb[k],
        powerToDb(power(change.LL, change.RL, k)) - powerToDb(power(model.LL, model.RL, k)),
        powerToDb(power(change.LR, change.RR, k)) - powerToDb(power(model.LR, model.RR, k)),
      )
    })
  }
  return { matrixDb, sumsDb }
}

/** What W_m must lie above, for a model of level 1. */
export function levelsToBound(uncertaintyDb: Float64Array, model: PairSpectra): Float64Array {
  const { smallest } = singularValues(pairMatrix(model))
  const deaf = dbToGain(DEAF_DB)
  return uncertaintyDb.map((db, k) => (smallest[k] < deaf ? LEAST_DB : Math.max(LEAST_DB, db)))
}
