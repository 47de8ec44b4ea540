import type { CallInput } from '#shared/api'
import type { Place } from '#shared/api/measure'
import { readAudio } from '#shared/formats/audio'
import { readerOf } from '#shared/formats/bytes'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { writeWav } from '#shared/formats/wav'
import { analyse, type Analysis, type AnalysisInput, type Calibration } from '#shared/measurement/analyse'
import { type Finding, finding } from '#shared/measurement/findings'
import { renderStimulus, renderThrough, type StimulusPlan, sweepSettings } from '#shared/measurement/stimulus'
import { analyseSweepFile } from '#shared/measurement/sweep-file'
import { concerning, Refusal } from '#shared/refusal'
import { type Audio, commonRate } from '#shared/signal/audio'
import type { FilterSet } from '#shared/signal/paths'
import { spectrogramOf } from '#shared/signal/spectrogram'
import { defineJob, spread } from '../workers/job'
import { planInFile } from './stimulus-file'

export const stimulusJob = defineJob(
  'analysis.stimulus',
  ({ plan, filters }: { plan: StimulusPlan; filters: FilterSet | null }) =>
    filters ? renderThrough(plan, filters) : { audio: renderStimulus(plan), gainDb: 0 },
)

export const stimulusFileJob = defineJob(
  'analysis.stimulusFile',
  ({ plan, encoding }: { plan: StimulusPlan; encoding: 'pcm16' | 'pcm24' | 'float32' }) =>
    writeWav(renderStimulus(plan), encoding),
)

/** `recording` is as a take stores it: the microphones, and then any loopback. */
function withLoopbackApart<Input extends Pick<AnalysisInput, 'recording' | 'kind'>>(input: Input): Input {
  const { sampleRateHz, channels } = input.recording
  const microphones = input.kind === 'reference' ? 1 : 2
  const recording = { sampleRateHz, channels: channels.slice(0, microphones) }
  return { ...input, recording, loopback: channels[microphones] }
}

export const analyseJob = defineJob('analysis.analyse', (input: AnalysisInput) =>
  analyse(withLoopbackApart(input)),
)

export const spectrogramJob = defineJob('analysis.spectrogram', spread(spectrogramOf))

export interface RecordingFiles extends Omit<CallInput<'takes.fromRecording'>, keyof Place | 'played'> {
  readonly loopbackChannel?: number
  /** A host that can read our stimulus in parts gives its plan, by `planInFile`. */
  readonly played: NamedBytes | StimulusPlan
  /** By default the usual length, or as much of it as the stimulus leaves room for. */
  readonly lengthSeconds?: number
  readonly calibration: Calibration
  /** The loudspeakers that should have been swept. */
  readonly names?: readonly string[]
}

export interface AnalysedRecording {
  readonly analysis: Analysis
  readonly plan: StimulusPlan | null
  /** The microphones' channels, and then any loopback. */
  readonly recording: Audio
}

function readNamed<T>({ name, bytes }: NamedBytes, read: (bytes: Uint8Array) => Promise<T>): Promise<T> {
  return concerning(name, () => read(bytes))
}

/** These channels of the files, as one recording. Files of unequal length are taken to start together. */
async function readRecording(
  files: readonly NamedBytes[],
  numbers: readonly number[],
): Promise<{ recording: Audio; findings: Finding[] }> {
  const parts = await Promise.all(files.map((file) => readNamed(file, readAudio)))
  const sampleRateHz = commonRate('The files of one recording', parts)
  const all = parts.flatMap(({ channels }) => channels)
  const missing = numbers.find((number) => number > all.length)
  if (missing) {
    throw new Refusal(
      `Channel ${missing} is needed, but the recording has ${all.length}. Give a file that holds both ears, or one ` +
        'file for each, and say which channels they are.',
    )
  }
  const chosen = numbers.map((number) => all[number - 1])
  const lengths = chosen.map(({ length }) => length)
  const [shortest, longest] = [Math.min(...lengths), Math.max(...lengths)]
  const message =
    `The files differ in length by ${longest - shortest} samples, and were taken to start together. ` +
    'If they do not, or come from two recorders, the timing between the ears is wrong.'
  return {
    recording: { sampleRateHz, channels: chosen.map((samples) => samples.subarray(0, shortest)) },
    findings: longest > shortest ? [finding('warning', 'unequal-files', message)] : [],
  }
}

function requireCount(swept: number, names: RecordingFiles['names']): void {
  if (!names || names.length === swept) return
  throw new Refusal(
    `${swept} loudspeakers were swept, but the system has ${names.length}: ${names.join(', ')}. ` +
      'Choose the system that was measured.',
  )
}

export const recordingJob = defineJob(
  'analysis.recording',
  async (files: RecordingFiles): Promise<AnalysedRecording> => {
    const { channels, loopbackChannel, played, spacingSeconds, lengthSeconds, calibration, names } = files
    const numbers = loopbackChannel ? [...channels, loopbackChannel] : channels
    const { recording, findings } = await readRecording(files.recordings, numbers)
    const kind = channels.length === 1 ? 'reference' : 'plant'
    const input = withLoopbackApart({ recording, kind, calibration, names } as const)
    const resultOf = (analysis: Analysis, plan: StimulusPlan | null): AnalysedRecording => ({
      analysis: { ...analysis, findings: [...findings, ...analysis.findings] },
      plan,
      recording,
    })
    if ('bytes' in played && spacingSeconds !== null) {
      requireCount(2, names)
      const sweep = await readNamed(played, readAudio)
      return resultOf(analyseSweepFile({ ...input, sweep, spacingSeconds, lengthSeconds }), null)
    }
    const plan =
      'bytes' in played
        ? await readNamed(played, async (bytes) => planInFile(bytes.length, readerOf(bytes)))
        : played
    requireCount(plan.loudspeakers, names)
    const usualSeconds = Math.min(sweepSettings.parse({}).lengthSeconds, plan.lengthSeconds)
    // A quick stimulus leaves room for what the room needs, so a longer response is no more use.
    const mostSeconds = plan.quick ? plan.lengthSeconds : Infinity
    const keptSeconds = Math.min(lengthSeconds ?? usualSeconds, mostSeconds)
    return resultOf(analyse({ ...input, plan, lengthSeconds: keptSeconds }), plan)
  },
)
