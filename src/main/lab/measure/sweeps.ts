import type { TakeProgress } from '#shared/api/measure'
import type { Analysis, AnalysisInput, Calibration } from '#shared/measurement/analyse'
import { layoutOf, planStimulus, type StimulusPlan, type SweepSettings } from '#shared/measurement/stimulus'
import type { TakeKind } from '#shared/rig/records'
import type { Audio } from '#shared/signal/audio'
import { dbToGain } from '#shared/signal/decibels'
import { type FilterSet, scalePaths } from '#shared/signal/paths'
import { mutedInputFinding } from '../../audio/microphone-access'
import type { NewTake } from '../takes'
import { runJob } from '../workers/pool'
import { analyseJob, stimulusJob } from './analysis.job'
import { type RoundTrip, playOn } from './round-trip'

export interface Sweeps extends SweepSettings {
  readonly levelDb: number
  readonly loopbackInput: number | null
  readonly kind?: TakeKind
  /** A verification sweeps the two inputs of these, instead of each loudspeaker. */
  readonly filters?: FilterSet | null
  readonly calibration?: Calibration
}

export interface SweptTake {
  readonly plan: StimulusPlan
  /** The microphones, and then any loopback. */
  readonly recording: Audio
  readonly analysis: Analysis
}

const INPUT_NAMES = ['Left input', 'Right input']

/** Sweeps every loudspeaker in one stream and analyses the recording. All hosts measure with this, with or without a rig. */
export async function measureSweeps(
  trip: RoundTrip,
  { kind, filters = null, calibration, loopbackInput, ...settings }: Sweeps,
  report: (progress: TakeProgress) => void,
): Promise<SweptTake> {
  const { connection, loudspeakers, inputs, signal } = trip
  const names = filters ? INPUT_NAMES : loudspeakers.map(({ name }) => name)
  const plan = planStimulus({
    ...settings,
    sampleRateHz: connection.sampleRateHz,
    loudspeakers: names.length,
  })
  const { sweeps, closingChirps, frames } = layoutOf(plan)
  const { audio, gainDb } = await runJob(stimulusJob, { plan, filters }, { signal })

  function stageAt(sample: number): Pick<TakeProgress, 'message' | 'loudspeaker'> {
    const index = sweeps.findLastIndex(({ startSample }) => startSample <= sample)
    if (index < 0 || sample >= closingChirps[0].startSample) return { message: 'Timing chirps' }
    const { speaker } = sweeps[index]
    const message = `Sweep ${index + 1} of ${sweeps.length}, ${names[speaker]}`
    return filters ? { message } : { message, loudspeaker: speaker }
  }
  const recording = await playOn(
    { ...trip, inputs: loopbackInput === null ? inputs : [...inputs, loopbackInput] },
    audio,
    (fraction, peakDb) => report({ fraction, peakDb, ...stageAt(fraction * frames) }),
  )

  report({ fraction: 1, message: 'Analysing' })
  const { plant, findings, ...rest } = await analyseRecording(
    { plan, recording, kind, calibration, names },
    signal,
  )
  const muted = plant ? null : mutedInputFinding(recording)
  const analysis = {
    ...rest,
    plant: plant && scalePaths(plant, dbToGain(-gainDb)),
    findings: muted ? [muted] : findings,
  }
  return { plan, recording, analysis }
}

/** `recording` is as a take stores it: the microphones, and then any loopback. */
export function analyseRecording(
  take: Omit<AnalysisInput, 'loopback'>,
  signal: AbortSignal,
): Promise<Analysis> {
  const { sampleRateHz, channels } = take.recording
  const microphones = take.kind === 'reference' ? 1 : 2
  const recording = { sampleRateHz, channels: channels.slice(0, microphones) }
  return runJob(analyseJob, { ...take, recording, loopback: channels[microphones] }, { signal })
}

/** A take with a plant waits for the user's decision. */
export function outcomeOf({
  plant,
  driftPpm,
  usableSeparationDb,
  findings,
}: Analysis): Pick<NewTake['fields'], 'status' | 'driftPpm' | 'usableSeparationDb' | 'findings'> {
  return { status: plant ? 'pending' : 'failed', driftPpm, usableSeparationDb, findings: [...findings] }
}
