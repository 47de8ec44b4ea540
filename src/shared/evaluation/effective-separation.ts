import { powerToDb } from '../signal/decibels'
import { fftSizeOf, type Spectrum } from '../signal/fft'
import type { PathSpectra } from '../signal/path-spectra'
import { type Band, powerAt } from '../signal/spectrum'

/** The crosstalk in one third octave. */
export interface BandLeakage {
  readonly centreHz: number
  /** The other ear's power over the intended ear's, for the left and for the right input. */
  readonly ratios: readonly number[]
}

export interface EffectiveSeparation {
  /** The mean of the third octaves' leakage, as dB of separation. Unlike β, deep nulls cannot raise it. */
  readonly effectiveDb: number
  /** The separation in the worst third octave, at the worse input, and the centre of that band. */
  readonly weakestBandDb: number
  readonly weakestBandHz: number
}

/** Cuts `band` into the whole number of bands of equal ratio that comes nearest to third octaves. */
export function thirdOctavesOf({ lowHz, highHz }: Band): Band[] {
  const count = Math.max(1, Math.round(3 * Math.log2(highHz / lowHz)))
  const edge = (index: number): number =>
    index < count ? lowHz * (highHz / lowHz) ** (index / count) : highHz
  return Array.from({ length: count }, (_, index) => ({ lowHz: edge(index), highHz: edge(index + 1) }))
}

/** `ears` runs from the two inputs to the ears. A third octave that holds no bin is left out. */
export function leakageByBand(ears: PathSpectra, sampleRateHz: number, band: Band): BandLeakage[] {
  const binAt = (hz: number): number => Math.ceil((hz * fftSizeOf(ears[0][0])) / sampleRateHz)
  return thirdOctavesOf(band).flatMap(({ lowHz, highHz }) => {
    const [first, end] = [binAt(lowHz), binAt(highHz)]
    if (end <= first) return []
    const power = (path: Spectrum): number => {
      // A silent path then gives a finite ratio.
      let sum = 1e-60
      for (let k = first; k < end; k++) sum += powerAt(path, k)
      return sum
    }
    const ratios = [0, 1].map((input) => power(ears[input][1 - input]) / power(ears[input][input]))
    return [{ centreHz: Math.sqrt(lowHz * highHz), ratios }]
  })
}

export function effectiveSeparationOf(bands: readonly BandLeakage[]): EffectiveSeparation {
  const ratios = bands.flatMap((band) => band.ratios)
  const worst = Math.max(...ratios)
  return {
    effectiveDb: -powerToDb(ratios.reduce((sum, ratio) => sum + ratio, 0) / ratios.length),
    weakestBandDb: -powerToDb(worst),
    weakestBandHz: bands.find((band) => band.ratios.includes(worst))?.centreHz ?? NaN,
  }
}
