import { dbToGain, powerToDb } from '../signal/decibels'
import { fftSizeOf } from '../signal/fft'
import { determinant, pairCascade, type PairSpectra } from '../signal/pair-spectra'
import { binFrequencies, sum, times } from '../signal/spectrum'
import { centralApproximation, impulses, squaredHankelNorm } from './nehari'
import { adjoint, inverse, weighted } from './spectral-algebra'
import { spectralFactoriser } from './spectral-factor'
import { GAMMA_MARGIN } from './synthesis'
import { type Weight, weightLevelsDb, type Weights } from './weights'

/** The gain of W_s is set for this γ, which leaves room for the difference between preview and synthesis. */
export const TARGET_GAMMA = 0.98
/** Both tolerances lie far inside the room that the aim for γ leaves. */
const NORM_TOLERANCE_DB = 0.005
const GAIN_TOLERANCE_DB = 0.002
/** Halving alone narrows any bracket to the tolerance in this many steps. */
const MOST_STEPS = 20
/** Where the function is nearly flat, a secant step would otherwise leap far beyond the answer. */
const LONGEST_STEP_DB = 12
/** A plant with no delay allows any W_s at all. Tracking to a hundredth is enough. */
const HIGHEST_PEAK_DB = 40

export interface Preview {
  /** The weights as they were asked for, but with the highest gain of W_s for which there is a controller. */
  readonly weights: Weights
  /** Q = C(I + PC)⁻¹ on the model. */
  readonly drive: PairSpectra
}

interface Reduction {
  /** K, G and Y below. */
  readonly symbol: PairSpectra
  readonly left: PairSpectra
  readonly right: PairSpectra
}

/**
 * Returns a function that predicts on a frequency grid the loop that the Riccati synthesis gives for a pair of
 * weights, in a small part of the time. The search ranks weights with it; no controller is made from it.
 *
 * With T = PQ, completing the square turns the mixed-sensitivity problem into Nehari's: ‖K − GQY⁻¹‖ < 1, where
 * GᴴG = (|W_m|² + |W_s|²)PᴴP + effort², U = PG⁻¹, YᴴY = γ² − |W_s|² + |W_s|⁴UUᴴ and K = |W_s|²UᴴY⁻¹.
 */
export function previewer(model: PairSpectra, sampleRateHz: number): (weights: Weights) => Preview | null {
  const size = fftSizeOf(model.LL)
  const frequenciesHz = binFrequencies(size, sampleRateHz)
  const gram = pairCascade(adjoint(model), model)
  const [factorLeft, factorRight] = [spectralFactoriser(size), spectralFactoriser(size)]
  const powerOf = (weight: Weight): Float64Array =>
    weightLevelsDb(weight, frequenciesHz, sampleRateHz).map((db) => dbToGain(2 * db))
  let vectors = impulses(size)
  // Similar weights have their answer at a similar peak of W_s.
  let [peakDb, slope] = [0, 2]

  return (weights) => {
    const robustness = powerOf(weights.robustness)
    const shape = powerOf(weights.performance)
    const shapePeak = shape.reduce((a, b) => Math.max(a, b))
    const effort = shape.map(() => dbToGain(2 * weights.effortDb))

    const reduce = (atDb: number, gamma: number): Reduction | null => {
      const gain = dbToGain(2 * atDb) / shapePeak
      const performance = times(shape, gain)
      const left = factorLeft(weighted(gram, sum(performance, robustness), effort))
      const inner = weighted(pairCascade(model, inverse(left)), performance)
      const slack = performance.map((value) => gamma ** 2 - value)
      const room = weighted(pairCascade(inner, adjoint(inner)), 1, slack)
      if (!determinant(room).re.every((value, k) => value > 0 && room.LL.re[k] > 0)) return null
      const right = factorRight(room)
      return { symbol: pairCascade(adjoint(inner), inverse(right)), left, right }
    }
    const normDb = (atDb: number): number => {
      if (atDb > HIGHEST_PEAK_DB) return Infinity
      const reduction = reduce(atDb, TARGET_GAMMA / GAMMA_MARGIN)
      const norm = reduction && squaredHankelNorm(reduction.symbol, vectors)
      if (!norm || !Number.isFinite(norm.value)) return Infinity
      vectors = norm.vectors
      return powerToDb(Math.max(0, norm.value))
    }

    const root = risingRoot(normDb, peakDb, slope)
    const reduction = root && reduce(root.at, TARGET_GAMMA)
    if (!root || !reduction) return null
    ;[peakDb, slope] = [root.at, root.slope]
    const gainDb = Math.floor(1000 * (weights.performance.gainDb + peakDb - powerToDb(shapePeak))) / 1000
    return {
      weights: { ...weights, performance: { ...weights.performance, gainDb } },
      drive: pairCascade(
        inverse(reduction.left),
        pairCascade(centralApproximation(reduction.symbol), reduction.right),
      ),
    }
  }
}

/** Where a rising function reaches 0 or jumps to infinity: secant steps, and halving when those leave the bracket. */
function risingRoot(
  valueAt: (x: number) => number,
  guess: number,
  guessedSlope: number,
): { at: number; slope: number } | null {
  let [low, high, at, slope] = [-Infinity, Infinity, guess, guessedSlope]
  let last: { at: number; value: number } | undefined
  for (let step = 0; step < MOST_STEPS && high - low > GAIN_TOLERANCE_DB; step++) {
    const value = valueAt(at)
    if (value < Infinity) {
      if (last) slope = Math.max(0.01, (value - last.value) / (at - last.at))
      last = { at, value }
    }
    if (Math.abs(value) < NORM_TOLERANCE_DB) return { at, slope }
    if (value < 0) low = at
    else high = at
    at -= Math.max(-LONGEST_STEP_DB, Math.min(value < Infinity ? LONGEST_STEP_DB : 1 + step, value / slope))
    if (!(at > low && at < high)) at = (low + high) / 2
  }
  return low > -Infinity ? { at: low, slope: guessedSlope } : null
}
