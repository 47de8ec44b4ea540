import { defaultBand, type EarLevels, earLevels, evaluationSize } from '../evaluation/indices'
import { commonRate } from '../signal/audio'
import { pairPaths, pairPlant } from '../signal/pair'
import { cascade, spectraOf } from '../signal/path-spectra'
import { lengthOf, type PathSet, type Plant, requireSameLoudspeakers } from '../signal/paths'
import { resamplePaths } from '../signal/resample'
import type { Band } from '../signal/spectrum'

/** The plant on which exported filters are scored. */
export interface Reference {
  readonly plant: Plant
  readonly basis: 'design-data' | 'given-plant'
  readonly band?: Band
}

export interface Separation {
  readonly basis: Reference['basis'] | 'no-plant'
  readonly band: Band
  /** That of the exported taps. Without a plant, it is what would remain had the filters cancelled perfectly. */
  readonly effectiveDb: number
  readonly weakestBandDb: number
  readonly weakestBandHz: number
  /** That of the original taps, or null without a plant. */
  readonly effectiveBeforeDb: number | null
  /** The mean separation β of the exported taps, and of the original ones. */
  readonly leftDb: number
  readonly beforeDb: number | null
}

export interface Scorer {
  readonly separation: (exported: PathSet) => Separation
  /** Higher is better: separation, less the colouration that it costs. */
  readonly merit: (exported: PathSet) => number
}

/** Scores versions of `filters` at another rate and of at most `taps` taps. */
export function createScorer(
  filters: PathSet,
  sampleRateHz: number,
  taps: number,
  reference?: Reference,
): Scorer {
  if (reference) requireSameLoudspeakers(filters.paths, reference.plant.paths)
  const original = reference?.plant ?? adjugate(filters)
  const lowerRateHz = Math.min(sampleRateHz, commonRate('Filters and plant', [filters, original]))
  const band = bandWithin(reference?.band, lowerRateHz)
  const levelsOn = (plant: Plant, length: number): ((set: PathSet) => EarLevels) => {
    const size = evaluationSize(length, lengthOf(plant))
    const spectra = spectraOf(plant, size)
    return (set) => earLevels(cascade(spectra, spectraOf(set, size)), plant.sampleRateHz, band)
  }
  const levels = levelsOn(resamplePaths(original, sampleRateHz), taps)
  return {
    separation: (exported) => {
      const { effectiveDb, weakestBandDb, weakestBandHz, separationDb: leftDb } = levels(exported)
      const before = reference && levelsOn(original, lengthOf(filters))(filters)
      const [effectiveBeforeDb, beforeDb] = [before?.effectiveDb ?? null, before?.separationDb ?? null]
      const basis = reference?.basis ?? 'no-plant'
      return { basis, band, effectiveDb, weakestBandDb, weakestBandHz, effectiveBeforeDb, leftDb, beforeDb }
    },
    merit: (exported) => {
      const { effectiveDb, colourationDb } = levels(exported)
      return reference ? effectiveDb - colourationDb : effectiveDb
    },
  }
}

/** The plant that these filters cancel exactly, but for a factor common to all paths: adj(C)·C = det(C)·I. */
function adjugate(filters: PathSet): Plant {
  const { LL, LR, RL, RR } = pairPaths(filters, 'Scoring an export without a plant')
  const negated = (samples: Float64Array): Float64Array => samples.map((value) => -value)
  return pairPlant(filters.sampleRateHz, { LL: RR, LR: negated(LR), RL: negated(RL), RR: LL })
}

/** Resampling keeps the response to 0.45 of the lower rate. */
function bandWithin(band: Band | undefined, sampleRateHz: number): Band {
  const highHz = Math.min(band?.highHz ?? 0, Math.floor(0.45 * sampleRateHz))
  return band && band.lowHz < highHz ? { lowHz: band.lowHz, highHz } : defaultBand(sampleRateHz)
}
