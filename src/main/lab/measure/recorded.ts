import { basename } from 'node:path'
import type { Place } from '#shared/api/measure'
import type { Analysis } from '#shared/measurement/analyse'
import {
  FILE_LENGTH_SECONDS,
  planStimulusFile,
  type StimulusPlan,
  type StimulusSettings,
} from '#shared/measurement/stimulus'
import { Refusal } from '#shared/refusal'
import type { Rig } from '#shared/rig'
import { byId } from '#shared/rig/queries'
import { takeSchema } from '#shared/rig/records'
import { loudspeakersOf } from '#shared/rig/setup'
import type { RigStore } from '../../store/rig-store'
import { loadRecording, type NewTake } from '../takes'
import { runJob } from '../workers/pool'
import { recordingJob, type RecordingFiles, stimulusFileJob } from './analysis.job'
import { microphonesFor, type NamedCurve } from './microphones'
import { analyseRecording, outcomeOf } from './sweeps'

// Measuring with other equipment: the stimulus goes out as a file, and the recording comes back as one or more.

/** A rig, and the system in it that is measured. */
interface InRig {
  readonly rig: Rig
  readonly systemId: string
}

function loudspeakerNames({ rig: { setup }, systemId }: InRig): string[] {
  return loudspeakersOf(setup, byId(setup.systems, systemId, 'system')).map(({ name }) => name)
}

/** The player's volume control sets the loudness, and a file's level should leave room for its equaliser. */
export const FILE_LEVEL_DB = -12

export interface StimulusRequest extends Partial<StimulusSettings> {
  readonly sampleRateHz: number
  readonly encoding: 'pcm16' | 'pcm24' | 'float32'
}

/** What the request leaves out comes from the rig, if there is one. */
export async function stimulusFile(
  { encoding, ...given }: StimulusRequest,
  inRig: InRig | null,
  signal?: AbortSignal,
): Promise<{ plan: StimulusPlan; bytes: Uint8Array }> {
  const setup = inRig?.rig.setup
  const plan = planStimulusFile({
    ...setup?.sweep,
    lengthSeconds: Math.max(setup?.sweep.lengthSeconds ?? 0, FILE_LENGTH_SECONDS),
    levelDb: setup?.levels.ceilingDb ?? FILE_LEVEL_DB,
    loudspeakers: inRig ? loudspeakerNames(inRig).length : undefined,
    ...given,
  })
  return { plan, bytes: await runJob(stimulusFileJob, { plan, encoding }, { signal }) }
}

export interface RecordingRequest extends Omit<RecordingFiles, 'calibration' | 'names'> {
  /** A curve for each microphone, which takes the place of the rig's. */
  readonly calibrations?: readonly (NamedCurve | null)[]
}

export interface AnalysedFiles {
  readonly analysis: Analysis
  /** The take, which is not stored yet, for a place in the rig. */
  readonly takeAt: (place: Place) => NewTake
}

/** Analyses a recording. What the request leaves out comes from the rig, if there is one: calibrations, length and names. */
export async function analyseFiles(
  { calibrations = [], ...files }: RecordingRequest,
  inRig: InRig | null,
  signal?: AbortSignal,
): Promise<AnalysedFiles> {
  const { channels, played } = files
  const kind = channels.length === 1 ? 'reference' : 'plant'
  const ofRig = inRig ? microphonesFor(inRig.rig, kind).curves : []
  const curves = channels.map((_, ear) => calibrations[ear] ?? ofRig[ear])
  const calibration = { left: curves[0]?.points ?? null, right: curves[1]?.points ?? null }
  const settings = {
    calibration,
    names: inRig ? loudspeakerNames(inRig) : undefined,
    lengthSeconds: files.lengthSeconds ?? inRig?.rig.setup.sweep.lengthSeconds,
  }
  const { analysis, plan, recording } = await runJob(recordingJob, { ...files, ...settings }, { signal })
  const takeAt = (place: Place): NewTake => ({
    fields: {
      ...place,
      ...outcomeOf(analysis),
      kind,
      origin: 'recorded',
      sampleRateHz: (analysis.plant ?? recording).sampleRateHz,
      stimulus: plan,
      calibrations: curves.flatMap((curve) => curve?.name ?? []),
      calibrationCurves: calibration,
    },
    plant: analysis.plant,
    quality: analysis.quality,
    recording,
    // Our own stimulus can be made again from its plan.
    sources: 'bytes' in played && !plan ? [{ ...played, name: basename(played.name) }] : [],
  })
  return { analysis, takeAt }
}

/** A new take from an old one's raw recording, by today's analysis and calibrations. The old one stays. */
export async function reanalysedTake(store: RigStore, takeId: string, signal: AbortSignal): Promise<NewTake> {
  const old = takeSchema.omit({ id: true, createdAt: true, chosenAt: true }).parse(store.get('takes', takeId))
  const { kind, stimulus, loudspeakers } = old
  if (!stimulus || kind === 'verification') {
    throw new Refusal('Only a recording of our own sweeps, played with no filters, can be analysed again.')
  }
  const recording = await loadRecording(store, takeId)
  const { calibration, calibrationNames } = microphonesFor(store.rig, kind)
  const lengthSeconds = Math.min(stimulus.lengthSeconds, store.rig.setup.sweep.lengthSeconds)
  const analysis = await analyseRecording(
    {
      plan: stimulus,
      recording,
      kind,
      calibration,
      lengthSeconds,
      names: loudspeakers.map(({ name }) => name),
    },
    signal,
  )
  return {
    // What was true when the recording was made stays so, whatever has become of the rig and the session.
    fields: {
      ...old,
      calibrations: calibrationNames,
      calibrationCurves: calibration,
      ...outcomeOf(analysis),
    },
    plant: analysis.plant,
    quality: analysis.quality,
    recording,
  }
}
