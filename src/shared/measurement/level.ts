import { type Audio, energyOf, excerpt, peakOf } from '../signal/audio'
import { convolve } from '../signal/convolution'
import { gainToDb, powerToDb } from '../signal/decibels'
import { added, peakIndex, perBlock, quantileOf, sumOf } from '../signal/statistics'
import { type Finding, finding } from './findings'
import { CHIRP_SECONDS, chirpBand, chirpOf, planStimulus, riseSecondsOf, type StimulusPlan } from './stimulus'

// The check before the first sweep: record silence for `readLevel`, then play `renderProbe` at `firstLevelDb`
// and at whatever `nextLevel` says, until it is done.

/** The first probe is safe with any amplifier, and each step is small enough to be stopped in time. */
const START_DB = -50
const STEP_DB = 10
/** A sweep dwells on resonances that the probe passes over, so the ears' peaks need room to grow. */
const TARGET_PEAK_DB = -15
/** A probe this far above the noise has been heard. */
export const HEARD_DB = 6
/** With no answer by this level, a microphone is dead and a louder probe would only be a hazard. */
const GIVE_UP_DB = -20
/** A block is a third of a chirp, so one lies wholly inside it. */
const BLOCK_SECONDS = 0.05

/** In dB re full scale, for each channel. */
export interface LevelReading {
  readonly peakDb: readonly number[]
  /** The RMS of the loudest 50 ms. */
  readonly rmsDb: readonly number[]
}

export function readLevel({ channels, sampleRateHz }: Audio): LevelReading {
  const block = Math.round(BLOCK_SECONDS * sampleRateHz)
  const variance = (part: Float64Array): number =>
    Math.max(0, energyOf(part) / block - (sumOf(part) / block) ** 2)
  const loudest = (samples: Float64Array): number => powerToDb(peakOf(perBlock(samples, block, variance)))
  return { peakDb: channels.map((samples) => gainToDb(peakOf(samples))), rmsDb: channels.map(loudest) }
}

/** The stream settles before the first chirp, and a room dies down between two. */
const FIRST_CHIRP_SECONDS = 0.1
const CHIRP_STEP_SECONDS = 0.25
/** A turn holds a chirp and half a second of latency. */
const TURN_SECONDS = 0.75

/** A chirp from each loudspeaker, one after another. */
export type ChirpRound = Pick<StimulusPlan, 'sampleRateHz' | 'levelDb' | 'loudspeakers'>

/** A pair's probe lasts one second. With `apart`, each loudspeaker gets a whole turn, which `probeTurn` can cut out. */
export function renderProbe(probe: ChirpRound & { readonly apart?: boolean }): Audio {
  const { sampleRateHz, levelDb, loudspeakers, apart } = probe
  const chirp = chirpOf(planStimulus({ sampleRateHz, levelDb }))
  const stepSeconds = apart ? TURN_SECONDS : CHIRP_STEP_SECONDS
  const frames = Math.round(((loudspeakers - 1) * stepSeconds + TURN_SECONDS) * sampleRateHz)
  const channels = Array.from({ length: loudspeakers }, (_, index) =>
    excerpt(chirp, -Math.round((FIRST_CHIRP_SECONDS + index * stepSeconds) * sampleRateHz), frames),
  )
  return { sampleRateHz, channels }
}

/** One loudspeaker's part of the recording of a probe that was played `apart`. */
export function probeTurn({ sampleRateHz, channels }: Audio, loudspeaker: number): Audio {
  const length = Math.round(TURN_SECONDS * sampleRateHz)
  const start = Math.round(FIRST_CHIRP_SECONDS * sampleRateHz) + loudspeaker * length
  return { sampleRateHz, channels: channels.map((samples) => excerpt(samples, start, length)) }
}

/** The impulse responses in a recording of one probe's chirp, roughly: enough to tell which ear it reached first. */
export function probeResponses({ channels, sampleRateHz }: Audio): Float64Array[] {
  const plan = planStimulus({ sampleRateHz, levelDb: 0 })
  const rise = riseSecondsOf(chirpBand(plan), CHIRP_SECONDS) * sampleRateHz
  // The reversed chirp, with a gain that rises as its frequency does, is its inverse filter (Farina, 2000).
  const inverse = chirpOf(plan)
    .map((value, n) => value * Math.exp(n / rise))
    .reverse()
  return channels.map((samples) => convolve(samples, inverse))
}

/** A response has died away once blocks of this length stay 40 dB under its strongest, or within 6 dB of the noise. */
const DECAY = { blockSeconds: 0.02, share: 1e-4, aboveNoise: 4 }

/** How long the room rings after the strongest arrival, in a recording of one probe's chirp. */
export function probeDecaySeconds(turn: Audio): number {
  const block = Math.round(DECAY.blockSeconds * turn.sampleRateHz)
  const powers = added(probeResponses(turn).map((response) => perBlock(response, block)))
  // At both ends the inverse filter overhangs the recording, and so gathers less noise.
  const overhang = Math.ceil(CHIRP_SECONDS / DECAY.blockSeconds)
  const noise = quantileOf(powers.subarray(overhang, -overhang), 0.25)
  const least = Math.max(DECAY.share * peakOf(powers), DECAY.aboveNoise * noise)
  return (
    Math.max(0, powers.findLastIndex((power) => power > least) + 1 - peakIndex(powers)) * DECAY.blockSeconds
  )
}

export function firstLevelDb(ceilingDb: number): number {
  return Math.min(START_DB, ceilingDb)
}

export interface LevelStep {
  /** The next probe's level or, once done, the level to measure at. Never above the ceiling. */
  readonly levelDb: number
  readonly done: boolean
  /** An error means that there is no level to measure at. */
  readonly findings: readonly Finding[]
}

/** What follows a probe played at `levelDb`, given the ears' `reading` of it and of the `noise` before. */
export function nextLevel(probe: {
  readonly levelDb: number
  readonly ceilingDb: number
  readonly noise: LevelReading
  readonly reading: LevelReading
  /** For each ear, the RMS level in dBFS that is not to be passed. */
  readonly mostRmsDb?: readonly number[]
}): LevelStep {
  const { levelDb, ceilingDb, noise, reading, mostRmsDb = [] } = probe
  const aboveNoiseDb = Math.min(...reading.rmsDb.map((db, ear) => db - noise.rmsDb[ear]))
  const headroomDb = Math.min(
    TARGET_PEAK_DB - Math.max(...reading.peakDb),
    ...mostRmsDb.map((mostDb, ear) => mostDb - reading.rmsDb[ear]),
  )
  const heard = aboveNoiseDb >= HEARD_DB
  const limitDb = Math.min(ceilingDb, heard ? Infinity : GIVE_UP_DB, levelDb + headroomDb)
  if (limitDb > levelDb + 1) {
    return { levelDb: Math.min(limitDb, levelDb + STEP_DB), done: false, findings: [] }
  }
  const last = { levelDb: Math.min(levelDb, limitDb), done: true }
  if (heard) return { ...last, findings: [] }
  if (headroomDb <= 1) {
    const message =
      'Noise alone fills the input. Turn the microphone gain down, and stop fans and the engine.'
    return { ...last, findings: [finding('error', 'low-snr', message)] }
  }
  const message =
    `A microphone heard nothing of a probe at ${levelDb.toFixed(0)} dBFS, so the level was raised no further. ` +
    'Check the amplifier, the microphones’ power and the channel numbers.'
  return { ...last, findings: [finding('error', 'no-signal', message)] }
}
