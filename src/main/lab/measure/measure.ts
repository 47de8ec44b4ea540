import { setTimeout } from 'node:timers/promises'
import type { CallInput } from '#shared/api'
import type { LevelCheck, TakeProgress } from '#shared/api/measure'
import { hasError } from '#shared/measurement/findings'
import { hearingSchema, quickSweeps } from '#shared/measurement/quick'
import type { ReportProgress } from '#shared/progress'
import { Refusal } from '#shared/refusal'
import type { Rig } from '#shared/rig'
import { kindOf } from '#shared/rig/design-kinds'
import { idsOf, mainPairOf, outputsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import type { DesignRecord, TakeKind } from '#shared/rig/records'
import { isSimulated, loudspeakersOf, sweepLevelDb, type System } from '#shared/rig/setup'
import { includesAll } from '#shared/rig/systems'
import { filtersAt } from '#shared/scoring/loaded-design'
import type { RigStore } from '../../store/rig-store'
import { loadDesign } from '../designs'
import { deviceOf } from '../device'
import type { Lab } from '../lab'
import { addTake, type NewTake, placedTake, type UnplacedTake } from '../takes'
import type { Control } from '../workers/pool'
import { type RoundTrip, roundTripOf } from './round-trip'
import { checkLevel } from './checks'
import { calibrationOf, microphonesFor } from './microphones'
import { analysedTake, measureSweeps, type Sweeps } from './sweeps'

/** Quick sweeps take the place of the rig's. */
type TakeRequest = CallInput<'takes.measure'> & { readonly quick?: boolean }

/** Checks the level, and keeps it for `system`. It is safe for any part of the system, so those that have none get it too. */
export async function findLevel(
  store: RigStore,
  system: System,
  trip: RoundTrip,
  report: ReportProgress,
): Promise<LevelCheck> {
  const check = await checkLevel(trip, report)
  if (hasError(check.findings)) return check
  const serves = ({ id, levelDb, loudspeakerIds }: System): boolean =>
    (id === system.id || levelDb === null) && includesAll(system.loudspeakerIds, loudspeakerIds)
  const found = {
    levelDb: check.levelDb,
    hearings: check.loudspeakers.map((each) => hearingSchema.parse(each)),
  }
  await store.updateSetup((setup) => ({
    ...setup,
    systems: setup.systems.map((each) => (serves(each) ? { ...each, ...found } : each)),
  }))
  return check
}

/** Counts down, checks the level if the system has none yet, plays the sweeps and analyses them. Stores no take. */
export async function measureTake(
  store: RigStore,
  { quick, ...request }: TakeRequest,
  { signal, report }: Control<TakeProgress>,
): Promise<NewTake> {
  const { rig } = store
  const { setup } = rig
  const { kind } = request
  const design = kind === 'verification' ? store.get('designs', request.designId ?? '') : null
  const named = byId(setup.systems, request.systemId, 'system')
  const system = design ? systemToVerify(rig, named, design) : named
  const { positions, temperatureC, person } = store.get('sessions', request.sessionId)
  const pose = byId(positions, request.positionId, 'position')
  const filters = design && filtersAt(await loadDesign(store, design.id), pose)

  report({ fraction: 0, message: 'Getting ready' })
  const trip = await roundTripOf(rig, { system, pose, temperatureC, headAway: kind === 'reference' }, signal)
  for (let secondsLeft = setup.levels.countdownSeconds; secondsLeft > 0; secondsLeft--) {
    report({ fraction: 0, message: 'Get out and shut the door', secondsLeft })
    await setTimeout(1000, undefined, { signal })
  }
  const check = system.levelDb === null ? await findLevel(store, system, trip, report) : null
  const levelDb = check ? usableLevelDb(check) : sweepLevelDb(setup, system)
  const swept = filters ? 2 : trip.loudspeakers.length
  const settings = quick ? quickSweeps(swept, check?.loudspeakers ?? system.hearings) : setup.sweep
  const take = await sweptTake(rig, system, trip, { ...settings, levelDb, kind, filters }, report)
  return placedTake(take, { ...request, pose, person, temperatureC })
}

/** The level that a check found. An error that it met is refused. */
export function usableLevelDb({ findings, levelDb }: LevelCheck): number {
  const obstacle = findings.find(({ severity }) => severity === 'error')
  if (obstacle) throw new Refusal(obstacle.message)
  return levelDb
}

/** Plays the sweeps and analyses them, and notes how the rig was wired. */
export async function sweptTake(
  rig: Rig,
  system: System,
  trip: RoundTrip,
  sweeps: Omit<Sweeps, 'loopbackInput' | 'calibration'> & { readonly kind: TakeKind },
  report: (progress: TakeProgress) => void,
): Promise<UnplacedTake> {
  const { setup } = rig
  const { loopbackInput, environment } = setup
  const device = deviceOf(setup)
  const { inputs, curves } = microphonesFor(rig, sweeps.kind)
  const calibration = calibrationOf(curves)
  const loudspeakers = loudspeakersOf(setup, system)
  return analysedTake(await measureSweeps(trip, { ...sweeps, loopbackInput, calibration }, report), curves, {
    kind: sweeps.kind,
    origin: isSimulated(setup) ? 'simulated' : 'measured',
    wiring: { ...device, outputs: outputsOf(loudspeakers), inputs, loopbackInput },
    scene: isSimulated(setup) ? { environment, speakers: mainPairOf(loudspeakers) } : null,
    loudspeakers,
  })
}

/** A design plays on its own loudspeakers, whatever its system holds by now, at the outputs that they have now. */
function systemToVerify({ setup }: Rig, system: System, design: DesignRecord): System {
  const { whyNotMeasured } = kindOf(design)
  if (whyNotMeasured) throw new Refusal(whyNotMeasured)
  const { sampleRateHz } = deviceOf(setup)
  if (design.sampleRateHz !== sampleRateHz) {
    throw new Refusal(
      `The design is for ${design.sampleRateHz} Hz and the device runs at ${sampleRateHz} Hz. Set that rate in the Rig step.`,
    )
  }
  const gone = design.loudspeakers.find(({ id }) => !idsOf(setup.loudspeakers).includes(id))
  if (gone) {
    throw new Refusal(
      `The design drives “${gone.name}”, which is no longer in the rig. Restore it from the trash.`,
    )
  }
  const loudspeakerIds = idsOf(design.loudspeakers)
  const levelDb = includesAll(system.loudspeakerIds, loudspeakerIds) ? system.levelDb : null
  return { ...system, loudspeakerIds, levelDb }
}

/** Stores a take, and answers with its id. If the disk refuses it, it waits in memory for another try. */
export async function keepTake(lab: Lab, take: NewTake): Promise<string> {
  try {
    return (await addTake(lab.store, take)).id
  } catch (error) {
    lab.unsavedTakes = [...lab.unsavedTakes, take]
    throw error
  }
}
