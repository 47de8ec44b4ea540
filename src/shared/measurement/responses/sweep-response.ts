import { Refusal } from '../../refusal'
import { type Audio, energyOf, excerpt } from '../../signal/audio'
import { added, medianOf, peakIndex, perBlock, quantileOf } from '../../signal/statistics'
import type { Deconvolver, Recording } from './deconvolve'
import { hasFlatTops } from '../checks/flat-tops'
import { SPEAKER_SPREAD_SECONDS } from '../timing/matched-filter'
import { isClipped, offsetOf } from '../checks/screening'
import { findTransient, type SweepShape, type Transient } from '../checks/transients'

export type TakeKind = 'plant' | 'verification' | 'reference'

export function requireChannels({ channels }: Audio, kind: TakeKind): void {
  if (channels.length === (kind === 'reference' ? 1 : 2)) return
  const what = kind === 'reference' ? 'one channel' : 'two channels (left ear, right ear)'
  throw new Refusal(`Expected a recording of ${what}; found ${channels.length}.`)
}

export function withOffsets(audio: Audio): Recording {
  return { ...audio, offsets: audio.channels.map((samples) => offsetOf(samples, audio.sampleRateHz)) }
}

/** What one playing of the sweep gave. */
export interface Hearing {
  /** Where the sweep starts in the recording. */
  readonly position: number
  /** The deconvolver's responses, by ear. */
  readonly ears: readonly Float64Array[]
  readonly peak: number
  readonly fault: Transient | { readonly kind: 'clipping'; readonly atSeconds: 0 } | null
}

/** Filters ring long before their peak. A loudspeaker does not, unless a reflection outdoes it. */
const LEAD_SECONDS = { plant: 0.04, reference: 0.04, verification: 0.15 }

/** How long before its peak a response may begin. It stays clear of the second harmonic. */
export function leadSecondsOf(kind: TakeKind, riseSeconds: number): number {
  return Math.min(LEAD_SECONDS[kind], 0.55 * riseSeconds)
}

/** The strongest arrival at either ear near where the search put it. */
export function peakNear(ears: readonly Float64Array[], { zero, sampleRateHz }: Deconvolver): number {
  const reach = Math.round(2 * SPEAKER_SPREAD_SECONDS * sampleRateHz)
  const powers = ears.map((response) => response.slice(zero - reach, zero + reach).map((value) => value ** 2))
  return zero - reach + peakIndex(added(powers))
}

export function hearSweep(
  recording: Recording,
  position: number,
  deconvolver: Deconvolver,
  shape: SweepShape,
): Hearing {
  const ears = deconvolver.respond(recording, position)
  const peak = peakNear(ears, deconvolver)
  const during = (samples: Float64Array): Float64Array =>
    samples.subarray(Math.max(0, position), position + deconvolver.probeSamples)
  const channels = recording.channels.map(during)
  if (channels.some(isClipped) || hasFlatTops(channels, recording.offsets)) {
    return { position, ears, peak, fault: { kind: 'clipping', atSeconds: 0 } }
  }
  // A median over the sweep, so that a loud thump does not raise its own threshold.
  const parts = Array.from({ length: 9 }, (_, part) =>
    channels.reduce((power, samples, ear) => {
      const stretch = samples.subarray((part * samples.length) / 9, ((part + 1) * samples.length) / 9)
      return power + energyOf(stretch) / stretch.length - recording.offsets[ear] ** 2
    }, 0),
  )
  const powers = {
    sweep: Math.max(medianOf(parts), 0.1 * parts.toSorted((a, b) => b - a)[1]),
    noise: noiseAround(recording, position, position + deconvolver.probeSamples),
  }
  return { position, ears, peak, fault: findTransient(ears, peak, powers, deconvolver, shape) }
}

/** Every sweep has a pause at least this long on either side. */
const PAUSE_SECONDS = 0.2
const PAUSE_BLOCKS = 5

/** The power, summed over the ears, in the quieter part of the pauses before `from` and after `to`. */
function noiseAround({ channels, offsets, sampleRateHz }: Recording, from: number, to: number): number {
  const block = Math.floor((PAUSE_SECONDS * sampleRateHz) / PAUSE_BLOCKS)
  const energies = [from - PAUSE_BLOCKS * block, to].flatMap((start) => {
    const ears = channels.map((samples, ear) => {
      const pause = excerpt(samples, Math.round(start), PAUSE_BLOCKS * block)
      for (let n = 0; n < pause.length; n++) pause[n] -= offsets[ear]
      return perBlock(pause, block)
    })
    return [...added(ears)]
  })
  return quantileOf(energies, 0.25) / block
}
