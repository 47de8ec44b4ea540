import { powerToDb } from '../signal/decibels'
import { fftSizeOf } from '../signal/fft'
import type { PathSpectra } from '../signal/path-spectra'
import { type Band, powerAt } from '../signal/spectrum'
import { averageOf } from '../signal/statistics'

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

/** A third octave's part of a spectrum: from the index `first` up to, but not including, `end`. */
export interface Third {
  readonly centreHz: number
  readonly first: number
  readonly end: number
}

/** A third octave that holds no bin is left out. */
export function thirdsIn(band: Band, size: number, sampleRateHz: number): Third[] {
  return thirdOctavesOf(band).flatMap(({ lowHz, highHz }) => {
    const [first, end] = [lowHz, highHz].map((hz) => Math.ceil((hz * size) / sampleRateHz))
    return end > first ? [{ centreHz: Math.sqrt(lowHz * highHz), first, end }] : []
  })
}

/** `ears` runs from the two inputs to the ears. */
export function leakageByBand(ears: PathSpectra, sampleRateHz: number, band: Band): BandLeakage[] {
  return thirdsIn(band, fftSizeOf(ears[0][0]), sampleRateHz).map((third) => leakageIn(ears, third))
}

/** Where the spectra are sampled, `counts` says how many bins each value stands for. */
export function leakageIn(ears: PathSpectra, third: Third, counts?: readonly number[]): BandLeakage {
  const [LL, LR, RL, RR] = ears.flat().map((path) => {
    // A silent path then gives a finite ratio.
    let sum = 1e-60
    for (let k = third.first; k < third.end; k++) sum += (counts ? counts[k] : 1) * powerAt(path, k)
    return sum
  })
  return { centreHz: third.centreHz, ratios: [LR / LL, RL / RR] }
}

export function effectiveSeparationOf(bands: readonly BandLeakage[]): EffectiveSeparation {
  const ratios = bands.flatMap((band) => band.ratios)
  const worst = Math.max(...ratios)
  return {
    effectiveDb: -powerToDb(averageOf(ratios)),
    weakestBandDb: -powerToDb(worst),
    weakestBandHz: bands.find((band) => band.ratios.includes(worst))?.centreHz ?? NaN,
  }
}
