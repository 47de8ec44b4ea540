import { earTargetOf } from '#shared/evaluation/target'
import type { NamedBytes } from '#shared/formats/named-bytes'
import type { Pose } from '#shared/geometry'
import { inWarmerAir, type Observation } from '#shared/evaluation/observation'
import type { Rig } from '#shared/rig'
import { heldAt } from '#shared/scoring/loaded-design'
import type { Scoring } from '#shared/scoring/scorer'
import type { SeatedScore } from '#shared/scoring/seated'
import type { TemperaturePoint } from '#shared/scoring/temperature-curve'
import { about } from '#shared/refusal'
import { designAirC } from '#shared/rig/changes'
import { idsOf } from '#shared/rig/loudspeakers'
import type { ListedTake } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import { airShiftC, scoredTakes } from '#shared/rig/verification'
import type { SettingValues } from '#shared/settings'
import type { HrirSet } from '#shared/signal/hrir-set'
import type { Band } from '#shared/signal/spectrum'
import type { RigStore } from '../../store/rig-store'
import { loadDesign } from '../designs'
import { runOnFiles } from '../import/time-limit'
import { readHorizon } from '../playback/playback.job'
import { listingOf, loadObservation } from '../takes'
import { type JobOptions, runJob } from '../workers/pool'
import { restingJob, seatedJob, temperatureJob } from './verify.job'

/** The paths of the design's loudspeakers, in the air in which it is scored on each take. */
export function loadObservationsFor(
  store: RigStore,
  design: DesignRecord,
  takes: readonly ListedTake[],
): Promise<Observation[]> {
  const loudspeakerIds = idsOf(design.loudspeakers)
  return Promise.all(
    takes.map(async (each) =>
      inWarmerAir(await loadObservation(store, each, loudspeakerIds), airShiftC(design, each.take)),
    ),
  )
}

/** A design of the rig, with takes of any of its sessions. */
export async function loadScoring(
  store: RigStore,
  designId: string,
  takeIds: readonly string[],
  { band, seat }: { readonly band?: Band; readonly seat?: SettingValues } = {},
): Promise<Scoring> {
  const record = store.get('designs', designId)
  const takes = takeIds.map((id) => listingOf(store, id))
  const observations = await loadObservationsFor(store, record, takes)
  const settings = { ...record.settings, ...seat }
  const design = {
    ...(await loadDesign(store, designId)),
    target: earTargetOf(settings, record.target?.points),
  }
  return { design, band: band ?? record.band, observations, settings }
}

/** The takes that Verify scores a design on in its own session. */
export function seatedTakes(rig: Rig, design: DesignRecord): ListedTake[] {
  const session = rig.sessions.find(({ id }) => id === design.sessionId)
  const scored = session ? scoredTakes(rig, design, session) : []
  return scored.filter(({ take }) => take.sampleRateHz === design.sampleRateHz)
}

/** What a seated listener gets from a design. */
export async function seatedOfDesign(
  store: RigStore,
  design: DesignRecord,
  control?: JobOptions,
  restingAt?: Pose,
): Promise<SeatedScore | null> {
  const { rig } = store
  const takes = seatedTakes(rig, design)
  if (takes.length === 0) return null
  const takeIds = takes.map(({ take }) => take.id)
  const load = (): Promise<Scoring> => loadScoring(store, design.id, takeIds)
  if (!restingAt) return runJob(seatedJob, await load(), control)
  const key = JSON.stringify([rig.folder, design, takes, rig.setup.loudspeakers])
  const known = await runJob(restingJob, { key, restingAt }, control)
  if (known !== undefined) return known
  return (await runJob(restingJob, { key, restingAt, scoring: await load() }, control)) ?? null
}

export async function scoreOverTemperature(
  store: RigStore,
  designId: string,
  takeId: string,
  control?: JobOptions,
): Promise<TemperaturePoint[]> {
  const [record, listing] = [store.get('designs', designId), listingOf(store, takeId)]
  const { take, pose } = listing
  const madeForC = designAirC(record)
  const request = {
    design: heldAt(await loadDesign(store, designId), pose),
    observation: await loadObservation(store, listing, idsOf(record.loudspeakers)),
    band: record.band,
    madeForWarmerC:
      madeForC === null || take.temperatureC === null
        ? airShiftC(record, take)
        : madeForC - take.temperatureC,
    toleranceC: Number(record.settings.temperatureToleranceC ?? 0),
  }
  return runJob(temperatureJob, request, control)
}

/** The head of a SOFA file, or else KEMAR. */
export function readHead(file: NamedBytes | null, control?: JobOptions): Promise<HrirSet> {
  const reading = runOnFiles(file ? [file] : [], readHorizon, { bytes: file?.bytes ?? null }, control)
  return reading.catch((error: unknown) => Promise.reject(file ? about(file.name, error) : error))
}
