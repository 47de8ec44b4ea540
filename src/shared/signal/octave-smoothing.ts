import { powerToDb } from './decibels'

/**
 * Each value becomes the mean of those within `octaves / 2` on either side of its frequency. With `power`, the
 * values are levels in dB and their powers are averaged. NaN stays a gap, and is left out of its neighbours' means.
 */
export function smoothOverOctaves(
  frequenciesHz: ArrayLike<number>,
  values: ArrayLike<number>,
  octaves: number,
  domain: 'values' | 'power' = 'values',
): Float64Array {
  const { length } = values
  // Summed from the top down: responses fall away there, and would drown in the rounding of a sum from below.
  const sums = new Float64Array(length + 1)
  const counts = new Uint32Array(length + 1)
  for (let n = length - 1; n >= 0; n--) {
    const known = Number.isFinite(values[n])
    const value = domain === 'power' ? Math.exp((Math.LN10 / 10) * values[n]) : values[n]
    sums[n] = sums[n + 1] + (known ? value : 0)
    counts[n] = counts[n + 1] + Number(known)
  }
  const reach = 2 ** (octaves / 2)
  const result = new Float64Array(length)
  for (let n = 0, from = 0, to = 0; n < length; n++) {
    while (frequenciesHz[from] < frequenciesHz[n] / reach) from++
    while (to < length && frequenciesHz[to] <= frequenciesHz[n] * reach) to++
    const mean = (sums[from] - sums[to]) / (counts[from] - counts[to])
    result[n] =
      to - from <= 1 || !Number.isFinite(values[n]) ? values[n] : domain === 'power' ? powerToDb(mean) : mean
  }
  return result
}
