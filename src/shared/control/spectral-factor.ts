import { powerToDb } from '../signal/decibels'
import { emptySpectrum, fft, ifft } from '../signal/fft'
import { fromPolar, minimumPhase } from '../signal/minimum-phase'
import { perPath } from '../signal/pair'
import { determinant, pairCascade, type PairSpectra } from '../signal/pair-spectra'
import { multiply } from '../signal/spectrum'
import { adjoint, identityPlus, inverse, weighted } from './spectral-algebra'

/** Newton's method squares the residual, so a step from here ends near 10⁻⁴. */
const LAST_STEP = 0.01
/** Far from the answer Newton’s method only halves the error, so this covers a start that is 10⁹ off. */
const MOST_STEPS = 30

/**
 * Returns a function that finds the minimum-phase G with GᴴG = S, for a positive definite S. The level comes from
 * the cepstrum and the rest by Wilson's Newton iteration, which starts from the previous call's result.
 */
export function spectralFactoriser(size: number): (density: PairSpectra) => PairSpectra {
  const fresh = identityPlus(perPath(() => emptySpectrum(size)))
  let previous = fresh
  return (density) => {
    const root = determinant(density).re.map((value) => Math.sqrt(Math.abs(value)))
    const target = weighted(
      density,
      root.map((value) => 1 / value),
    )
    let shape = previous
    let residual = Infinity
    for (let step = 0; step < MOST_STEPS && residual > LAST_STEP; step++) {
      const inverted = inverse(shape)
      const lags = pairCascade(adjoint(inverted), pairCascade(target, inverted))
      residual = 0
      const correction = perPath((name) => {
        const samples = ifft(lags[name])
        const unit = Number(name === 'LL' || name === 'RR')
        samples[0] = (samples[0] - unit) / 2
        samples[size / 2] /= 2
        for (let n = 0; n <= size / 2; n++) residual += Math.abs(samples[n])
        samples[0] += unit
        return fft(samples.subarray(0, size / 2 + 1), size)
      })
      shape = pairCascade(correction, shape)
    }
    previous = residual <= LAST_STEP ? shape : fresh
    const levelsDb = root.map(powerToDb)
    const level = fromPolar(levelsDb, minimumPhase(levelsDb))
    return perPath((name) => multiply(shape[name], level))
  }
}
