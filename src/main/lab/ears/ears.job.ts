import { headDisplacement } from '#shared/evaluation/head-displacement'
import { NOMINAL_POSE, type Point } from '#shared/geometry'
import type { Plant } from '#shared/signal/paths'
import { defineJob } from '../workers/job'

export const displacementJob = defineJob(
  'ears.displacement',
  ({ centre, plant, places }: { centre: Plant; plant: Plant; places: readonly Point[] }) =>
    headDisplacement(centre, plant, { places, pose: NOMINAL_POSE }),
)
