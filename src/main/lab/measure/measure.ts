import { setTimeout } from 'node:timers/promises'
import type { LevelCheck, Place, TakeProgress } from '#shared/api/measure'
import type { Analysis, Take } from '#shared/measurement/analyse'
import { layoutOf, planStimulus, type StimulusPlan } from '#shared/measurement/stimulus'
import { Refusal } from '#shared/refusal'
import type { Rig } from '#shared/rig'
import { mainPairOf, outputsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { FEEDBACK_METHOD, type TakeKind } from '#shared/rig/records'
import { isSimulated, loudspeakersOf, sweepLevelDb, type System } from '#shared/rig/setup'
import { dbToGain } from '#shared/signal/decibels'
import { type FilterSet, scalePaths } from '#shared/signal/paths'
import { playAndRecord } from '../../audio/streams'
import type { RigStore } from '../../store/rig-store'
import { loadFilters } from '../designs'
import { connectionOf, deviceOf, type Placement } from '../device'
import type { NewTake } from '../takes'
import { runJob } from '../workers/pool'
import { analyseJob, stimulusJob } from './analysis.job'
import { type Chain, checkLevel } from './checks'
import { microphonesFor } from './microphones'

export interface TakeRequest extends Place {
  readonly kind: TakeKind
  /** The design to play through, for a verification. */
  readonly designId: string | null
}

interface Control {
  readonly signal: AbortSignal
  readonly report: (progress: TakeProgress) => void
}

/** The rig's device and channels for one system. */
export async function chainOf(rig: Rig, placement: Placement, signal: AbortSignal): Promise<Chain> {
  const { inputs } = microphonesFor(rig, placement.headAway ? 'reference' : 'plant')
  return {
    connection: await connectionOf(rig.setup, placement, signal),
    routing: { speakers: outputsOf(loudspeakersOf(rig.setup, placement.system)), inputs },
    ceilingDb: rig.setup.levels.ceilingDb,
    signal,
  }
}

export async function findLevel(
  store: RigStore,
  system: System,
  chain: Chain,
  report: Control['report'],
): Promise<LevelCheck> {
  const check = await checkLevel(chain, report)
  if (check.findings.every(({ severity }) => severity !== 'error')) {
    await store.updateSetup((setup) => ({
      ...setup,
      systems: setup.systems.map((other) =>
        other.id === system.id ? { ...other, levelDb: check.levelDb } : other,
      ),
    }))
  }
  return check
}

/** Counts down, checks the level if the system has none yet, plays the sweeps and analyses them. Stores no take. */
export async function measureTake(store: RigStore, request: TakeRequest, control: Control): Promise<NewTake> {
  const { signal, report } = control
  const { rig } = store
  const { setup } = rig
  const device = deviceOf(setup)
  const system = byId(setup.systems, request.systemId, 'system')
  const loudspeakers = loudspeakersOf(setup, system)
  const { positions, temperatureC } = store.get('sessions', request.sessionId)
  const pose = byId(positions, request.positionId, 'position')
  const { inputs, calibration, calibrationNames } = microphonesFor(rig, request.kind)
  const filters = request.kind === 'verification' ? await filtersToVerify(store, request.designId) : null

  report({ fraction: 0, message: 'Getting ready' })
  const chain = await chainOf(
    rig,
    { system, pose, temperatureC, headAway: request.kind === 'reference' },
    signal,
  )
  for (let secondsLeft = setup.levels.countdownSeconds; secondsLeft > 0; secondsLeft--) {
    report({ fraction: 0, message: 'Get out and shut the door', secondsLeft })
    await setTimeout(1000, undefined, { signal })
  }
  const check = system.levelDb === null ? await findLevel(store, system, chain, report) : null
  const obstacle = check?.findings.find(({ severity }) => severity === 'error')
  if (obstacle) throw new Refusal(obstacle.message)

  const plan = planStimulus({
    ...setup.sweep,
    sampleRateHz: device.sampleRateHz,
    levelDb: check?.levelDb ?? sweepLevelDb(setup, system),
  })
  const { audio: stimulus, gainDb } = await runJob(stimulusJob, { plan, filters }, { signal })
  const { loopbackInput } = setup
  const recording = await playAndRecord({
    ...chain,
    routing: {
      speakers: outputsOf(loudspeakers),
      inputs: loopbackInput === null ? inputs : [...inputs, loopbackInput],
    },
    stimulus,
    onProgress: (fraction, peakDb) => report({ fraction, peakDb, ...sweepAt(plan, fraction) }),
  })

  report({ fraction: 1, message: 'Analysing' })
  const analysis = await analyseRecording({ plan, recording, kind: request.kind, calibration }, signal)
  return {
    fields: {
      ...request,
      ...outcomeOf(analysis),
      origin: isSimulated(setup) ? 'simulated' : 'measured',
      sampleRateHz: device.sampleRateHz,
      stimulus: plan,
      wiring: { ...device, outputs: outputsOf(loudspeakers), inputs, loopbackInput },
      scene: isSimulated(setup)
        ? { environment: setup.environment, speakers: mainPairOf(loudspeakers) }
        : null,
      loudspeakers,
      calibrations: calibrationNames,
      calibrationCurves: calibration,
    },
    plant: analysis.plant && scalePaths(analysis.plant, dbToGain(-gainDb)),
    quality: analysis.quality,
    recording,
  }
}

/** `recording` is as a take stores it: the microphones, and then any loopback. */
export function analyseRecording(take: Omit<Take, 'loopback'>, signal: AbortSignal): Promise<Analysis> {
  const { sampleRateHz, channels } = take.recording
  const microphones = take.kind === 'reference' ? 1 : 2
  const recording = { sampleRateHz, channels: channels.slice(0, microphones) }
  return runJob(analyseJob, { ...take, recording, loopback: channels[microphones] }, { signal })
}

/** A take with a plant waits for the user's decision. */
export function outcomeOf({
  plant,
  driftPpm,
  findings,
}: Analysis): Pick<NewTake['fields'], 'status' | 'driftPpm' | 'findings'> {
  return { status: plant ? 'pending' : 'failed', driftPpm, findings: [...findings] }
}

function filtersToVerify(store: RigStore, designId: string | null): Promise<FilterSet> {
  const design = store.get('designs', designId ?? '')
  if (design.method === FEEDBACK_METHOD) {
    throw new Refusal(
      'A feedback loop cannot be closed through a sound card, so this design cannot be re-measured.',
    )
  }
  const { sampleRateHz } = deviceOf(store.rig.setup)
  if (design.sampleRateHz !== sampleRateHz) {
    throw new Refusal(
      `The design is for ${design.sampleRateHz} Hz and the device runs at ${sampleRateHz} Hz. Set that rate in the Rig step.`,
    )
  }
  return loadFilters(store, design.id)
}

function sweepAt(plan: StimulusPlan, fraction: number): Pick<TakeProgress, 'message' | 'speaker'> {
  const { sweeps, frames } = layoutOf(plan)
  const index = sweeps.findLastIndex(({ startSample }) => startSample <= fraction * frames)
  if (index < 0) return { message: 'Timing chirps' }
  const speaker = sweeps[index].speaker === 0 ? 'left' : 'right'
  return { message: `Sweep ${index + 1} of ${sweeps.length}, ${speaker}`, speaker }
}
