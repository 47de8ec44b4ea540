import { layoutOf, planStimulus, renderStimulus, type StimulusPlan } from '#shared/measurement/stimulus'
import { type Audio, framesOf, peakOf } from '#shared/signal/audio'
import { dbToGain, gainToDb } from '#shared/signal/decibels'
import type { Plant } from '#shared/signal/paths'
import { type Random, seededRandom } from '#shared/signal/random'
import { clipped, coded, compressed, gated, stale, swaying, ticking } from '#test/real-life'
import { atEars, linearlyReclocked, mapChannels, recorded, slipped, thumped, zeroed } from '#test/takes'
import { noise } from '#test/signals'

interface Occasion {
  readonly truth: Plant
  readonly stimulus: Audio
  readonly random: Random
  /** A frame between the first loud chirp and the last. */
  readonly at: number
  /** A number from `low` to `high`. */
  readonly between: (low: number, high: number) => number
  /** What the ears hear of the stimulus, or of what the player made of it. */
  readonly heard: (played?: Audio) => Audio
}

const loudest = ({ channels }: Audio) => Math.max(...channels.map(peakOf))
const someFrames = ({ between }: Occasion) => 2 ** Math.floor(between(0, 12))
const gainFrom = (audio: Audio, gainAt: (frame: number) => number) =>
  mapChannels(audio, (samples) => samples.map((value, n) => value * gainAt(n)))
/** These are the bit rates of poor to good files at 48 kHz; a lower sample rate gets fewer in proportion. */
const kilobits = ({ between, stimulus }: Occasion) =>
  8 * Math.round((between(96, 256) * stimulus.sampleRateHz) / 48000 / 8)

/** Each kind of fault gives the sound at the ears, at a random strength. */
export const FAULTS: Readonly<Record<string, (occasion: Occasion) => Audio>> = {
  none: ({ heard }) => heard(),
  'played as MP3': (each) => each.heard(coded(each.stimulus, 'mp3', kilobits(each))),
  'recorded as AAC': (each) => coded(each.heard(), 'aac', kilobits(each)),
  'amplifier’s gate': ({ heard, stimulus, between }) => heard(gated(stimulus, between(0.02, 0.15))),
  'muted start': ({ heard, stimulus, between }) => {
    const wakes = between(0.3, 2) * stimulus.sampleRateHz
    return heard(gainFrom(stimulus, (frame) => Number(frame > wakes)))
  },
  ticks: ({ heard, truth, stimulus, between }) => {
    const period = between(0.5, 3) * stimulus.sampleRateHz
    const at = Array.from({ length: framesOf(stimulus) / period }, (_, n) => (n + between(0, 1)) * period)
    return ticking(heard(), truth, between(-20, 15), at)
  },
  thump: ({ heard, at, between }) =>
    thumped(heard(), at, between(0.05, 2) * loudest(heard()), between(50, 400)),
  'swaying head': ({ stimulus, truth, between }) =>
    swaying(stimulus, truth, between(0.5, 10), between(0, 1e9)),
  compressor: ({ heard, between }) => compressed(heard(), between(2, 24), between(1.5, 6), between(50, 600)),
  'volume changed': ({ heard, at, between, stimulus }) => {
    const db = between(-3, 3)
    return gainFrom(heard(), (frame) =>
      dbToGain(db * Math.max(0, Math.min(1, (10 * (frame - at)) / stimulus.sampleRateHz))),
    )
  },
  noise: ({ heard, between }) => {
    const rms = loudest(heard()) * dbToGain(between(-45, -5))
    return mapChannels(heard(), (samples, ear) =>
      noise(samples.length, between(0, 1e9) + ear, rms).map((value, n) => value + samples[n]),
    )
  },
  'linear resampler': ({ heard, stimulus, between }) =>
    heard(linearlyReclocked(stimulus, between(-300, 300))),
  'frames dropped or repeated': (each) =>
    slipped(each.heard(), each.at, (each.random() < 0.5 ? -1 : 1) * someFrames(each)),
  'frames zeroed in the player': (each) => each.heard(zeroed(each.stimulus, each.at, someFrames(each))),
  'stale frames': (each) => stale(each.heard(), each.at, someFrames(each)),
  clipping: ({ heard, between }) => clipped(heard(), between(1, 12)),
  'aborted attempt': ({ heard, between }) => {
    const [share, gain, first] = [between(0.2, 0.8), dbToGain(between(-10, 10)), between(0, 1) < 0.5]
    return mapChannels(heard(), (whole) => {
      const part = whole.subarray(0, share * whole.length).map((value) => gain * value)
      const both = new Float64Array(whole.length + part.length)
      both.set(whole, first ? part.length : 0)
      both.set(part, first ? 0 : whole.length)
      return both
    })
  },
}

export interface FaultyTake {
  readonly plan: StimulusPlan
  readonly stimulus: Audio
  /** The sound at the ears on the player's clock, and the same on the recorder's, with its noise. */
  readonly sound: Audio
  readonly recording: Audio
}

export function faultyTake(kind: string, truth: Plant, seed: number): FaultyTake {
  const random = seededRandom(seed)
  const between = (low: number, high: number) => low + (high - low) * random()
  const oneOf = <T>(choices: T[]) => choices[Math.floor(between(0, choices.length))]
  const plan = planStimulus({
    sampleRateHz: truth.sampleRateHz,
    levelDb: -12,
    sweepSeconds: truth.sampleRateHz > 16000 ? 0.5 : oneOf([0.5, 0.5, 1]),
    averages: oneOf([1, 2, 2, 3, 4]),
    lengthSeconds: 0.25,
    // A compressor and a player that sleeps belong to files, which have a lead-in.
    leadInSeconds: ['compressor', 'muted start'].includes(kind) ? 0.5 : oneOf([0, 0.5]),
  })
  const stimulus = renderStimulus(plan)
  const { openingChirps, closingChirps } = layoutOf(plan)
  const at = Math.round(between(openingChirps[0].startSample, closingChirps[1].startSample))
  const clean = atEars(stimulus, truth)
  const heard = (played?: Audio) => (played ? atEars(played, truth) : clean)
  const sound = FAULTS[kind]({ truth, stimulus, random, at, between, heard })
  const recorder = {
    driftPpm: between(-300, 300),
    leadSeconds: between(0, 0.5),
    noiseDb: gainToDb(loudest(clean)) - between(60, 80),
    seed,
  }
  return { plan, stimulus, sound, recording: recorded(sound, recorder) }
}
