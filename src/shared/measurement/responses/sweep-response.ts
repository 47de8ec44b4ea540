import { energyOf, framesOf } from '../../signal/audio'
import { powerOfAll } from '../../signal/spectrum'
import { peakIndex, sumOf } from '../../signal/statistics'
import { hasFlatTops } from '../checks/flat-tops'
import { isClipped } from '../checks/screening'
import { SPEAKER_SPREAD_SECONDS } from '../timing/matched-filter'
import type { Deconvolver } from './deconvolve'
import type { RawTake } from './take'

export interface DeconvolvedTake extends RawTake {
  /** The sweeps' deconvolver. */
  readonly deconvolver: Deconvolver
}

/** What one playing of a chirp or a sweep gave. */
export interface Response {
  /** Where the probe starts in the recording. */
  readonly position: number
  /** The deconvolver's responses, by ear. */
  readonly ears: readonly Float64Array[]
  /** Where their strongest arrival lies. */
  readonly peak: number
}

export interface SweepResponse extends Response {
  /** The share of the whole response's energy that lies in its peak. Noise, thumps and silence lower it. */
  readonly clarity: number
  readonly clipped: boolean
  /** Whether the recording starts after the sweep does, or stops before it ends. */
  readonly cutShort: boolean
}

/** One loudspeaker's whole responses, by ear and on the recorder's clock, as the plant is made of them. */
export interface Heard extends Pick<Response, 'ears' | 'peak'> {
  /** Whether a click or a thump is still in them. */
  readonly disturbed: boolean
}

/** The strongest arrival at either ear near where the search put it. */
export function peakNear(take: RawTake, ears: readonly Float64Array[], zero: number): number {
  const reach = take.samplesIn(2 * SPEAKER_SPREAD_SECONDS)
  const near = ears.map((response) => response.subarray(zero - reach, zero + reach))
  return zero - reach + peakIndex(powerOfAll(near))
}

export function sweepResponseAt(take: RawTake, position: number, deconvolver: Deconvolver): SweepResponse {
  const { zero, probeSamples } = deconvolver
  const ears = deconvolver.respond(take, position)
  const peak = peakNear(take, ears, zero)
  const during = take.channels.map((samples) =>
    samples.subarray(Math.max(0, position), Math.max(0, position + probeSamples)),
  )
  const heardAt = position + peak - zero
  return {
    position,
    ears,
    peak,
    clarity: sumOf(ears.map((response) => response[peak] ** 2)) / sumOf(ears.map(energyOf)) || 0,
    clipped: during.some(isClipped) || hasFlatTops(during, take.offsets),
    cutShort: heardAt < 0 || heardAt + probeSamples > framesOf(take),
  }
}

export const isWhole = ({ clipped, cutShort }: SweepResponse): boolean => !clipped && !cutShort

/** The sweeps, with the clearest first. */
export function clearestOf(sweeps: readonly SweepResponse[]): SweepResponse[] {
  return sweeps.toSorted((a, b) => b.clarity - a.clarity)
}
