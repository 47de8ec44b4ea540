import type { Pose } from '#shared/geometry'
import { simulatePlant, simulateReference } from '#shared/simulation/plant'
import type { Scene } from '#shared/simulation/scenes'
import { loadKemar } from '../../kemar'
import { defineJob } from '../workers/job'

export interface PlantRequest {
  readonly scene: Scene
  readonly pose: Pose
  readonly sampleRateHz: number
  readonly headAway?: boolean
}

export const simulateJob = defineJob(
  'simulate.room',
  async ({ scene, pose, sampleRateHz, headAway }: PlantRequest) =>
    (headAway ? simulateReference : simulatePlant)(await loadKemar(), scene, pose, sampleRateHz),
)
