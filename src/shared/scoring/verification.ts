import { evaluate, type EarLevels, throughFigures } from '../evaluation/indices'
import { likelyCauses, type Symptoms } from '../evaluation/likely-causes'
import { fallsShort, judge, type Verdict } from '../evaluation/verdict'
import { INVERTED_SECONDS } from '../measurement/accuracy/error-sources'
import type { Finding } from '../measurement/findings'
import { powerToDb } from '../signal/decibels'
import { lengthOf, type Plant } from '../signal/paths'
import { looksSwapped } from '../signal/sidedness'
import { peakIndex } from '../signal/statistics'

export interface VerificationRequest extends Omit<Symptoms, 'places' | 'through'> {
  /** Null where the take could not be analysed. */
  readonly through: Plant | null
  readonly loudspeakers: readonly { readonly name: string; readonly place: Symptoms['places'][number] }[]
  /** The usable separation of the measurement through the filters, and that of the take at the first position. */
  readonly throughUsableDb: number | null
  readonly usableDb: number | null
}

export interface Judgement {
  readonly verdict: Verdict
  /** Effective separation. It is null where no plant was measured at that place. */
  readonly predictedDb: number | null
  /** Null where the take failed. */
  readonly measured: EarLevels | null
  readonly findings: readonly Finding[]
}

/** Compares what was measured through filters with what the first of `positions`, if there is any, predicts. */
export function verify({
  loudspeakers,
  throughUsableDb,
  usableDb,
  ...symptoms
}: VerificationRequest): Judgement {
  const { filters, through, positions, band } = symptoms
  const predicted = positions.length > 0 ? evaluate(filters, positions[0].plant, band) : null
  const predictedDb = predicted?.effectiveDb ?? null
  if (!through) return { verdict: 'failed', predictedDb, measured: null, findings: [] }
  const measured = throughFigures(through, band)
  const figures = {
    measuredDb: measured.effectiveDb,
    predictedDb,
    naturalDb: predicted?.naturalEffectiveDb ?? null,
    showableDb: throughUsableDb === null ? null : throughUsableDb - furtherNoiseDb(through),
    usableDb,
  }
  const places = loudspeakers.map(({ place }) => place)
  const clues = {
    causes: fallsShort(figures) ? likelyCauses({ ...symptoms, through, places }) : [],
    swapped: looksSwapped(through),
  }
  const names = loudspeakers.map(({ name }) => name)
  return { ...judge(figures, clues, names), predictedDb, measured }
}

/** Usable separation counts the noise only as far as filters invert a response, but a verification is scored whole. */
function furtherNoiseDb(through: Plant): number {
  const lastPeak = Math.max(...through.paths.map((ears, input) => peakIndex(ears[input])))
  return Math.max(0, powerToDb(lengthOf(through) / (lastPeak + INVERTED_SECONDS * through.sampleRateHz)))
}
