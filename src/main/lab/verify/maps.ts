import { warmerCOf } from '#shared/design/method'
import type { Pose } from '#shared/geometry'
import { isFilterMethod } from '#shared/rig/design-kinds'
import type { DesignMap } from '#shared/scoring/design-map'
import { Refusal } from '#shared/refusal'
import { idsOf } from '#shared/rig/loudspeakers'
import type { DesignRecord } from '#shared/rig/records'
import { simulatedSceneOf } from '#shared/rig/verification'
import type { Scene } from '#shared/simulation/scenes'
import type { RigStore } from '../../store/rig-store'
import { ingredientsOf } from '../design/recipes'
import { loadDesign } from '../designs'
import { loadPlant } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { redesignedMapJob, simulatedMapJob } from './verify.job'

function poseOf({ pose }: DesignRecord['sources'][number]): Pose {
  if (!pose) throw new Refusal('A head position of this design has been deleted, so it cannot be simulated.')
  return pose
}

/** `scene` serves only for a design whose own takes were not simulated. */
export async function mapOnSimulator(
  store: RigStore,
  { designId, scene, reachCm }: { designId: string; scene: Scene; reachCm: number },
  control?: JobOptions,
): Promise<DesignMap> {
  const record = store.get('designs', designId)
  const { sources, settings, band, sampleRateHz, method, roles } = record
  const common = { warmerC: warmerCOf(settings), reachM: reachCm / 100 }
  const ownScene = simulatedSceneOf(store.rig, record)
  if (ownScene) {
    const design = await loadDesign(store, designId)
    const measured =
      design.controller && (await loadPlant(store, sources[0].takeId, idsOf(record.loudspeakers)))
    const asMade = { design, band, roles, nominal: poseOf(sources[0]), measured }
    return runJob(simulatedMapJob, { ...common, ...asMade, scene: ownScene }, control)
  }
  if (!isFilterMethod(method)) {
    throw new Refusal(
      `A ${method} design cannot be made again on the simulator. Map it from measured positions.`,
    )
  }
  const redesign = {
    choice: { method, settings },
    ingredients: ingredientsOf(record),
    poses: sources.map(poseOf),
    usesReference: record.referenceTakeId !== null,
  }
  return runJob(redesignedMapJob, { ...common, ...redesign, scene, sampleRateHz }, control)
}
