import { degrees } from '../geometry'
import { powerToDb } from './decibels'
import { fft, ifft, nextPowerOfTwo, type Spectrum } from './fft'
import { type PathSpectra, singularValues } from './path-spectra'
import { delayed, powerAt } from './spectrum'

/** The level in dB of the analytic signal's envelope, |h + jℋ{h}|², at each sample. */
export function energyTimeCurve(samples: Float64Array): Float64Array {
  const { re, im } = fft(samples, nextPowerOfTwo(Math.max(4, 2 * samples.length)))
  const quadrature = ifft({ re: im, im: re.map((value) => -value) })
  return samples.map((value, n) => powerToDb(value ** 2 + quadrature[n] ** 2))
}

/** Within ±180°, once `delaySamples` is taken out. */
export function phaseDeg(spectrum: Spectrum, delaySamples: number): Float64Array {
  const { re, im } = delayed(spectrum, -delaySamples)
  return re.map((value, k) => degrees(Math.atan2(im[k], value)))
}

/** −dφ/dω in samples at each bin, as Re(DFT{n·h} / DFT{h}), which needs no unwrapping. */
export function groupDelaySamples(samples: Float64Array, size: number): Float64Array {
  const plain = fft(samples, size)
  const ramp = samples.map((value, n) => n * value)
  const ramped = fft(ramp, size)
  return plain.re.map((re, k) => (ramped.re[k] * re + ramped.im[k] * plain.im[k]) / powerAt(plain, k))
}

/** σ₁/σ₂ at each bin: how much an exact inverse magnifies errors in the plant. */
export function conditionNumbers(plant: PathSpectra): Float64Array {
  const { largest, smallest } = singularValues(plant)
  return largest.map((value, k) => value / smallest[k])
}
