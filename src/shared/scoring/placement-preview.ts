import { designFilters } from '../design/methods'
import type { Indices } from '../evaluation/indices'
import { type Movement, sweepMovement } from '../evaluation/movement'
import { observationOf } from '../evaluation/observation'
import { scorer } from './scorer'
import { type Seated, seatedOf } from './seated'
import { simulatedScorer } from './simulated-scores'
import { NOMINAL_POSE } from '../geometry'
import type { Plant } from '../signal/paths'
import type { HrirSet } from '../signal/hrir-set'
import { simulatePlant } from '../simulation/plant'
import type { Scene } from '../simulation/scenes'

/** What a placement promises with `seated` filters at their defaults, designed from one take. */
export interface PlacementPreview {
  readonly scene: Scene
  readonly plant: Plant
  readonly seated: Seated | null
  readonly indices: Indices
  readonly movement: Movement
}

const PREVIEW_RATE_HZ = 48000
/** Coarser than the map of a design, so that it follows a drag. */
const PREVIEW_PLAN = { reachM: 0.15, points: 21 }

export function previewPlacement(head: HrirSet, scene: Scene): PlacementPreview {
  const plant = simulatePlant(head, scene, NOMINAL_POSE, PREVIEW_RATE_HZ)
  const places = scene.loudspeakers.map(({ place }) => place)
  const { filters, band, settings, roles } = designFilters({ method: 'seated', plants: [plant], places })
  const observations = [observationOf('The simulated plant', plant, { places })]
  const scoreAt = simulatedScorer({ head, scene, roles }, { filters }, band)
  return {
    scene,
    plant,
    seated: seatedOf({ design: { filters }, band, observations, settings }),
    indices: scorer({ filters }, band)(observations[0]),
    movement: sweepMovement(scoreAt, PREVIEW_PLAN),
  }
}
