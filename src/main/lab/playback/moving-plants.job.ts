import { toHeadPose } from '#shared/bank/tracker-axes'
import type { Responses } from '#shared/convolver/packed-spectra'
import { plantField } from '#shared/interpolation/plant-field'
import type { Pose } from '#shared/geometry'
import type { Observation } from '#shared/evaluation/observation'
import { PLAYBACK_LIMITS } from '#shared/playback/limits'
import { levellingGain } from '#shared/playback/matching'
import { shortened } from '#shared/playback/placing'
import type { ReportProgress } from '#shared/progress'
import { checkPoses } from '#shared/scoring/poses/check-poses'
import type { Plant } from '#shared/signal/paths'
import { resamplePaths } from '#shared/signal/resample'
import { pathRenderer, responseDurationS } from '#shared/simulation/plant'
import type { Scene } from '#shared/simulation/scenes'
import { MOST_COEFFICIENTS, type PoseGrid } from '#shared/bank/bank'
import { loadKemar } from '../../kemar'
import { defineJob } from '../workers/job'

interface Wanted {
  readonly grid: PoseGrid
  readonly sampleRateHz: number
}

/** The plants get as much memory as the largest bank, so those of a large grid are faded out early. */
function onGrid(
  { grid, sampleRateHz }: Wanted,
  plantAt: (pose: Pose) => Plant,
  gain: number,
  report: ReportProgress,
): Responses[] {
  return grid.poses.map((pose, index) => {
    report({ fraction: index / grid.poses.length, message: 'Working out the paths to a moving head' })
    const { paths } = plantAt(toHeadPose(grid, pose))
    const affordable = MOST_COEFFICIENTS / (2 * paths.length * grid.poses.length)
    return shortened(
      paths,
      Math.floor(Math.min(affordable, PLAYBACK_LIMITS.plantSeconds * sampleRateHz)),
      gain,
    )
  })
}

/** For the headphone preview: the plants between the measured ones, with one gain that levels the nominal one. */
export const interpolatePlants = defineJob(
  'moving-plants.interpolate',
  (input: Wanted & { readonly observations: readonly Observation[] }, report) => {
    const plants = input.observations.map(({ plant }) => resamplePaths(plant, input.sampleRateHz))
    const field = plantField(
      plants,
      checkPoses(input.observations).observations.map(({ pose }) => pose),
    )
    const plantAt = (pose: Pose): Plant => field.plantAt(pose)
    return onGrid(input, plantAt, levellingGain(plantAt(field.nominal)), report)
  },
)

/** For the simulated device: the simulator's own plants, which owe nothing to the bank's interpolation. */
export const simulateMovingPlants = defineJob(
  'moving-plants.simulate',
  async (input: Wanted & { readonly scene: Scene }, report) => {
    const head = await loadKemar()
    const durationS = responseDurationS(head, input.scene)
    return onGrid(input, pathRenderer(head, input.scene, input.sampleRateHz, durationS, 'ears'), 1, report)
  },
)
