import type { TakeProgress } from '#shared/api/measure'
import type { Calibration } from '#shared/measurement/analyse'
import { layoutOf, planStimulus, type SweepSettings } from '#shared/measurement/stimulus'
import type { Take, TakeKind } from '#shared/rig/records'
import { dbToGain } from '#shared/signal/decibels'
import { type FilterSet, scalePaths } from '#shared/signal/paths'
import { mutedInputFinding } from '../../audio/microphone-access'
import type { UnplacedTake } from '../takes'
import { runJob } from '../workers/pool'
import { type AnalysedRecording, analyseJob, stimulusJob } from './analysis.job'
import { calibrationOf, type Microphones } from './microphones'
import { playOn, type RoundTrip } from './round-trip'

export interface Sweeps extends SweepSettings {
  readonly levelDb: number
  readonly loopbackInput: number | null
  readonly kind?: TakeKind
  /** A verification sweeps the two inputs of these, instead of each loudspeaker. */
  readonly filters?: FilterSet | null
  readonly calibration?: Calibration
}

const INPUT_NAMES = ['Left input', 'Right input']

/** Sweeps every loudspeaker in one stream and analyses the recording. All hosts measure with this, with or without a rig. */
export async function measureSweeps(
  trip: RoundTrip,
  { kind, filters = null, calibration, loopbackInput, ...settings }: Sweeps,
  report: (progress: TakeProgress) => void,
): Promise<AnalysedRecording> {
  const { connection, loudspeakers, inputs, signal } = trip
  const names = filters ? INPUT_NAMES : loudspeakers.map(({ name }) => name)
  const { sampleRateHz } = connection
  const plan = planStimulus({ ...settings, sampleRateHz, loudspeakers: names.length })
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
  const analysis = await runJob(analyseJob, { plan, recording, kind, calibration, names }, { signal })
  const plant = analysis.plant && scalePaths(analysis.plant, dbToGain(-gainDb))
  const muted = plant ? null : mutedInputFinding(recording)
  return { plan, recording, analysis: { ...analysis, plant, findings: muted ? [muted] : analysis.findings } }
}

/** A take with a plant waits for the user's decision. A verification replaces nothing, so it needs none. */
export function analysedTake(
  { plan, recording, analysis }: AnalysedRecording,
  curves: Microphones['curves'],
  known: Pick<Take, 'kind' | 'origin'> & Partial<Take>,
): UnplacedTake {
  const { plant, quality, driftPpm, usableSeparationDb, findings } = analysis
  const statusIfGood = known.kind === 'verification' ? 'accepted' : 'pending'
  const fields: UnplacedTake['fields'] = {
    ...known,
    status: plant ? statusIfGood : 'failed',
    sampleRateHz: (plant ?? recording).sampleRateHz,
    stimulus: plan,
    driftPpm,
    usableSeparationDb,
    findings: [...findings],
    calibrations: curves.flatMap((curve) => curve?.name ?? []),
    calibrationCurves: calibrationOf(curves),
  }
  return { fields, plant, quality, recording }
}
