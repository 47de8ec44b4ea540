import { Refusal } from '../refusal'
import { commonRate, peakOf } from '../signal/audio'
import { gainToDb, powerToDb } from '../signal/decibels'
import { fftSizeOf, nextPowerOfTwo, type Spectrum } from '../signal/fft'
import { cascade, largestGains, type PathSpectra, spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import { rolesOf } from '../signal/role-proposal'
import { firstTwoRoles, type Role, stereoPlant, stereoSpectra } from '../signal/roles'
import { type Band, binFrequencies, binsIn, powerAt } from '../signal/spectrum'
import { type EffectiveSeparation, effectiveSeparationOf, leakageByBand } from './effective-separation'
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

export function evaluate(filters: FilterSet, plant: Plant, band: Band): Indices {
  const sampleRateHz = commonRate('Filters and plant', [filters, plant])
  const size = evaluationSize(lengthOf(filters), lengthOf(plant))
  const roles = rolesOf({ plant })
  return indicesOf(spectraOf(filters, size), spectraOf(plant, size), sampleRateHz, band, { roles })
}

export function indicesOf(
  filters: PathSpectra,
  plant: PathSpectra,
  sampleRateHz: number,
  band: Band,
  {
    roles = firstTwoRoles(plant.length),
    target,
  }: { readonly roles?: readonly Role[]; readonly target?: EarTarget } = {},
): Indices {
  const stereo = stereoSpectra(plant, roles)
  const natural = earLevels(stereo, sampleRateHz, band)
  const targetDb =
    target && targetLevelsDb(target, stereo, binFrequencies(fftSizeOf(plant[0][0]), sampleRateHz))
  const filtered = earLevels(cascade(plant, filters), sampleRateHz, band, targetDb)
  return {
    effectiveDb: filtered.effectiveDb,
    weakestBandDb: filtered.weakestBandDb,
    weakestBandHz: filtered.weakestBandHz,
    naturalEffectiveDb: natural.effectiveDb,
    naturalDb: natural.separationDb,
    separationDb: filtered.separationDb,
    colourationDb: filtered.colourationDb,
    boostDb: gainToDb(peakOf(largestGains(filters))) + natural.loudnessDb - filtered.loudnessDb,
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
  const { first, last } = binsIn(band, fftSizeOf(ears[0][0]), sampleRateHz)
  if (last < first)
    throw new Refusal(`The band from ${band.lowHz} to ${band.highHz} Hz is too narrow to score.`)
  const [LL, LR, RL, RR] = ears.flat().map((path) => levelStatistics(path, first, last, targetDb))
  return {
    ...effectiveSeparationOf(leakageByBand(ears, sampleRateHz, band)),
    loudnessDb: (LL.meanDb + RR.meanDb) / 2,
    separationDb: (LL.meanDb - LR.meanDb + RR.meanDb - RL.meanDb) / 2,
    colourationDb: (LL.deviationDb + RR.deviationDb) / 2,
  }
}

/** The same of impulse responses: of a take that was played through filters, or of a plant without any. */
export function throughFigures(through: Plant, band: Band): EarLevels {
  const stereo = stereoPlant(through, rolesOf({ plant: through }))
  return earLevels(spectraOf(stereo, evaluationSize(0, lengthOf(stereo))), stereo.sampleRateHz, band)
}

function levelStatistics(
  spectrum: Spectrum,
  first: number,
  last: number,
  targetDb?: Float64Array,
): { meanDb: number; deviationDb: number } {
  let weighted = 0
  let weights = 0
  let sum = 0
  let squares = 0
  for (let k = first; k <= last; k++) {
    const db = powerToDb(powerAt(spectrum, k))
    weighted += db / k
    weights += 1 / k
    const offDb = targetDb ? db - targetDb[k] : db
    sum += offDb
    squares += offDb * offDb
  }
  const count = last - first + 1
  return {
    meanDb: weighted / weights,
    deviationDb: Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2)),
  }
}
