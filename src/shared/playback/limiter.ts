import { dbToGain } from '../signal/decibels'

/** The gain moves in straight lines this long, and the limiter delays by one of them. */
export const LIMITER_STEP_FRAMES = 128
const RELEASE_DB_PER_SECOND = 20
/** Keeps single-precision rounding from carrying a sample over the ceiling. */
const MARGIN = 1 - 1e-6

/** Limits a whole number of steps in place, and returns the lowest gain that it used. */
export type Limit = (channels: readonly Float32Array[], ceiling: number) => number

/**
 * A look-ahead peak limiter. All channels share one gain, since any difference would undo the cancellation. The
 * gain at each end of a step is low enough for all of that step, so no sample passes the ceiling and none is clipped.
 */
export function createLimiter(sampleRateHz: number, channelCount: number): Limit {
  const release = dbToGain((RELEASE_DB_PER_SECOND * LIMITER_STEP_FRAMES) / sampleRateHz)
  const held = Array.from({ length: channelCount }, () => new Float32Array(LIMITER_STEP_FRAMES))
  const last = { heldPeak: 0, gain: 1 }

  return (channels, ceiling) => {
    let lowest = 1
    for (let start = 0; start < channels[0].length; start += LIMITER_STEP_FRAMES) {
      let peak = 0
      for (let channel = 0; channel < channelCount; channel++) {
        const samples = channels[channel]
        for (let n = start; n < start + LIMITER_STEP_FRAMES; n++) {
          if (!Number.isFinite(samples[n])) samples[n] = 0
          peak = Math.max(peak, Math.abs(samples[n]))
        }
      }
      // The second term counts only when the ceiling has just been lowered.
      const from = Math.min(last.gain, (MARGIN * ceiling) / last.heldPeak)
      const to = Math.min(1, from * release, (MARGIN * ceiling) / Math.max(last.heldPeak, peak))
      for (let channel = 0; channel < channelCount; channel++) {
        const samples = channels[channel]
        const waiting = held[channel]
        for (let n = 0; n < LIMITER_STEP_FRAMES; n++) {
          const next = samples[start + n]
          samples[start + n] = (from + ((to - from) * (n + 1)) / LIMITER_STEP_FRAMES) * waiting[n]
          waiting[n] = next
        }
      }
      last.heldPeak = peak
      last.gain = to
      lowest = Math.min(lowest, to)
    }
    return lowest
  }
}
