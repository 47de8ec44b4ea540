import type { Responses } from '#shared/convolver/packed-spectra'
import type { Observation } from '#shared/evaluation/observation'
import type { System } from '#shared/rig/setup'
import type { Scene } from '#shared/simulation/scenes'
import type { PoseGrid } from '#shared/bank/bank'
import type { RigStore } from '../../store/rig-store'
import { loadSources } from '../designs'
import { type JobOptions, runJob } from '../workers/pool'
import { interpolatePlants, simulateMovingPlants } from './moving-plants.job'

interface Request {
  readonly bankId: string
  readonly grid: PoseGrid
  readonly system: System
  readonly sampleRateHz: number
  /** With a scene the plants are simulated, and otherwise interpolated from the bank's takes. */
  readonly scene?: Scene
}

/** They take seconds to make, and the same ones are wanted after each Stop. */
let latest: { readonly key: string; readonly plants: Responses[] } | undefined

/** A plant of the system's loudspeakers for each pose of a bank's grid. */
export async function movingPlants(
  store: RigStore,
  { bankId, grid, system, sampleRateHz, scene }: Request,
  options: JobOptions,
): Promise<Responses[]> {
  const key = JSON.stringify([store.rig.folder, bankId, system.loudspeakerIds, sampleRateHz, scene])
  if (latest?.key === key) return latest.plants
  const wanted = { grid, sampleRateHz }
  const sources = (): Promise<Observation[]> =>
    loadSources(store, store.get('designs', bankId), system.loudspeakerIds)
  const plants = scene
    ? await runJob(simulateMovingPlants, { ...wanted, scene }, options)
    : await runJob(interpolatePlants, { ...wanted, observations: await sources() }, options)
  latest = { key, plants }
  return plants
}
