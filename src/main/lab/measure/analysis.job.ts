import { readAudio } from '#shared/formats/audio'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { writeWav } from '#shared/formats/wav'
import { analyse, type Analysis, type Calibration, type AnalysisInput } from '#shared/measurement/analyse'
import { planFromAudio } from '#shared/measurement/plan-from-audio'
import { renderStimulus, renderThrough, type StimulusPlan, sweepSettings } from '#shared/measurement/stimulus'
import { analyseSweepFile } from '#shared/measurement/sweep-file'
import { about, Refusal } from '#shared/refusal'
import type { Audio } from '#shared/signal/audio'
import type { FilterSet } from '#shared/signal/paths'
import { spectrogramOf } from '#shared/signal/spectrogram'
import { defineJob } from '../workers/job'

export const stimulusJob = defineJob(
  'measure.stimulus',
  ({ plan, filters }: { plan: StimulusPlan; filters: FilterSet | null }) =>
    filters ? renderThrough(plan, filters) : { audio: renderStimulus(plan), gainDb: 0 },
)

export const stimulusFileJob = defineJob(
  'measure.stimulusFile',
  ({ plan, encoding }: { plan: StimulusPlan; encoding: 'pcm16' | 'pcm24' | 'float32' }) =>
    writeWav(renderStimulus(plan), encoding),
)

export const analyseJob = defineJob('measure.analyse', (input: AnalysisInput) => analyse(input))

export const spectrogramJob = defineJob(
  'measure.spectrogram',
  ({ samples, sampleRateHz }: { samples: Float64Array; sampleRateHz: number }) =>
    spectrogramOf(samples, sampleRateHz),
)

export interface RecordingFiles {
  readonly recording: NamedBytes
  /** The two ears' channels, or the one of a reference microphone, counting from 1. */
  readonly channels: readonly number[]
  readonly loopbackChannel?: number
  readonly played: NamedBytes
  /** Null if `played` is our stimulus. */
  readonly spacingSeconds: number | null
  /** By default the usual length, or as much of it as the stimulus leaves room for. */
  readonly lengthSeconds?: number
  readonly calibration: Calibration
}

export interface AnalysedRecording {
  readonly analysis: Analysis
  readonly kind: 'plant' | 'reference'
  readonly plan: StimulusPlan | null
  /** The microphones' channels, and then any loopback. */
  readonly recording: Audio
}

async function readNamed<T>({ name, bytes }: NamedBytes, convert: (audio: Audio) => T): Promise<T> {
  try {
    return convert(await readAudio(bytes))
  } catch (error) {
    throw about(name, error)
  }
}

function channelOf({ channels }: Audio, number: number): Float64Array {
  if (number <= channels.length) return channels[number - 1]
  throw new Refusal(
    `Channel ${number} is needed, but the recording has ${channels.length}. Record both ears in one file, and say which channels they are.`,
  )
}

export const recordingJob = defineJob(
  'measure.recording',
  async (files: RecordingFiles): Promise<AnalysedRecording> => {
    const { channels, loopbackChannel, spacingSeconds, lengthSeconds, calibration } = files
    const numbers = loopbackChannel ? [...channels, loopbackChannel] : channels
    const recording = await readNamed(files.recording, (audio) => ({
      ...audio,
      channels: numbers.map((number) => channelOf(audio, number)),
    }))
    const kind = channels.length === 1 ? 'reference' : 'plant'
    const take = {
      recording: { ...recording, channels: recording.channels.slice(0, channels.length) },
      kind,
      calibration,
    } as const
    if (spacingSeconds !== null) {
      const sweep = await readNamed(files.played, (audio) => audio)
      return {
        analysis: analyseSweepFile({ ...take, sweep, spacingSeconds, lengthSeconds }),
        kind,
        plan: null,
        recording,
      }
    }
    const plan = await readNamed(files.played, planFromAudio)
    return {
      analysis: analyse({
        ...take,
        plan,
        loopback: recording.channels[channels.length],
        lengthSeconds: lengthSeconds ?? Math.min(sweepSettings.parse({}).lengthSeconds, plan.lengthSeconds),
      }),
      kind,
      plan,
      recording,
    }
  },
)
