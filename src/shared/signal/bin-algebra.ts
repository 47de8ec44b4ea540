import { excerpt } from './audio'
import { emptySpectrum, type Spectrum } from './fft'
import { delayed, powerOf } from './spectrum'

// Arithmetic on one value per bin. These are loops because a typed array's `map` is several times slower.

/** The first and the last bin of a band. */
export interface Bins {
  readonly first: number
  readonly last: number
}

export function sum(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(b.length)
  for (let k = 0; k < result.length; k++) result[k] = a[k] + b[k]
  return result
}

/** The result is as long as `b`, so a window that is shorter than `a` also cuts it. */
export function product(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(b.length)
  for (let k = 0; k < result.length; k++) result[k] = a[k] * b[k]
  return result
}

export function times(values: Float64Array, gain: number): Float64Array {
  const result = new Float64Array(values.length)
  for (let k = 0; k < result.length; k++) result[k] = gain * values[k]
  return result
}

export function scaled({ re, im }: Spectrum, gains: Float64Array): Spectrum {
  return { re: product(re, gains), im: product(im, gains) }
}

export function conjugate({ re, im }: Spectrum): Spectrum {
  return { re, im: times(im, -1) }
}

/** x* / (|x|² + floor): 1/x wherever the power of x is well above `floor`. */
export function reciprocal(spectrum: Spectrum, floor: number): Spectrum {
  return scaled(
    conjugate(spectrum),
    powerOf(spectrum).map((power) => 1 / (power + floor)),
  )
}

/** An impulse at `sample`, which may be negative or fractional. */
export function impulseAt(sample: number, size: number, gain = 1): Spectrum {
  const { re, im } = emptySpectrum(size)
  return delayed({ re: re.fill(gain), im }, sample)
}

/** The mean over a band with weight 1/f, as the indices take it. */
export function bandMean(values: Float64Array, { first, last }: Bins): number {
  let total = 0
  let weights = 0
  for (let k = first; k <= last; k++) {
    total += values[k] / k
    weights += 1 / k
  }
  return total / weights
}

/** Loudness as the indices count it: the mean level of the two ears, from their powers. */
export function loudnessOf([left, right]: readonly Float64Array[], bins: Bins): number {
  const logs = new Float64Array(bins.last + 1)
  for (let k = bins.first; k <= bins.last; k++) logs[k] = Math.log(left[k] * right[k] + Number.MIN_VALUE)
  return (5 / Math.LN10) * bandMean(logs, bins)
}

export function highestBin(values: Float64Array, { first, last }: Bins): number {
  let highest = first
  for (let k = first; k <= last; k++) if (values[k] > values[highest]) highest = k
  return highest
}

/** Cuts a spectrum to this many bins, or pads it with zeros. */
export function withBins({ re, im }: Spectrum, count: number): Spectrum {
  const resized = (part: Float64Array): Float64Array =>
    count <= part.length ? part.subarray(0, count) : excerpt(part, 0, count)
  return { re: resized(re), im: resized(im) }
}
