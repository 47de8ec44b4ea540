import type { simulationCalls } from '#shared/api/simulation'
import type { Handlers } from '../handlers'
import { runJob } from '../workers/pool'
import { previewJob } from './simulation.job'

export const simulationHandlers: Handlers<typeof simulationCalls> = {
  'simulation.preview': ({ scene }, context) => runJob(previewJob, scene, context),
}
