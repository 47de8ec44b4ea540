import type { SeatingReading } from '#shared/api/live'
import { headDisplacement } from '#shared/evaluation/head-displacement'
import type { Seating } from '#shared/evaluation/head-movement'
import {
  type HeardRound,
  hearRound,
  type RoundRequest,
  signalToNoiseDb,
} from '#shared/measurement/live/repeated-chirps'
import { observationOf } from '#shared/evaluation/observation'
import type { LoadedDesign } from '#shared/scoring/loaded-design'
import { scorer } from '#shared/scoring/scorer'
import { type Plant, selectLoudspeakers } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'
import type { Band } from '#shared/signal/spectrum'
import { defineJob, spread } from '../workers/job'

export interface SeatingDesign extends LoadedDesign {
  readonly band: Band
  /** The plant's rows for the design's loudspeakers. */
  readonly rows: readonly number[]
}

export interface SeatingInput extends RoundRequest {
  readonly seating: Seating
  readonly design: SeatingDesign | null
}

export type SeatingResult = Pick<HeardRound, 'drift' | 'framesSince'> & { readonly reading: SeatingReading }

/** NaN for a feedback loop that is unstable on this plant. */
function effectiveDb({ band, rows, ...design }: SeatingDesign, plant: Plant): number {
  const own = resamplePaths(selectLoudspeakers(plant, rows), design.filters.sampleRateHz)
  return scorer(design, band)(observationOf('The chirps', own))?.effectiveDb ?? NaN
}

export const seatingJob = defineJob('seating.read', (input: SeatingInput): SeatingResult | null => {
  const heard = hearRound(input)
  if (!heard) return null
  const { stored, seating, design } = input
  const { plant, drift, framesSince } = heard
  const separation = design && {
    nowDb: effectiveDb(design, plant),
    storedDb: effectiveDb(design, stored),
    signalToNoiseDb: signalToNoiseDb(selectLoudspeakers(plant, design.rows), design.band),
  }
  const displacement = headDisplacement(stored, plant, seating)
  return { reading: { displacement, separation }, drift, framesSince }
})

export const displacementJob = defineJob('seating.displacement', spread(headDisplacement))
