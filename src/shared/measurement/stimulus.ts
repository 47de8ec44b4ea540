import { z } from 'zod'
import { Refusal } from '../refusal'
import { numberSetting, optionalNumberSetting } from '../settings'
import { type Audio, commonRate, peakOf } from '../signal/audio'
import { convolve } from '../signal/convolution'
import { dbToGain, gainToDb } from '../signal/decibels'
import { type FilterSet, MOST_LOUDSPEAKERS } from '../signal/paths'
import { createPinkNoise } from '../signal/pink-noise'
import { type Band, times } from '../signal/spectrum'
import { added } from '../signal/statistics'
import { faded } from '../signal/windows'

/** Head units, wireless links and amplifiers that sense a signal take a second or two to come on. */
export const FILE_LEAD_IN_SECONDS = 2
/** No player that works at all takes longer than this to wake. */
const LONGEST_LEAD_IN_SECONDS = 30

export const sweepSettings = z.object({
  sweepSeconds: numberSetting({
    label: 'Sweep',
    help: 'Twice as long a sweep lowers the noise by 3 dB.',
    unit: 's',
    min: 0.1,
    max: 30,
    default: 2,
  }),
  averages: numberSetting({
    label: 'Averages',
    help: 'Repeats lower the noise, and let a repeat that a thump has spoilt be left out.',
    unit: '',
    min: 1,
    max: 64,
    integer: true,
    default: 2,
  }),
  lengthSeconds: numberSetting({
    label: 'Response length',
    help: 'How much of each impulse response is kept: at least the time that the room takes to fall silent.',
    unit: 's',
    min: 0.005,
    max: 5,
    default: 0.5,
  }),
  leadInSeconds: optionalNumberSetting({
    label: 'Lead-in',
    help:
      'Soft noise ahead of the sweeps wakes head units and amplifiers, and soft chirps after it reveal a compressor. ' +
      `Unless it is set, a file has ${FILE_LEAD_IN_SECONDS} s and a live take has none.`,
    unit: 's',
    min: 0,
    max: LONGEST_LEAD_IN_SECONDS,
    automatic: 'files only',
    advanced: true,
  }),
})
/** Only `quickSweeps` sets `quick`, because the short pauses need sweeps that suit them. */
export type SweepSettings = Readonly<z.infer<typeof sweepSettings> & { quick?: true }>

/** A stimulus file leaves room for this much response, as the length is chosen only when it is analysed. */
export const FILE_LENGTH_SECONDS = 1

/** A plan is stored with each take. Its chirps and sweeps must never change: old recordings are analysed against them. */
export const stimulusPlanSchema = z.object({
  version: z.literal(1),
  sampleRateHz: z.number().int().min(8000).max(384000),
  /** The peak, in dB re full scale. */
  levelDb: z.number().max(0),
  sweepSeconds: sweepSettings.shape.sweepSeconds.unwrap(),
  averages: sweepSettings.shape.averages.unwrap(),
  lengthSeconds: sweepSettings.shape.lengthSeconds.unwrap(),
  /** The first release's plans have neither of these two fields. A verification's two inputs count as loudspeakers. */
  loudspeakers: z.number().int().min(2).max(MOST_LOUDSPEAKERS).default(2),
  leadInSeconds: z.number().min(0).max(LONGEST_LEAD_IN_SECONDS).default(0),
  /** The pauses round the chirps are short. */
  quick: z.literal(true).optional(),
})
export type StimulusPlan = Readonly<z.infer<typeof stimulusPlanSchema>>

export interface StimulusSettings extends Partial<SweepSettings> {
  readonly sampleRateHz: number
  readonly levelDb: number
  /** The default is a pair. */
  readonly loudspeakers?: number
}

/** This limit keeps the analysis within about a gigabyte. */
const MAX_FRAMES = 2 ** 24

export function planStimulus(settings: StimulusSettings): StimulusPlan {
  const { sampleRateHz, levelDb, loudspeakers = 2 } = settings
  const { sweepSeconds, averages, lengthSeconds, leadInSeconds } = sweepSettings.parse(settings)
  const plan = {
    version: 1,
    sampleRateHz,
    levelDb,
    sweepSeconds: nearestOnGrid(sweepSeconds),
    averages,
    lengthSeconds,
    loudspeakers,
    leadInSeconds: nearestOnGrid(leadInSeconds ?? 0),
    ...(settings.quick && { quick: settings.quick }),
  } as const
  const seconds = layoutOf(plan).frames / sampleRateHz
  const mostSeconds = MAX_FRAMES / sampleRateHz
  if (seconds <= mostSeconds) return plan
  throw new Refusal(
    `These sweeps would take ${seconds.toFixed(0)} s, and at ${sampleRateHz} Hz a take can last ` +
      `${mostSeconds.toFixed(0)} s. Use shorter sweeps or fewer averages.`,
  )
}

/** The plan of a stimulus that other equipment will play. */
export function planStimulusFile(settings: StimulusSettings): StimulusPlan {
  return planStimulus({ ...settings, leadInSeconds: settings.leadInSeconds ?? FILE_LEAD_IN_SECONDS })
}

