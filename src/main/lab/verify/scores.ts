import type { NamedBytes } from '#shared/formats/named-bytes'
import type { Assessment, PlacedPlant } from '#shared/scoring/assessment'
import type { ScoringRequest } from '#shared/scoring/design-map'
import type { HeardSource } from '#shared/scoring/localisation'
import type { TemperaturePoint } from '#shared/scoring/temperature-curve'
import { about } from '#shared/refusal'
import { isBank } from '#shared/rig/banks'
import { designAirC } from '#shared/rig/changes'
import { idsOf } from '#shared/rig/loudspeakers'
import { byId, type MeasuredPosition } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import { airShiftC } from '#shared/rig/verification'
import { ROOM_TEMPERATURE_C, warmedPlant } from '#shared/signal/air-temperature'
import type { HrirSet } from '#shared/signal/hrir-set'
import { filtersAtPose } from '#shared/bank/mixer'
import type { RigStore } from '../../store/rig-store'
import { loadBank, loadFiltersAt } from '../bank/stored'
import { loadCompensator } from '../designs'
import { runOnFiles } from '../import/time-limit'
import { readHorizon } from '../playback/playback.job'
import { loadPlant } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { localiseJob, scoresJob, temperatureJob } from './verify.job'

export function positionOfTake(store: RigStore, takeId: string): MeasuredPosition {
  const take = store.get('takes', takeId)
  return {
    take,
    position: byId(store.get('sessions', take.sessionId).positions, take.positionId, 'position'),
  }
}

/** The paths of the design's loudspeakers, in the air in which it is scored on each take. */
export function loadPlantsFor(
  store: RigStore,
  design: DesignRecord,
  measured: readonly MeasuredPosition[],
): Promise<PlacedPlant[]> {
  return Promise.all(
    measured.map(async ({ position, take }) => {
      const plant = await loadPlant(store, take.id, idsOf(design.loudspeakers))
      const warmed = warmedPlant(plant, airShiftC(design, take), take.temperatureC ?? ROOM_TEMPERATURE_C)
      return { name: `“${position.name}”`, pose: position, plant: warmed }
    }),
  )
}

/** A design of the rig, with takes of any of its sessions. */
export async function loadScoring(
  store: RigStore,
  designId: string,
  takeIds: readonly string[],
): Promise<ScoringRequest> {
  const design = store.get('designs', designId)
  const measured = takeIds.map((id) => positionOfTake(store, id))
  const bank = isBank(design) ? await loadBank(store, designId) : undefined
  const positions = await loadPlantsFor(store, design, measured)
  return {
    compensator: await loadCompensator(store, designId),
    band: design.band,
    positions: positions.map((each) => ({ ...each, trackedFilters: bank && filtersAtPose(bank, each.pose) })),
  }
}

/** The figures at every position, and the curves at one. */
export function scoreDesign(
  request: ScoringRequest,
  shownIndex = 0,
  control?: JobOptions,
): Promise<Assessment> {
  return runJob(
    scoresJob,
    { ...request, shownIndex: Math.min(shownIndex, request.positions.length - 1) },
    control,
  )
}

export async function scoreOverTemperature(
  store: RigStore,
  designId: string,
  takeId: string,
  control?: JobOptions,
): Promise<TemperaturePoint[]> {
  const [design, take] = [store.get('designs', designId), store.get('takes', takeId)]
  const madeForC = designAirC(design)
  const request = {
    compensator: isBank(design)
      ? ({
          kind: 'filters',
          filters: await loadFiltersAt(store, designId, positionOfTake(store, takeId).position),
        } as const)
      : await loadCompensator(store, designId),
    plant: await loadPlant(store, takeId, idsOf(design.loudspeakers)),
    band: design.band,
    measuredAtC: take.temperatureC,
    madeForWarmerC:
      madeForC === null || take.temperatureC === null
        ? airShiftC(design, take)
        : madeForC - take.temperatureC,
    toleranceC: Number(design.settings.temperatureToleranceC ?? 0),
  }
  return runJob(temperatureJob, request, control)
}

/** The head of a SOFA file, or else KEMAR. */
export function readHead(file: NamedBytes | null, control?: JobOptions): Promise<HrirSet> {
  const reading = runOnFiles(file ? [file] : [], readHorizon, { bytes: file?.bytes ?? null }, control)
  return reading.catch((error: unknown) => Promise.reject(file ? about(file.name, error) : error))
}

/** For each position, where the sources at these azimuths are heard. */
export function localiseSources(
  { compensator, positions }: Omit<ScoringRequest, 'band'>,
  head: HrirSet,
  azimuthsDeg: readonly number[],
  control?: JobOptions,
): Promise<HeardSource[][]> {
  return runJob(localiseJob, { compensator, positions, head, azimuthsDeg }, control)
}
