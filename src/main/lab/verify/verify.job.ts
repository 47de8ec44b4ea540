import type { Pose } from '#shared/geometry'
import { assess } from '#shared/scoring/assessment'
import { measuredMap, redesignedMap, simulatedMap } from '#shared/scoring/design-map'
import { localise } from '#shared/scoring/localisation'
import { previewPlacement } from '#shared/scoring/placement-preview'
import type { Scoring } from '#shared/scoring/scorer'
import { seatedFigures, seatedScorer } from '#shared/scoring/seated'
import { temperatureCurve } from '#shared/scoring/temperature-curve'
import { verify } from '#shared/scoring/verification'
import { onKemar } from '../../kemar'
import { defineJob } from '../workers/job'

export const scoresJob = defineJob('verify.scores', assess)
export const verdictJob = defineJob('verify.verdict', verify)
export const temperatureJob = defineJob('verify.temperature', temperatureCurve)
export const localiseJob = defineJob('verify.localise', localise)
export const measuredMapJob = defineJob('verify.measured-map', measuredMap)
export const simulatedMapJob = defineJob('verify.simulated-map', onKemar(simulatedMap))
export const redesignedMapJob = defineJob('verify.redesigned-map', onKemar(redesignedMap))
export const placementJob = defineJob('verify.placement', onKemar(previewPlacement))
export const seatedJob = defineJob('verify.seated', seatedFigures)

/** A moving head is scored again and again, so the worker keeps the last model. */
let kept: { readonly key: string; readonly score: ReturnType<typeof seatedScorer> } | undefined

/** Without `scoring`, a worker that has no model for this key answers undefined. */
export const restingJob = defineJob(
  'verify.resting',
  ({ key, scoring, restingAt }: { key: string; scoring?: Scoring; restingAt: Pose }) => {
    if (scoring) kept = { key, score: seatedScorer(scoring) }
    return kept?.key === key ? kept.score(restingAt) : undefined
  },
)