/** Every duration is a multiple of this, so that the plan can be read back from the audio. */
export const GRID_SECONDS = 0.01

export function nearestOnGrid(seconds: number): number {
  return Math.round(seconds / GRID_SECONDS) / (1 / GRID_SECONDS)
}

/** This time is kept free after each response, for reading the noise floor. */
export const AFTERMATH_SECONDS = 0.17
/** A chirp is long enough to rise above a car's noise, and too short for drift to smear it. */
export const CHIRP_SECONDS = 0.15
/** The noise around a sweep is read in pauses of nearly this length. */
const MIN_SWEEP_GAP_SECONDS = 0.25
/** Harmonics up to the 20th arrive less than this share of a sweep's duration ahead of its response. */
const HARMONICS_SHARE = 0.5
/** The soft chirps lie 18 dB down: under most compressors' thresholds, and still well above a quiet room's noise. */
export const SOFT_CHIRP_GAIN = 1 / 8
/** The lead-in peaks at this share of the sweeps, which leaves it 17 dB quieter than they are. */
export const LEAD_IN_PEAK = 0.3

interface Pace {
  /** The silence ahead of the first chirp lets a stream settle, and the lead-in's reverberation die away. */
  readonly hushSeconds: number
  /** The pause after a chirp holds the early response by which it is timed, which lasts 50 ms. */
  readonly chirpPeriodSeconds: number
  /** This further pause keeps the last chirp's echoes from passing for clicks in the first sweep. */
  readonly beforeSweepsSeconds: number
  /** The silence at the end allows for a device's latency. */
  readonly tailSeconds: number
}

export function paceOf({ quick }: Pick<StimulusPlan, 'quick'>): Pace {
  return quick
    ? { hushSeconds: 0.15, chirpPeriodSeconds: 0.2, beforeSweepsSeconds: 0.1, tailSeconds: 0.25 }
    : { hushSeconds: 0.3, chirpPeriodSeconds: 0.35, beforeSweepsSeconds: 0, tailSeconds: 0.5 }
}

export interface Slot {
  /** Loudspeakers count from 0, which is the main left one. */
  readonly speaker: number
  readonly startSample: number
}

/** Each list runs through the loudspeakers in turn, and the lists are in the order of playing. */
export interface Layout {
  /** There are none without a lead-in. */
  readonly softChirps: readonly Slot[]
  readonly openingChirps: readonly Slot[]
  readonly sweeps: readonly Slot[]
  readonly closingChirps: readonly Slot[]
  readonly frames: number
}

/**
 * Each loudspeaker is heard at three times at least: chirp, sweep, chirp. Two times would fit any clock
 * drift, and so hide lost frames; the third shows them.
 *
 * The pause between sweeps may be shorter than the response. The next sweep starts in the bass while this one
 * dies away in the treble, and deconvolution puts them a whole period apart.
 */
export function layoutOf(plan: StimulusPlan): Layout {
  const { sampleRateHz, sweepSeconds, averages, lengthSeconds, loudspeakers, leadInSeconds } = plan
  const onGrid = (seconds: number): number => Math.ceil(seconds / GRID_SECONDS - 1e-6) * GRID_SECONDS
  const samples = (seconds: number): number => Math.round(onGrid(seconds) * sampleRateHz + 1e-3)
  const decay = onGrid(lengthSeconds) + AFTERMATH_SECONDS
  const period = samples(
    Math.max(sweepSeconds + MIN_SWEEP_GAP_SECONDS, decay + HARMONICS_SHARE * sweepSeconds),
  )
  const pace = paceOf(plan)
  const chirpPeriod = samples(pace.chirpPeriodSeconds)
  const slots = (rounds: number, first: number, step: number): Slot[] =>
    Array.from({ length: rounds * loudspeakers }, (_, index) => ({
      speaker: index % loudspeakers,
      startSample: first + index * step,
    }))
  const soft = samples(leadInSeconds + pace.hushSeconds)
  const softChirps = slots(leadInSeconds > 0 ? 1 : 0, soft, chirpPeriod)
  const opening = soft + softChirps.length * chirpPeriod
  const first = opening + loudspeakers * chirpPeriod + samples(pace.beforeSweepsSeconds)
  const closing = first + (loudspeakers * averages - 1) * period + samples(sweepSeconds + decay)
  return {
    softChirps,
    openingChirps: slots(1, opening, chirpPeriod),
    sweeps: slots(averages, first, period),
    closingChirps: slots(1, closing, chirpPeriod),
    frames: closing + loudspeakers * chirpPeriod + samples(pace.tailSeconds),
  }
}

/** Every sweep starts here. */
export const SWEEP_FROM_HZ = 20

export function sweepBand({ sampleRateHz }: StimulusPlan): Band {
  return { lowHz: SWEEP_FROM_HZ, highHz: Math.min(24000, 0.49 * sampleRateHz) }
}

