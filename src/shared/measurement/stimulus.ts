import { z } from 'zod'
import { Refusal } from '../refusal'
import { numberSetting } from '../settings'
import { type Audio, commonRate, peakOf } from '../signal/audio'
import { convolve } from '../signal/convolution'
import { dbToGain, gainToDb } from '../signal/decibels'
import { pairPaths } from '../signal/pair'
import type { FilterSet } from '../signal/paths'
import type { Band } from '../signal/spectrum'
import { faded } from '../signal/windows'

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
})
export type SweepSettings = Readonly<z.infer<typeof sweepSettings>>

/** What a stimulus file leaves room for, as the response length is chosen only when it is analysed. */
export const FILE_LENGTH_SECONDS = 1

/** Stored with each take. What a version renders must never change: old recordings are analysed against it. */
export const stimulusPlanSchema = z.object({
  version: z.literal(1),
  sampleRateHz: z.number().int().min(8000).max(384000),
  /** The peak, in dB re full scale. */
  levelDb: z.number().max(0),
  sweepSeconds: sweepSettings.shape.sweepSeconds.unwrap(),
  averages: sweepSettings.shape.averages.unwrap(),
  lengthSeconds: sweepSettings.shape.lengthSeconds.unwrap(),
})
export type StimulusPlan = Readonly<z.infer<typeof stimulusPlanSchema>>

/** Keeps the analysis within about a gigabyte. */
const MAX_FRAMES = 2 ** 24

export function planStimulus(
  settings: Partial<SweepSettings> & { readonly sampleRateHz: number; readonly levelDb: number },
): StimulusPlan {
  const { sampleRateHz, levelDb } = settings
  const { sweepSeconds, averages, lengthSeconds } = sweepSettings.parse(settings)
  const rounded = Math.round(sweepSeconds / GRID_SECONDS) / (1 / GRID_SECONDS)
  const plan = { version: 1, sampleRateHz, levelDb, sweepSeconds: rounded, averages, lengthSeconds } as const
  const seconds = layoutOf(plan).frames / sampleRateHz
  const mostSeconds = MAX_FRAMES / sampleRateHz
  if (seconds <= mostSeconds) return plan
  throw new Refusal(
    `These sweeps would take ${seconds.toFixed(0)} s, and at ${sampleRateHz} Hz a take can last ` +
      `${mostSeconds.toFixed(0)} s. Use shorter sweeps or fewer averages.`,
  )
}

/** Every duration is a multiple of this, so that the plan can be read back from the audio. */
export const GRID_SECONDS = 0.01
/** Kept free after each response, for reading the noise floor. */
export const AFTERMATH_SECONDS = 0.17
const LEAD_IN_SECONDS = 0.3
const TAIL_SECONDS = 0.5
const MARKER_SECONDS = 0.15
const MARKER_GAP_SECONDS = 0.2
const MIN_SWEEP_GAP_SECONDS = 0.25
/** Harmonics up to the 20th arrive less than this share of a sweep's duration ahead of its response. */
const HARMONICS_SHARE = 0.5

/** 0 is the left loudspeaker or ear, 1 the right. */
export type Side = 0 | 1
export const SIDES = [0, 1] as const

export interface Slot {
  readonly speaker: Side
  readonly startSample: number
}

export interface Layout {
  /** Left and right before the sweeps, then left and right after them. */
  readonly markers: readonly Slot[]
  /** Left and right in turn. */
  readonly sweeps: readonly Slot[]
  readonly frames: number
}

/**
 * Each loudspeaker is heard at three times at least: marker, sweep, marker. Two times would fit any clock
 * drift, and so hide lost frames; the third shows them.
 *
 * The pause between sweeps may be shorter than the response. The next sweep starts in the bass while this one
 * dies away in the treble, and deconvolution puts them a whole period apart.
 */
export function layoutOf({ sampleRateHz, sweepSeconds, averages, lengthSeconds }: StimulusPlan): Layout {
  const onGrid = (seconds: number): number => Math.ceil(seconds / GRID_SECONDS - 1e-6) * GRID_SECONDS
  const samples = (seconds: number): number => Math.round(onGrid(seconds) * sampleRateHz + 1e-3)
  const decay = onGrid(lengthSeconds) + AFTERMATH_SECONDS
  const period = samples(
    Math.max(sweepSeconds + MIN_SWEEP_GAP_SECONDS, decay + HARMONICS_SHARE * sweepSeconds),
  )
  const markerPeriod = samples(MARKER_SECONDS + MARKER_GAP_SECONDS)
  const slots = (count: number, first: number, step: number): Slot[] =>
    Array.from({ length: count }, (_, index) => ({
      speaker: SIDES[index % 2],
      startSample: first + index * step,
    }))
  const opening = samples(LEAD_IN_SECONDS)
  const first = opening + 2 * markerPeriod
  const closing = first + (2 * averages - 1) * period + samples(sweepSeconds + decay)
  return {
    markers: [...slots(2, opening, markerPeriod), ...slots(2, closing, markerPeriod)],
    sweeps: slots(2 * averages, first, period),
    frames: closing + 2 * markerPeriod + samples(TAIL_SECONDS),
  }
}

export function sweepBand({ sampleRateHz }: StimulusPlan): Band {
  return { lowHz: 20, highHz: Math.min(24000, 0.49 * sampleRateHz) }
}

export function markerBand({ sampleRateHz }: StimulusPlan): Band {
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

/** A short sweep that serves for timing alone. */
export function markerOf(plan: StimulusPlan): Float64Array {
  const marker = logSweep(plan, markerBand(plan), MARKER_SECONDS)
  return faded(marker, Math.round(0.01 * plan.sampleRateHz), Math.round(0.004 * plan.sampleRateHz))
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

/** The left and the right loudspeaker's signals. */
export function renderStimulus(plan: StimulusPlan): Audio {
  const { markers, sweeps, frames } = layoutOf(plan)
  const channels = SIDES.map(() => new Float64Array(frames))
  const [marker, sweep] = [markerOf(plan), sweepOf(plan)]
  for (const { speaker, startSample } of markers) channels[speaker].set(marker, startSample)
  for (const { speaker, startSample } of sweeps) channels[speaker].set(sweep, startSample)
  return { sampleRateHz: plan.sampleRateHz, channels }
}

/**
 * The stimulus through a filter set, turned down by `gainDb` (0 or less) to stay under the plan's level. What
 * `analyse` then returns includes that gain.
 */
export function renderThrough(plan: StimulusPlan, filters: FilterSet): { audio: Audio; gainDb: number } {
  const sampleRateHz = commonRate('The filters and the measurement', [filters, plan])
  const [left, right] = renderStimulus(plan).channels
  const mix = (fromLeft: Float64Array, fromRight: Float64Array): Float64Array => {
    const other = convolve(right, fromRight)
    return convolve(left, fromLeft).map((value, n) => value + other[n])
  }
  const { LL, LR, RL, RR } = pairPaths(filters)
  const channels = [mix(LL, RL), mix(LR, RR)]
  const gain = Math.min(1, peakOf(left) / Math.max(...channels.map(peakOf)))
  return {
    audio: { sampleRateHz, channels: channels.map((samples) => samples.map((value) => value * gain)) },
    gainDb: gainToDb(gain),
  }
}
