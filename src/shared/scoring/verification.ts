import { type EarLevels, earLevels, evaluationSize, throughFigures } from '../evaluation/indices'
import { likelyCauses, type Symptoms } from '../evaluation/likely-causes'
import { type EarTarget, targetLevelsDb } from '../evaluation/target'
import { fallsShort, judge, type Judged } from '../evaluation/verdict'
import type { Point } from '../geometry'
import { INVERTED_SECONDS } from '../measurement/accuracy/error-sources'
import type { Finding } from '../measurement/findings'
import type { Observation } from '../evaluation/observation'
import { powerToDb } from '../signal/decibels'
import { cascade, spectraOf } from '../signal/path-spectra'
import { lengthOf, type Plant } from '../signal/paths'
import { stereoSpectra } from '../signal/roles'
import { looksSwapped } from '../signal/sidedness'
import { binFrequencies } from '../signal/spectrum'
import { peakIndex } from '../signal/statistics'
import { type EarSpectrum, earSpectrum } from './ear-spectrum'
import { levelFaults } from './level-faults'
import { scorer } from './scorer'
import type { SeatedFigures } from './seat-scorer'
import { littleBenefit } from './seated-text'

export interface VerificationRequest extends Pick<Symptoms, 'filters' | 'band'> {
  /** Null where the take could not be analysed. */
  readonly through: Plant | null
  readonly throughUsableDb: number | null
  readonly seated?: SeatedFigures | null
  readonly target?: EarTarget
  /** The first, if there is any, is at the pose of the verification. */
  readonly observations: readonly Observation[]
  readonly loudspeakers: readonly { readonly name: string; readonly place: Point }[]
}

export interface Judgement extends Omit<Judged, 'findings'> {
  /** Effective separation. It is null where no plant was measured at that place. */
  readonly predictedDb: number | null
  /** Null where the take failed. */
  readonly measured: EarLevels | null
  /** The level that was measured at the ears. Null without a prediction too, which gives its references. */
  readonly spectrum: EarSpectrum | null
  readonly findings: readonly Finding[]
}

/** Compares what was measured through filters with what the first observation, if there is any, predicts. */
export function verify(request: VerificationRequest): Judgement {
  const { filters, band, through, throughUsableDb, observations, loudspeakers, seated } = request
  const there = observations.at(0)
  const predicted = there && scorer({ filters }, band)(there)
  const predictedDb = predicted?.effectiveDb ?? null
  if (!through) {
    const unknown = { asPredicted: null, measured: null, spectrum: null }
    return { ...unknown, verdict: 'failed', good: false, predictedDb, findings: [] }
  }
  const { measured, spectrum, faults } = heardThrough(through, request)
  const figures = {
    measuredDb: measured.effectiveDb,
    predictedDb,
    naturalDb: predicted?.naturalEffectiveDb ?? null,
    showableDb: throughUsableDb === null ? null : throughUsableDb - furtherNoiseDb(through),
    usableDb: there?.usableSeparationDb ?? null,
  }
  const places = loudspeakers.map(({ place }) => place)
  const symptoms = { filters, band, positions: observations, through, places }
  const clues = {
    causes: fallsShort(figures) ? likelyCauses(symptoms) : [],
    swapped: looksSwapped(through),
    drawbacks: seated ? littleBenefit(seated) : [],
    levelFaults: faults,
  }
  const names = loudspeakers.map(({ name }) => name)
  return { ...judge(figures, clues, names), predictedDb, measured, spectrum }
}

function heardThrough(
  through: Plant,
  { filters, band, target, observations }: VerificationRequest,
): { measured: EarLevels; spectrum: EarSpectrum | null; faults: string[] } {
  const observation = observations.at(0)
  if (!observation) return { measured: throughFigures(through, band), spectrum: null, faults: [] }
  const { sampleRateHz } = through
  const size = evaluationSize(0, Math.max(lengthOf(through), lengthOf(filters) + lengthOf(observation.plant)))
  const [ears, plant, drive] = [through, observation.plant, filters].map((set) => spectraOf(set, size))
  const hearing = { observation, plant, band, target }
  const spectrum = earSpectrum({ ...hearing, ears })
  const predicted = earSpectrum({ ...hearing, ears: cascade(plant, drive) })
  const stereo = stereoSpectra(plant, spectrum.roles)
  const targetDb = target && targetLevelsDb(target, stereo, binFrequencies(size, sampleRateHz))
  return {
    measured: earLevels(ears, sampleRateHz, band, targetDb),
    spectrum,
    faults: levelFaults(spectrum, { band, loudspeakers: observation.loudspeakers, predicted }),
  }
}

/** Usable separation counts the noise only as far as filters invert a response, but a verification is scored whole. */
function furtherNoiseDb(through: Plant): number {
  const lastPeak = Math.max(...through.paths.map((ears, input) => peakIndex(ears[input])))
  return Math.max(0, powerToDb(lengthOf(through) / (lastPeak + INVERTED_SECONDS * through.sampleRateHz)))
}
