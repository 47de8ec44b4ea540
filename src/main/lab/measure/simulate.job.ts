import type { Pose } from '#shared/geometry'
import { plantSimulator, simulateReference } from '#shared/simulation/plant'
import type { Scene } from '#shared/simulation/scenes'
import { loadKemar } from '../../kemar'
import { defineJob } from '../workers/job'

export interface PlantRequest {
  readonly scene: Scene
  readonly pose: Pose
  readonly sampleRateHz: number
  readonly headAway?: boolean
}

/** A session's takes share the reflections, which are most of the work. They are too large to keep for good. */
const KEPT_MS = 60_000
let simulate = plantSimulator()
const forgetting = setTimeout(() => (simulate = plantSimulator()), KEPT_MS).unref()

export const simulateJob = defineJob(
  'simulate.room',
  async ({ scene, pose, sampleRateHz, headAway }: PlantRequest) => {
    forgetting.refresh()
    return (headAway ? simulateReference : simulate)(await loadKemar(), scene, pose, sampleRateHz)
  },
)