export function chirpBand({ sampleRateHz }: StimulusPlan): Band {
  return { lowHz: 200, highHz: Math.min(19000, 0.45 * sampleRateHz) }
}

/** L = T / ln(f₂/f₁): the time in which a logarithmic sweep's frequency rises by a factor e. */
export function riseSecondsOf({ lowHz, highHz }: Band, seconds: number): number {
  return seconds / Math.log(highHz / lowHz)
}

/**
 * The fade-in lasts half a cycle of a cosine. That leaves energy right down to 0 Hz, so deconvolution needs no high-pass,
 * whose ringing the crop would turn into errors in the bass.
 */
export function sweepOf(plan: StimulusPlan): Float64Array {
  const band = sweepBand(plan)
  const sweep = logSweep(plan, band, plan.sweepSeconds)
  const rise = riseSecondsOf(band, plan.sweepSeconds)
  const halfCycleSeconds = rise * Math.log1p(1 / (2 * band.lowHz * rise))
  return faded(sweep, Math.round(halfCycleSeconds * plan.sampleRateHz), Math.ceil(0.003 * sweep.length))
}

/** A chirp is a short sweep that times and checks the long ones. */
export function chirpOf(plan: StimulusPlan): Float64Array {
  const chirp = logSweep(plan, chirpBand(plan), CHIRP_SECONDS)
  return faded(chirp, Math.round(0.01 * plan.sampleRateHz), Math.round(0.004 * plan.sampleRateHz))
}

/** cos(2π·f₁·L·(exp(t/L) − 1)) (Farina, 2000). */
function logSweep(plan: StimulusPlan, band: Band, seconds: number): Float64Array {
  // Rounding to 32 bits must not lift a peak above the level.
  const amplitude = dbToGain(plan.levelDb) * (1 - 2 ** -23)
  const rise = riseSecondsOf(band, seconds)
  return new Float64Array(Math.round(seconds * plan.sampleRateHz)).map(
    (_, n) =>
      amplitude * Math.cos(2 * Math.PI * band.lowHz * rise * Math.expm1(n / plan.sampleRateHz / rise)),
  )
}

/** Pink noise reaches a subwoofer's amplifier as well as a tweeter's. The analysis does not use it. */
function leadInOf({ sampleRateHz, levelDb, leadInSeconds }: StimulusPlan, speaker: number): Float64Array {
  const peak = LEAD_IN_PEAK * dbToGain(levelDb)
  const noise = new Float64Array(Math.round(leadInSeconds * sampleRateHz))
  createPinkNoise(sampleRateHz, peak / 3, speaker + 1)(noise)
  const fade = Math.round(0.05 * sampleRateHz)
  return faded(noise, fade, fade).map((value) => Math.max(-peak, Math.min(peak, value)))
}

/** The loud chirps and the sweeps, in the order of playing. */
export function probesOf(plan: StimulusPlan): (Slot & { readonly samples: Float64Array })[] {
  const { openingChirps, sweeps, closingChirps } = layoutOf(plan)
  const [chirp, sweep] = [chirpOf(plan), sweepOf(plan)]
  return [openingChirps, sweeps, closingChirps].flatMap((slots) =>
    slots.map((slot) => ({ ...slot, samples: slots === sweeps ? sweep : chirp })),
  )
}

/** The stimulus has a channel for each loudspeaker. */
export function renderStimulus(plan: StimulusPlan): Audio {
  const { softChirps, frames } = layoutOf(plan)
  const channels = Array.from({ length: plan.loudspeakers }, () => new Float64Array(frames))
  if (plan.leadInSeconds > 0) channels.forEach((channel, speaker) => channel.set(leadInOf(plan, speaker)))
  const softChirp = times(chirpOf(plan), SOFT_CHIRP_GAIN)
  for (const { speaker, startSample } of softChirps) channels[speaker].set(softChirp, startSample)
  for (const { speaker, startSample, samples } of probesOf(plan)) channels[speaker].set(samples, startSample)
  return { sampleRateHz: plan.sampleRateHz, channels }
}

/**
 * A pair's stimulus as the two inputs of a filter set, which gives a channel for each of its loudspeakers. It is turned
 * down by `gainDb` (0 or less) to stay under the plan's level, and what `analyse` then returns includes that gain.
 */
export function renderThrough(plan: StimulusPlan, filters: FilterSet): { audio: Audio; gainDb: number } {
  if (plan.loudspeakers !== 2) throw new Error('A verification is planned for the two inputs of the filters')
  const sampleRateHz = commonRate('The filters and the measurement', [filters, plan])
  const inputs = renderStimulus(plan).channels
  const channels = filters.paths[0].map((_, speaker) =>
    added(inputs.map((samples, input) => convolve(samples, filters.paths[input][speaker]))),
  )
  const gain = Math.min(1, peakOf(inputs[0]) / Math.max(...channels.map(peakOf)))
  return {
    audio: { sampleRateHz, channels: channels.map((samples) => times(samples, gain)) },
    gainDb: gainToDb(gain),
  }
}
