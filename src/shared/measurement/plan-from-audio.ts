import { Refusal } from '../refusal'
import { energyOf, peakOf } from '../signal/audio'
import { dbToGain, gainToDb } from '../signal/decibels'
import { sumOf } from '../signal/statistics'
import {
  AFTERMATH_SECONDS,
  GRID_SECONDS,
  layoutOf,
  LEAD_IN_PEAK,
  nearestOnGrid,
  paceOf,
  probesOf,
  type StimulusPlan,
  stimulusPlanSchema,
} from './stimulus'

/** Rounding to 16 bits, with dither and at a low level, stays under this. */
const TOLERANCE_DB = -32
/** A block sounds when it passes this share of the peak, as all but the very edge of a fade does. */
const SOUNDING = 0.05
const PACES: readonly Pick<StimulusPlan, 'quick'>[] = [{}, { quick: true }]

/** Sound that is read from its start, as often as is needed, in blocks of any length with an array for each channel. */
export interface AudioInBlocks {
  readonly sampleRateHz: number
  readonly channelCount: number
  blocks(): AsyncIterable<Float32Array[]> | Iterable<Float32Array[]>
}

/** Reads the plan back from a stimulus, which may have been turned down or stored with fewer bits. */
export async function planFromAudio(audio: AudioInBlocks): Promise<StimulusPlan> {
  const step = Math.round(GRID_SECONDS * audio.sampleRateHz)
  const peaks: number[] = []
  let frames = 0
  for await (const block of audio.blocks()) {
    for (const value of block[block.length - 1]) {
      const index = Math.floor(frames++ / step)
      peaks[index] = Math.max(peaks[index] ?? 0, Math.abs(value))
    }
  }
  const guesses = PACES.flatMap((pace) => guessPlans(audio, pace, peaks, step / audio.sampleRateHz))
  for (const plan of guesses) {
    const isAsLong = Math.abs(layoutOf(plan).frames - frames) <= step / 2
    if (isAsLong && (await renders(plan, audio))) return plan
  }
  throw new Refusal(
    'This is not a stimulus as Transaural Lab writes it. Give the original file, not a resampled, compressed or ' +
      'trimmed copy; a sweep made elsewhere is analysed as a sweep file.',
  )
}

/** The guesses come from where the last channel sounds: chirp, sweeps, chirp. Fades blur each edge by a step or two. */
function guessPlans(
  { sampleRateHz, channelCount }: AudioInBlocks,
  pace: Pick<StimulusPlan, 'quick'>,
  peaks: readonly number[],
  stepSeconds: number,
): StimulusPlan[] {
  const peak = peakOf(peaks)
  const afterLeadIn = peaks.findIndex((value) => value > 2 * LEAD_IN_PEAK * peak) - 2
  const sounds = peaks.map((value, n) => Number(n >= afterLeadIn && value > SOUNDING * peak))
  const edges = [...sounds.keys()]
    .filter((n) => sounds[n] !== (sounds[n - 1] ?? 0))
    .map((n) => n * stepSeconds)
  if (edges.length < 6) return []
  const near = (seconds: number): number[] =>
    [0, -1, 1, -2, 2].map((steps) => nearestOnGrid(seconds + steps * GRID_SECONDS))
  const common = {
    version: 1,
    sampleRateHz,
    levelDb: Math.min(0, gainToDb(peak)),
    averages: edges.length / 2 - 2,
    loudspeakers: channelCount,
    ...pace,
  }
  const { chirpPeriodSeconds, hushSeconds } = paceOf(pace)
  const otherChirps = (channelCount - 1) * chirpPeriodSeconds
  const leadIn = edges[0] - otherChirps - channelCount * chirpPeriodSeconds - hushSeconds
  const [lastSweepEnd, closing] = edges.slice(-3)
  return (leadIn < -2 * GRID_SECONDS ? [0] : near(leadIn)).flatMap((leadInSeconds) =>
    near(edges[3] - edges[2]).flatMap((sweepSeconds) =>
      near(closing - otherChirps - lastSweepEnd - AFTERMATH_SECONDS).flatMap(
        (lengthSeconds) =>
          stimulusPlanSchema.safeParse({ ...common, leadInSeconds, sweepSeconds, lengthSeconds }).data ?? [],
      ),
    ),
  )
}

/** Whether the audio is the plan's, from the opening chirps on. */
async function renders(plan: StimulusPlan, audio: AudioInBlocks): Promise<boolean> {
  const probes = probesOf(plan)
  const energy = sumOf(probes.filter(({ speaker }) => speaker === 0).map(({ samples }) => energyOf(samples)))
  const errors = new Float64Array(plan.loudspeakers)
  let start = 0
  for await (const block of audio.blocks()) {
    const rests = block.map((samples) => samples.slice())
    for (const { speaker, startSample, samples } of probes) {
      const end = Math.min(start + block[0].length, startSample + samples.length)
      for (let n = Math.max(start, startSample); n < end; n++)
        rests[speaker][n - start] -= samples[n - startSample]
    }
    const skipped = Math.max(0, probes[0].startSample - start)
    rests.forEach((rest, speaker) => (errors[speaker] += energyOf(rest.subarray(skipped))))
    if (!(peakOf(errors) < dbToGain(TOLERANCE_DB) ** 2 * energy)) return false
    start += block[0].length
  }
  return true
}
