import { soundSpeedRatio } from '../../signal/air-temperature'
import { type Gram, mapGram } from '../algebra/gram'

/**
 * The mean of a plant's Gram matrix over air that is up to `toleranceC` warmer or colder. Warmer air shrinks every path
 * in time, which stretches its spectrum, so that mean is a moving average whose width is a fixed share of the
 * frequency. It covers every temperature in the range, and a delay common to all paths has no part in it.
 */
export function overTemperatures(gram: Gram, toleranceC: number): Gram {
  if (toleranceC === 0) return gram
  const share = (soundSpeedRatio(toleranceC) - soundSpeedRatio(-toleranceC)) / 2
  return mapGram(gram, (values) => {
    const last = values.length - 1
    // The sums run from the top down, where responses are weakest, so that those bins do not drown in rounding.
    const sums = new Float64Array(last + 2)
    for (let k = last; k >= 0; k--) sums[k] = sums[k + 1] + values[k]
    const meanOver = (from: number, to: number): number => (sums[from] - sums[to + 1]) / (to + 1 - from)
    const result = new Float64Array(last + 1)
    for (let k = 0; k <= last; k++) {
      // The width is seldom a whole number of bins. A mix of the two nearest averages has the same variance.
      const squared = (share * k) ** 2
      const reach = Math.floor(Math.sqrt(squared + 0.25) - 0.5)
      const wider = (squared - reach * (reach + 1)) / (2 * (reach + 1))
      result[k] =
        (1 - wider) * meanOver(k - reach, Math.min(last, k + reach)) +
        wider * meanOver(Math.max(0, k - reach - 1), Math.min(last, k + reach + 1))
    }
    return result
  })
}
