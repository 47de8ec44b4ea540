import { dbToGain } from '../signal/decibels'
import { createPinkNoise } from '../signal/pink-noise'
import { interpolate } from '../signal/resample'
import { smoothStep } from '../signal/windows'

/** About as loud as commercial music, so that changing the source needs no change of volume. */
const NOISE_RMS_DB = -18
/** More than the resampler reads on either side, in samples at the lower rate. */
const RESAMPLER_REACH = 40

/** One or two channels, in single precision because a piece of music is long. */
export interface Clip {
  readonly sampleRateHz: number
  readonly channels: readonly Float32Array[]
}

export type SourceRequest =
  | { readonly kind: 'noise' }
  | { readonly kind: 'input' }
  | { readonly kind: 'clip'; readonly clip: Clip; readonly startSeconds: number }

export interface Source {
  /** The arrays arrive holding the live input, and leave holding the source's next block. */
  fill(left: Float32Array, right: Float32Array): void
  positionSeconds?(): number
  seek?(seconds: number): void
}

function noiseSource(sampleRateHz: number): Source {
  const fillNoise = createPinkNoise(sampleRateHz, dbToGain(NOISE_RMS_DB), 1)
  return {
    fill(left, right) {
      fillNoise(left)
      right.set(left)
    },
  }
}

/** Repeats the clip without end, resampling as it goes so that a long one starts at once. */
function clipSource({ channels, ...clip }: Clip, startSeconds: number, sampleRateHz: number): Source {
  const frames = channels[0].length
  const step = clip.sampleRateHz / sampleRateHz
  const reach = step === 1 ? 0 : Math.ceil(RESAMPLER_REACH * Math.max(1, step))
  const frameAt = (seconds: number): number => Math.round(seconds * clip.sampleRateHz) % frames
  let position = frameAt(startSeconds)
  let jumpTo: number | null = null
  let near = new Float64Array(0)
  let resampled = near

  /** The next call may overwrite the answer. */
  function read(samples: Float32Array, from: number, length: number): Float64Array {
    const first = Math.floor(from) - reach
    const needed = Math.ceil(length * step) + 2 * reach
    if (near.length !== needed) near = new Float64Array(needed)
    if (resampled.length !== length) resampled = new Float64Array(length)
    for (let n = 0, at = ((first % frames) + frames) % frames; n < needed; n++, at++)
      near[n] = samples[at % frames]
    return step === 1 ? near : interpolate(near, from - first, step, length, resampled)
  }

  return {
    fill(left, right) {
      const { length } = left
      for (let index = 0; index < channels.length; index++) {
        const samples = channels[index]
        const block = index === 0 ? left : right
        block.set(read(samples, position, length))
        if (jumpTo === null) continue
        const next = read(samples, jumpTo, length)
        for (let n = 0; n < length; n++) block[n] += smoothStep(n / length) * (next[n] - block[n])
      }
      if (channels.length === 1) right.set(left)
      position = ((jumpTo ?? position) + length * step) % frames
      jumpTo = null
    },
    positionSeconds: () => position / clip.sampleRateHz,
    seek: (seconds) => void (jumpTo = frameAt(seconds)),
  }
}

export function createSource(request: SourceRequest, sampleRateHz: number): Source {
  if (request.kind === 'noise') return noiseSource(sampleRateHz)
  if (request.kind === 'clip') return clipSource(request.clip, request.startSeconds, sampleRateHz)
  return { fill() {} }
}
