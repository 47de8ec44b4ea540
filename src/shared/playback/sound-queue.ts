import { HALF_WIDTH, interpolate } from '../signal/resample'
import { smoothStep } from '../signal/windows'

/** The latest stretch of a stereo sound. Positions count frames from its very start, and may be fractional. */
export interface SoundQueue {
  writtenFrames(): number
  /** A single channel goes to both sides. */
  write(channels: readonly Float32Array[]): void
  /** Whether all that `read` needs for so many frames has come, and is still there. */
  holds(position: number, step: number, frames: number): boolean
  /** Fills both outputs from `position` on, at `step` frames of the sound for each of theirs. */
  read(position: number, step: number, outputs: readonly Float32Array[]): void
}

/** How far the resampler reads on either side. Whole frames at their own rate are only copied. */
function reachAt(position: number, step: number): number {
  return step === 1 && Number.isInteger(position) ? 0 : Math.ceil(HALF_WIDTH * Math.max(1, step)) + 1
}

export function createSoundQueue(capacityFrames: number): SoundQueue {
  const rings = [0, 1].map(() => new Float32Array(capacityFrames))
  let written = 0
  let near = new Float64Array(0)
  let resampled = near

  return {
    writtenFrames: () => written,
    write(channels) {
      const { length } = channels[0]
      for (let side = 0; side < 2; side++) {
        const [ring, samples] = [rings[side], channels[Math.min(side, channels.length - 1)]]
        for (let n = 0, at = written % capacityFrames; n < length; n++, at++)
          ring[at % capacityFrames] = samples[n]
      }
      written += length
    },
    holds(position, step, frames) {
      const reach = reachAt(position, step)
      return position - reach >= written - capacityFrames && position + frames * step + reach <= written
    },
    read(position, step, outputs) {
      const { length } = outputs[0]
      const reach = reachAt(position, step)
      const first = Math.floor(position) - reach
      const start = ((first % capacityFrames) + capacityFrames) % capacityFrames
      const needed = Math.ceil(length * step) + 2 * reach
      if (near.length < needed) near = new Float64Array(needed)
      if (resampled.length !== length) resampled = new Float64Array(length)
      for (let side = 0; side < 2; side++) {
        const samples = reach === 0 ? outputs[side] : near
        for (let n = 0; n < needed; n++) samples[n] = rings[side][(start + n) % capacityFrames]
        if (reach > 0) outputs[side].set(interpolate(near, position - first, step, length, resampled))
      }
    },
  }
}

/** Makes a block rise from silence. */
export function fadeIn(channels: readonly Float32Array[], fromShare = 0, toShare = 1): void {
  for (const samples of channels) {
    const slope = (toShare - fromShare) / samples.length
    for (let n = 0; n < samples.length; n++) samples[n] *= smoothStep(fromShare + slope * n)
  }
}
