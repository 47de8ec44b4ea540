import { Refusal } from '../../refusal'
import { type Audio, energyOf, framesOf } from '../../signal/audio'
import { added, peakIndex, sumOf } from '../../signal/statistics'
import { hasFlatTops } from '../checks/flat-tops'
import { isClipped, offsetOf } from '../checks/screening'
import { SPEAKER_SPREAD_SECONDS } from '../timing/matched-filter'
import type { Deconvolver, Recording } from './deconvolve'

export type TakeKind = 'plant' | 'verification' | 'reference'

export function requireChannels({ channels }: Audio, kind: TakeKind): void {
  if (channels.length === (kind === 'reference' ? 1 : 2)) return
  const what = kind === 'reference' ? 'one channel' : 'two channels (left ear, right ear)'
  throw new Refusal(`Expected a recording of ${what}; found ${channels.length}.`)
}

export function withOffsets(audio: Audio): Recording {
  return { ...audio, offsets: audio.channels.map((samples) => offsetOf(samples, audio.sampleRateHz)) }
}

export interface SweepShape {
  /** The time in which the frequency rises by a factor e. Harmonic k arrives `riseSeconds`·ln k early. */
  readonly riseSeconds: number
  /** The response lies from this long before its peak to `spanSeconds` after it. */
  readonly leadSeconds: number
  readonly spanSeconds: number
  /** The time from one sweep's start to the next one's. */
  readonly periodSeconds: number
}

/** Faults are looked for in this much response, however little of it is kept. */
export const LEAST_SPAN_SECONDS = 0.5

/** Filters ring long before their peak, and a subwoofer that bypasses the other drivers' processing leads them. */
const LEAD_SECONDS = { plant: 0.1, reference: 0.1, verification: 0.15 }

/** How long before its peak a response may begin. It stays clear of the second harmonic, ln 2 rise times ahead. */
export function leadSecondsOf(kind: TakeKind, riseSeconds: number): number {
  return Math.min(LEAD_SECONDS[kind], 0.55 * riseSeconds)
}

/** What one playing of a chirp or a sweep gave. */
export interface Response {
  /** Where the probe starts in the recording. */
  readonly position: number
  /** The deconvolver's responses, by ear. */
  readonly ears: readonly Float64Array[]
}

export interface SweepResponse extends Response {
  readonly peak: number
  /** The share of the whole response's energy that lies in its peak. Noise, thumps and silence lower it. */
  readonly clarity: number
  readonly clipped: boolean
  /** Whether the recording starts after the sweep does, or stops before it ends. */
  readonly cutShort: boolean
}

/** The strongest arrival at either ear near where the search put it. */
export function peakNear(ears: readonly Float64Array[], { zero, sampleRateHz }: Deconvolver): number {
  const reach = Math.round(2 * SPEAKER_SPREAD_SECONDS * sampleRateHz)
  const powers = ears.map((response) => response.slice(zero - reach, zero + reach).map((value) => value ** 2))
  return zero - reach + peakIndex(added(powers))
}

export function sweepResponseAt(
  recording: Recording,
  position: number,
  deconvolver: Deconvolver,
): SweepResponse {
  const { zero, probeSamples } = deconvolver
  const ears = deconvolver.respond(recording, position)
  const peak = peakNear(ears, deconvolver)
  const during = recording.channels.map((samples) =>
    samples.subarray(Math.max(0, position), Math.max(0, position + probeSamples)),
  )
  const heardAt = position + peak - zero
  return {
    position,
    ears,
    peak,
    clarity: sumOf(ears.map((response) => response[peak] ** 2)) / sumOf(ears.map(energyOf)) || 0,
    clipped: during.some(isClipped) || hasFlatTops(during, recording.offsets),
    cutShort: heardAt < 0 || heardAt + probeSamples > framesOf(recording),
  }
}

export const isWhole = ({ clipped, cutShort }: SweepResponse): boolean => !clipped && !cutShort

/** The sweeps, with the clearest first. */
export function clearestOf(sweeps: readonly SweepResponse[]): SweepResponse[] {
  return sweeps.toSorted((a, b) => b.clarity - a.clarity)
}
