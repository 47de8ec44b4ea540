import type { simulationCalls } from '#shared/api/simulation'
import { METHOD_NAMES } from '#shared/design/methods'
import type { Pose } from '#shared/geometry'
import { Refusal } from '#shared/refusal'
import { idsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import type { RigStore } from '../../store/rig-store'
import { loadCompensator } from '../designs'
import type { Handlers } from '../handlers'
import { loadPlant } from '../takes'
import { runJob } from '../workers/pool'
import { measuredMapJob, previewJob, redesignedMapJob, simulatedMapJob, type Subject } from './simulation.job'

function poseOf({ pose }: DesignRecord['sources'][number]): Pose {
  if (!pose) throw new Refusal('A head position of this design has been deleted, so it cannot be mapped.')
  return pose
}

async function subjectOf(store: RigStore, design: DesignRecord): Promise<Subject> {
  const { id, band, sampleRateHz, sources } = design
  return { compensator: await loadCompensator(store, id), band, sampleRateHz, nominal: poseOf(sources[0]) }
}

export const simulationHandlers: Handlers<typeof simulationCalls> = {
  'simulation.preview': ({ scene }, context) => runJob(previewJob, scene, context),

  async 'maps.measured'({ designId, takeIds }, context) {
    const { store } = context.lab
    const design = store.get('designs', designId)
    const positions = await Promise.all(
      takeIds.map(async (takeId) => {
        const { sessionId, positionId } = store.get('takes', takeId)
        const pose = byId(store.get('sessions', sessionId).positions, positionId, 'position')
        return { pose, plant: await loadPlant(store, takeId, idsOf(design.loudspeakers)) }
      }),
    )
    return runJob(measuredMapJob, { ...(await subjectOf(store, design)), positions }, context)
  },

  async 'maps.simulated'({ designId, reachCm }, context) {
    const { store } = context.lab
    const design = store.get('designs', designId)
    const take = store.get('takes', design.sources[0].takeId)
    if (!take.scene) {
      throw new Refusal(
        'This design cancels a real plant, which the simulator does not know. Map it from measured positions.',
      )
    }
    const ids = idsOf(design.loudspeakers)
    const scene = {
      environment: take.scene.environment,
      loudspeakers: ids.map((id) => byId(take.loudspeakers, id, 'loudspeaker')),
      temperatureC: take.temperatureC,
    }
    const input = {
      ...(await subjectOf(store, design)),
      scene,
      measured: await loadPlant(store, take.id, ids),
    }
    return runJob(simulatedMapJob, { ...input, reachM: reachCm / 100 }, context)
  },

  'maps.redesigned'({ designId, scene, reachCm }, context) {
    const { store } = context.lab
    const design = store.get('designs', designId)
    const method = METHOD_NAMES.find((name) => name === design.method)
    if (!method) {
      throw new Refusal(
        `A ${design.method} design cannot be made again here. Map it from measured positions.`,
      )
    }
    const weights = design.sources.map(({ weight }) => weight)
    const input = {
      request: { method, settings: design.settings, weights, target: design.target?.points },
      poses: design.sources.map(poseOf),
      usesReference: design.referenceTakeId !== null,
      sampleRateHz: design.sampleRateHz,
    }
    return runJob(redesignedMapJob, { ...input, scene, reachM: reachCm / 100 }, context)
  },
}
