import { powerToDb } from '../signal/decibels'
import { singularValues, spectraOf } from '../signal/path-spectra'
import type { PathSet } from '../signal/paths'
import { type Weight, weightLevelsDb } from './weights'

/** Bins less than 1 Hz apart at 48 kHz show the narrowest dips that a model has. */
const GRID = 65536
/** The controller's poles stay this far inside the unit circle, so that it rings out and the Riccati recursion ends. */
const POLE_DISTANCE = 3e-4

/**
 * Returns the lowest usable weight on effort for a given W_m. The controller inverts the model, so a zero close to
 * the unit circle, of which a room has many, becomes a pole as close. Effort fills the dip in |W_m|²σ² + effort² and
 * so moves that pole inwards: at a distance δ, the sum's logarithm changes by at most 1/δ per radian.
 */
export function leastEffort(model: PathSet): (robustness: Weight) => number {
  const { smallest } = singularValues(spectraOf(model, GRID))
  const steepest = Math.exp((2 * Math.PI) / GRID / POLE_DISTANCE)
  const dips: { hz: number; fillDb: number }[] = []
  for (let k = 1; k < smallest.length; k++) {
    const [low, high] = [Math.min(smallest[k - 1], smallest[k]), Math.max(smallest[k - 1], smallest[k])]
    const fill = (high ** 2 - steepest * low ** 2) / (steepest - 1)
    if (fill > 0) dips.push({ hz: (k * model.sampleRateHz) / GRID, fillDb: powerToDb(fill) })
  }
  const frequenciesHz = Float64Array.from(dips, ({ hz }) => hz)
  return (robustness) =>
    weightLevelsDb(robustness, frequenciesHz, model.sampleRateHz).reduce(
      (most, db, i) => Math.max(most, db + dips[i].fillDb),
      -Infinity,
    )
}
