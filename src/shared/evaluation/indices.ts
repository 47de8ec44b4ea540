import { Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { gainToDb, powerToDb } from '../signal/decibels'
import { fftSizeOf, nextPowerOfTwo, type Spectrum } from '../signal/fft'
import { cascade, largestGains, type PathSpectra, spectraOf } from '../signal/path-spectra'
import { lengthOf, type Plant } from '../signal/paths'
import { rolesOf } from '../signal/role-proposal'
import { firstTwoRoles, type Role, stereoPlant, stereoSpectra } from '../signal/roles'
import { type Band, binFrequencies, type Bins, binsIn, powerAt } from '../signal/spectrum'
import {
  type EffectiveSeparation,
  effectiveSeparationOf,
  leakageIn,
  type Third,
  thirdsIn,
} from './effective-separation'
import { type EarTarget, targetLevelsDb } from './target'

/** Each figure is taken over both inputs and a band. */
export interface Indices extends EffectiveSeparation {
  /** Effective separation with no filters. */
  readonly naturalEffectiveDb: number
  /** β with no filters: what head shadowing gives for free. */
  readonly naturalDb: number
  /** β: intended ear over other ear in dB, averaged with weight 1/f (Samejima et al., eq. 14). */
  readonly separationDb: number
  /** σ: standard deviation of the intended ear's level from the target, over linear frequency (Samejima et al., eq. 15). */
  readonly colourationDb: number
  /** The filters' peak gain at any frequency, once the intended ear is as loud as without them. */
  readonly boostDb: number
}

/** 200 Hz to 12 kHz, or to 7/16 of a rate too low for that. */
export function defaultBand(sampleRateHz: number): Band {
  return { lowHz: 200, highHz: Math.min(12000, (7 / 16) * sampleRateHz) }
}

export function requireBand({ lowHz, highHz }: Band, sampleRateHz: number): void {
  if (!(lowHz > 0 && lowHz < highHz)) {
    throw new Refusal(`The band must run upwards from above 0 Hz; found ${lowHz} to ${highHz} Hz.`)
  }
  if (highHz > sampleRateHz / 2) {
    throw new Refusal(`The band ends at ${highHz} Hz, above half the sample rate (${sampleRateHz / 2} Hz).`)
  }
}

/** A transform size that holds filters and plant in series, and resolves the bass. */
export function evaluationSize(filterSamples: number, plantSamples: number): number {
  return Math.max(16384, nextPowerOfTwo(filterSamples + plantSamples + 1))
}

export function indicesOf(
  filters: PathSpectra,
  plant: PathSpectra,
  sampleRateHz: number,
  band: Band,
  against: { readonly roles?: readonly Role[]; readonly target?: EarTarget } = {},
): Indices {
  const { roles = firstTwoRoles(plant.length), target } = against
  const stereo = stereoSpectra(plant, roles)
  const natural = earLevels(stereo, sampleRateHz, band)
  const targetDb =
    target && targetLevelsDb(target, stereo, binFrequencies(fftSizeOf(plant[0][0]), sampleRateHz))
  const filtered = earLevels(cascade(plant, filters), sampleRateHz, band, targetDb)
  const boostDb = gainToDb(peakOf(largestGains(filters))) + natural.loudnessDb - filtered.loudnessDb
  return { ...figuresOf(natural, filtered), boostDb }
}

export type Figures = Omit<Indices, 'boostDb'>

export function figuresOf(natural: EarLevels, filtered: EarLevels): Figures {
  return {
    effectiveDb: filtered.effectiveDb,
    weakestBandDb: filtered.weakestBandDb,
    weakestBandHz: filtered.weakestBandHz,
    naturalEffectiveDb: natural.effectiveDb,
    naturalDb: natural.separationDb,
    separationDb: filtered.separationDb,
    colourationDb: filtered.colourationDb,
  }
}

export interface EarLevels extends EffectiveSeparation {
  /** The intended ear's level, averaged with weight 1/f. */
  readonly loudnessDb: number
  readonly separationDb: number
  readonly colourationDb: number
}

/** Figures of the responses from the two inputs to the ears. The target, with a level for each bin, is flat unless given. */
export function earLevels(
  ears: PathSpectra,
  sampleRateHz: number,
  band: Band,
  targetDb?: Float64Array,
): EarLevels {
  requireBand(band, sampleRateHz)
  const size = fftSizeOf(ears[0][0])
  const bins = binsIn(band, size, sampleRateHz)
  if (bins.last < bins.first)
    throw new Refusal(`The band from ${band.lowHz} to ${band.highHz} Hz is too narrow to score.`)
  return levelsOver(ears, { ...bins, thirds: thirdsIn(band, size, sampleRateHz) }, targetDb)
}

/** The values of a spectrum that a band's figures are taken over. */
export interface Sampling extends Bins {
  readonly thirds: readonly Third[]
  /** Where each value stands for several bins: how many those are, and the sum of their weights 1/k. */
  readonly counts?: readonly number[]
  readonly weights?: readonly number[]
}

export function levelsOver(ears: PathSpectra, sampling: Sampling, targetDb?: Float64Array): EarLevels {
  const [LL, LR, RL, RR] = ears.flat().map((path) => levelStatistics(path, sampling, targetDb))
  return {
    ...effectiveSeparationOf(sampling.thirds.map((third) => leakageIn(ears, third, sampling.counts))),
    loudnessDb: (LL.meanDb + RR.meanDb) / 2,
    separationDb: (LL.meanDb - LR.meanDb + RR.meanDb - RL.meanDb) / 2,
    colourationDb: (LL.deviationDb + RR.deviationDb) / 2,
  }
}

/** The figures of impulse responses: of a take that was played through filters, or of a plant without any. */
export function throughFigures(through: Plant, band: Band): EarLevels {
  const stereo = stereoPlant(through, rolesOf({ plant: through }))
  return earLevels(spectraOf(stereo, evaluationSize(0, lengthOf(stereo))), stereo.sampleRateHz, band)
}

function levelStatistics(
  spectrum: Spectrum,
  { first, last, counts, weights }: Sampling,
  targetDb?: Float64Array,
): { meanDb: number; deviationDb: number } {
  let [weighted, allWeights, sum, squares, bins] = [0, 0, 0, 0, 0]
  for (let k = first; k <= last; k++) {
    const weight = weights ? weights[k] : 1 / k
    const count = counts ? counts[k] : 1
    const db = powerToDb(powerAt(spectrum, k))
    weighted += weight * db
    allWeights += weight
    const offDb = targetDb ? db - targetDb[k] : db
    sum += count * offDb
    squares += count * offDb * offDb
    bins += count
  }
  const variance = Math.max(0, squares / bins - (sum / bins) ** 2)
  return { meanDb: weighted / allWeights, deviationDb: Math.sqrt(variance) }
}
