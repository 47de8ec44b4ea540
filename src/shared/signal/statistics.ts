import { energyOf } from './audio'

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0
  for (let n = 0; n < values.length; n++) sum += values[n]
  return sum
}

export function averageOf(values: ArrayLike<number>): number {
  return sumOf(values) / values.length
}

/** The item that costs least. Of several, the first. */
export function leastBy<T>(items: readonly T[], costOf: (item: T) => number): T {
  const costs = items.map((item) => costOf(item))
  return items[costs.reduce((best, cost, index) => (cost < costs[best] ? index : best), 0)]
}

/** The value that `share` of the values lie below, by nearest rank. 0 when there are none. */
export function quantileOf(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.round(share * (values.length - 1))] ?? 0
}

export function medianOf(values: ArrayLike<number>): number {
  return quantileOf(values, 0.5)
}

/** Takes out what the values have in common, however far a few of them stray. */
export function lessMedian(values: readonly number[]): number[] {
  const median = medianOf(values)
  return values.map((value) => value - median)
}

/** Where the largest magnitude lies, from `from` up to, but not including, `to`. */
export function peakIndex(values: ArrayLike<number>, from = 0, to = values.length): number {
  let best = Math.max(0, from)
  for (let n = best, end = Math.min(to, values.length); n < end; n++) {
    if (Math.abs(values[n]) > Math.abs(values[best])) best = n
  }
  return best
}

/** One figure for each whole block of `size` samples. */
export function perBlock(
  samples: Float64Array,
  size: number,
  measure: (block: Float64Array) => number = energyOf,
): Float64Array {
  const figures = new Float64Array(Math.floor(samples.length / size))
  for (let n = 0; n < figures.length; n++) figures[n] = measure(samples.subarray(n * size, (n + 1) * size))
  return figures
}

/** The sum of equally long signals, sample by sample. */
export function added(signals: readonly Float64Array[]): Float64Array {
  const sum = signals[0].slice()
  for (const signal of signals.slice(1)) for (let n = 0; n < sum.length; n++) sum[n] += signal[n]
  return sum
}
