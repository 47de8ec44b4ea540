import { METHOD_NAMES } from '#shared/design/methods'
import type { Pose } from '#shared/geometry'
import type { DesignMap, ScoringRequest } from '#shared/scoring/design-map'
import { Refusal } from '#shared/refusal'
import { idsOf } from '#shared/rig/loudspeakers'
import type { DesignRecord } from '#shared/rig/records'
import { simulatedSceneOf } from '#shared/rig/verification'
import type { Scene } from '#shared/simulation/scenes'
import type { RigStore } from '../../store/rig-store'
import { loadCompensator } from '../designs'
import { loadPlant } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { measuredMapJob, redesignedMapJob, simulatedMapJob } from './verify.job'

export function mapOnPositions(request: ScoringRequest, control?: JobOptions): Promise<DesignMap> {
  return runJob(measuredMapJob, request, control)
}

function poseOf({ pose }: DesignRecord['sources'][number]): Pose {
  if (!pose) throw new Refusal('A head position of this design has been deleted, so it cannot be simulated.')
  return pose
}

/** `scene` serves only for a design whose own takes were not simulated. */
export async function mapOnSimulator(
  store: RigStore,
  {
    designId,
    scene,
    reachCm,
  }: { readonly designId: string; readonly scene: Scene; readonly reachCm: number },
  control?: JobOptions,
): Promise<DesignMap> {
  const design = store.get('designs', designId)
  const { sources, settings, band, sampleRateHz } = design
  const common = { warmerC: Number(settings.temperatureShiftC ?? 0), reachM: reachCm / 100 }
  const ownScene = simulatedSceneOf(store.rig, design)
  if (ownScene) {
    const compensator = await loadCompensator(store, designId)
    const measured =
      compensator.kind === 'feedback'
        ? await loadPlant(store, sources[0].takeId, idsOf(design.loudspeakers))
        : undefined
    const request = { ...common, scene: ownScene, compensator, band, nominal: poseOf(sources[0]), measured }
    return runJob(simulatedMapJob, request, control)
  }
  const method = METHOD_NAMES.find((name) => name === design.method)
  if (!method) {
    throw new Refusal(
      `A ${design.method} design cannot be made again on the simulator. Map it from measured positions.`,
    )
  }
  const redesign = {
    request: {
      method,
      settings,
      weights: sources.map(({ weight }) => weight),
      target: design.target?.points,
    },
    poses: sources.map(poseOf),
    usesReference: design.referenceTakeId !== null,
  }
  return runJob(redesignedMapJob, { ...common, ...redesign, scene, sampleRateHz }, control)
}
