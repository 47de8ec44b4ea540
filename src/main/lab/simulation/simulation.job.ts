import { previewPlacement } from '#shared/scoring/placement-preview'
import type { Scene } from '#shared/simulation/scenes'
import { loadKemar } from '../../kemar'
import { defineJob } from '../workers/job'

export const previewJob = defineJob('simulation.preview', async (scene: Scene) =>
  previewPlacement(await loadKemar(), scene),
)
