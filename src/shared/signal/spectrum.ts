// Arithmetic on one value per bin. These are loops because a typed array's `map` is several times slower.
import { excerpt } from './audio'
import { powerToDb } from './decibels'
import { emptySpectrum, fftSizeOf, type Spectrum } from './fft'
import { added } from './statistics'

export interface Band {
  readonly lowHz: number
  readonly highHz: number
}

/** The first and the last bin of a band. */
export interface Bins {
  readonly first: number
  readonly last: number
}

export function binFrequencies(size: number, sampleRateHz: number): Float64Array {
  return new Float64Array(size / 2 + 1).map((_, k) => (k * sampleRateHz) / size)
}

/** The first and last bin inside `band`, edges included and 0 Hz left out. */
export function binsIn(band: Band, size: number, sampleRateHz: number): Bins {
  return {
    first: Math.max(1, Math.ceil((band.lowHz * size) / sampleRateHz)),
    last: Math.min(size / 2, Math.floor((band.highHz * size) / sampleRateHz)),
  }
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

/** The power of several responses together, at each sample. */
export function powerOfAll(responses: readonly Float64Array[]): Float64Array {
  return added(responses.map((samples) => product(samples, samples)))
}

export function times(values: Float64Array, gain: number): Float64Array {
  const result = new Float64Array(values.length)
  for (let k = 0; k < result.length; k++) result[k] = gain * values[k]
  return result
}

/** Multiplies by one real gain for all bins, or by one for each. */
export function scaled({ re, im }: Spectrum, gain: number | Float64Array): Spectrum {
  return typeof gain === 'number'
    ? { re: times(re, gain), im: times(im, gain) }
    : { re: product(re, gain), im: product(im, gain) }
}

/** The sum is as long as the first. */
export function addedSpectra(spectra: readonly Spectrum[]): Spectrum {
  return { re: added(spectra.map(({ re }) => re)), im: added(spectra.map(({ im }) => im)) }
}

export function conjugate({ re, im }: Spectrum): Spectrum {
  return { re, im: times(im, -1) }
}

/** x* / (|x|² + floor): 1/x wherever the power of x is well above `floor`. */
export function reciprocal(spectrum: Spectrum, floor: number): Spectrum {
  const gains = powerOf(spectrum).map((power) => 1 / (power + floor))
  return scaled(conjugate(spectrum), gains)
}

export function multiply(a: Spectrum, b: Spectrum): Spectrum {
  return addProduct(emptySpectrum(fftSizeOf(a)), a, b)
}

/** Multiplies `target` by `factor` in place. */
export function multiplyBy(target: Spectrum, factor: Spectrum): Spectrum {
  const { re, im } = target
  for (let k = 0; k < re.length; k++) {
    const real = re[k] * factor.re[k] - im[k] * factor.im[k]
    im[k] = re[k] * factor.im[k] + im[k] * factor.re[k]
    re[k] = real
  }
  return target
}

export function negated(spectrum: Spectrum): Spectrum {
  return scaled(spectrum, -1)
}

/** Σ a·b over the pairs. */
export function sumOfProducts(a: readonly Spectrum[], b: readonly Spectrum[]): Spectrum {
  return a.reduce((total, each, n) => addProduct(total, each, b[n]), emptySpectrum(fftSizeOf(a[0])))
}

/** Adds a·b to `sum` in place, and returns it. */
export function addProduct(sum: Spectrum, a: Spectrum, b: Spectrum): Spectrum {
  const { re, im } = sum
  const { re: aRe, im: aIm } = a
  const { re: bRe, im: bIm } = b
  // Each value is read once, because the compiler must assume that a store changes all other arrays.
  for (let k = 0; k < re.length; k++) {
    const x = aRe[k]
    const y = aIm[k]
    const u = bRe[k]
    const v = bIm[k]
    re[k] += x * u - y * v
    im[k] += x * v + y * u
  }
  return sum
}

/**
 * Multiplies by exp(−jω·delay). The delay may be fractional or negative, and is circular in time. A `target`, which
 * may be the spectrum itself, spares an allocation.
 */
export function delayed(
  spectrum: Spectrum,
  delaySamples: number,
  target = emptySpectrum(fftSizeOf(spectrum)),
): Spectrum {
  const { re, im } = target
  const step = (-Math.PI * delaySamples) / (re.length - 1)
  const [stepCos, stepSin] = [Math.cos(step), Math.sin(step)]
  // A recurrence spares the sines, and errs by less than −180 dB over a million bins.
  for (let k = 0, cos = 1, sin = 0; k < re.length; k++) {
    const real = spectrum.re[k] * cos - spectrum.im[k] * sin
    im[k] = spectrum.re[k] * sin + spectrum.im[k] * cos
    re[k] = real
    const turned = cos * stepCos - sin * stepSin
    sin = cos * stepSin + sin * stepCos
    cos = turned
  }
  return target
}

/** An impulse at `sample`, which may be negative or fractional. */
export function impulseAt(sample: number, size: number, gain = 1): Spectrum {
  const impulse = emptySpectrum(size)
  impulse.re.fill(gain)
  return delayed(impulse, sample, impulse)
}

/** Cuts a spectrum to this many bins, or pads it with zeros. */
export function withBins({ re, im }: Spectrum, count: number): Spectrum {
  const resized = (part: Float64Array): Float64Array =>
    count <= part.length ? part.subarray(0, count) : excerpt(part, 0, count)
  return { re: resized(re), im: resized(im) }
}

export function powerAt({ re, im }: Spectrum, bin: number): number {
  return re[bin] * re[bin] + im[bin] * im[bin]
}

export function powerOf({ re, im }: Spectrum): Float64Array {
  const power = new Float64Array(re.length)
  for (let k = 0; k < power.length; k++) power[k] = re[k] * re[k] + im[k] * im[k]
  return power
}

export function levelsDb(spectrum: Spectrum): Float64Array {
  return powerOf(spectrum).map(powerToDb)
}

/** In radians, with no step between neighbouring bins larger than π. */
export function unwrappedPhase({ re, im }: Spectrum): Float64Array {
  const phase = re.map((value, k) => Math.atan2(im[k], value))
  for (let k = 1; k < phase.length; k++) {
    phase[k] -= 2 * Math.PI * Math.round((phase[k] - phase[k - 1]) / (2 * Math.PI))
  }
  return phase
}
