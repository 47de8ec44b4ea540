import { powerToDb } from './decibels'
import { emptySpectrum, fftSizeOf, type Spectrum } from './fft'

export interface Band {
  readonly lowHz: number
  readonly highHz: number
}

export function binFrequencies(size: number, sampleRateHz: number): Float64Array {
  return new Float64Array(size / 2 + 1).map((_, k) => (k * sampleRateHz) / size)
}

/** The first and last bin inside `band`, edges included and 0 Hz left out. */
export function binsIn(band: Band, size: number, sampleRateHz: number): { first: number; last: number } {
  return {
    first: Math.max(1, Math.ceil((band.lowHz * size) / sampleRateHz)),
    last: Math.min(size / 2, Math.floor((band.highHz * size) / sampleRateHz)),
  }
}

export function multiply(a: Spectrum, b: Spectrum): Spectrum {
  return addProduct(emptySpectrum(fftSizeOf(a)), a, b)
}

export function negated({ re, im }: Spectrum): Spectrum {
  return { re: re.map((value) => -value), im: im.map((value) => -value) }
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

/** Multiplies by exp(−jω·delay). The delay may be fractional or negative, and is circular in time. */
export function delayed(spectrum: Spectrum, delaySamples: number): Spectrum {
  const { re, im } = emptySpectrum(fftSizeOf(spectrum))
  const step = (-Math.PI * delaySamples) / (re.length - 1)
  const [stepCos, stepSin] = [Math.cos(step), Math.sin(step)]
  // A recurrence spares the sines, and errs by less than −180 dB over a million bins.
  for (let k = 0, cos = 1, sin = 0; k < re.length; k++) {
    re[k] = spectrum.re[k] * cos - spectrum.im[k] * sin
    im[k] = spectrum.re[k] * sin + spectrum.im[k] * cos
    const turned = cos * stepCos - sin * stepSin
    sin = cos * stepSin + sin * stepCos
    cos = turned
  }
  return { re, im }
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
