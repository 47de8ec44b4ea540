import { basename } from 'node:path'
import type { CallInput } from '#shared/api'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { FILE_LENGTH_SECONDS, planStimulusFile } from '#shared/measurement/stimulus'
import { Refusal } from '#shared/refusal'
import type { Rig } from '#shared/rig'
import { byId } from '#shared/rig/queries'
import { takeSchema } from '#shared/rig/records'
import { loudspeakersOf, type System } from '#shared/rig/setup'
import type { RigStore } from '../../store/rig-store'
import { loadRecording, type NewTake, placedTake, type UnplacedTake } from '../takes'
import { runJob } from '../workers/pool'
import { analyseJob, type RecordingFiles, recordingJob, stimulusFileJob } from './analysis.job'
import { calibrationOf, microphonesFor, type NamedCurve } from './microphones'
import { analysedTake } from './sweeps'

// Measuring with other equipment: the stimulus goes out as a file, and the recording comes back as one or more.

/** The rig's sweeps for one system, at its ceiling: the player's volume control sets the loudness. */
export async function stimulusFile(
  { setup }: Rig,
  { systemId, sampleRateHz, encoding }: CallInput<'stimulus.file'>,
  signal: AbortSignal,
): Promise<NamedBytes> {
  const plan = planStimulusFile({
    ...setup.sweep,
    sampleRateHz,
    lengthSeconds: Math.max(setup.sweep.lengthSeconds, FILE_LENGTH_SECONDS),
    levelDb: setup.levels.ceilingDb,
    loudspeakers: byId(setup.systems, systemId, 'system').loudspeakerIds.length,
  })
  const bytes = await runJob(stimulusFileJob, { plan, encoding }, { signal })
  return { name: `stimulus-${sampleRateHz}.wav`, bytes }
}

export interface RecordingRequest extends Omit<RecordingFiles, 'calibration' | 'names'> {
  /** A curve for each microphone, which takes the place of the rig's. */
  readonly calibrations?: readonly (NamedCurve | null)[]
}

/** Analyses a recording. What the request leaves out comes from the rig, if there is one: calibrations, length and names. */
export async function analyseFiles(
  { calibrations = [], ...files }: RecordingRequest,
  inRig: { readonly rig: Rig; readonly system: System } | null,
  signal?: AbortSignal,
): Promise<UnplacedTake> {
  const { channels, played } = files
  const kind = channels.length === 1 ? 'reference' : 'plant'
  const ofRig = inRig ? microphonesFor(inRig.rig, kind).curves : []
  const curves = channels.map((_, ear) => calibrations[ear] ?? ofRig[ear])
  const settings = {
    calibration: calibrationOf(curves),
    names: inRig ? loudspeakersOf(inRig.rig.setup, inRig.system).map(({ name }) => name) : undefined,
    lengthSeconds: files.lengthSeconds ?? inRig?.rig.setup.sweep.lengthSeconds,
  }
  const analysed = await runJob(recordingJob, { ...files, ...settings }, { signal })
  // Our own stimulus can be made again from its plan.
  const sources = 'bytes' in played && !analysed.plan ? [{ ...played, name: basename(played.name) }] : []
  return { ...analysedTake(analysed, curves, { kind, origin: 'recorded' }), sources }
}

/** A new take from an old one's raw recording, by today's analysis and calibrations. The old one stays. */
export async function reanalysedTake(store: RigStore, takeId: string, signal: AbortSignal): Promise<NewTake> {
  const old = takeSchema.omit({ id: true, createdAt: true, chosenAt: true }).parse(store.get('takes', takeId))
  const { kind, stimulus: plan, loudspeakers, sessionId, positionId, systemId } = old
  if (!plan || kind === 'verification') {
    throw new Refusal('Only a recording of our own sweeps, played with no filters, can be analysed again.')
  }
  const recording = await loadRecording(store, takeId)
  const { curves } = microphonesFor(store.rig, kind)
  const names = loudspeakers.map(({ name }) => name)
  const lengthSeconds = Math.min(plan.lengthSeconds, store.rig.setup.sweep.lengthSeconds)
  const input = { plan, recording, kind, names, lengthSeconds, calibration: calibrationOf(curves) }
  const analysis = await runJob(analyseJob, input, { signal })
  // What was true when the recording was made stays so, whatever has become of the rig and the session.
  return placedTake(analysedTake({ plan, recording, analysis }, curves, old), {
    sessionId,
    positionId,
    systemId,
  })
}
