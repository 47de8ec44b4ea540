import { LIMITS, requireAtMost } from '../limits'
import { excerpt, peakOf } from './audio'
import { interpolate } from './resample'

export interface Delayed {
  readonly samples: Float64Array
  /** May be fractional or negative. */
  readonly delaySamples: number
}

/** A delay this close to a whole number is one, and moves the samples without changing them. */
const WHOLE_TOLERANCE = 1e-4
/** How far a fractional delay rings, and the level below which that ringing may be cut off (−100 dB). */
const RINGING_SAMPLES = 36
const RINGING_FLOOR = 1e-5

/**
 * Puts responses on one time axis, each after its own delay, and gives them one length. Where a delay is negative,
 * or a fractional one rings before time zero, all of them move later by the whole number `addedDelaySamples`.
 */
export function placeTogether(responses: readonly Delayed[]): {
  channels: Float64Array[]
  addedDelaySamples: number
} {
  const pieces = responses.map(withWholeDelay)
  const start = pieces.reduce((first, { delaySamples }) => Math.min(first, delaySamples), 0)
  const end = pieces.reduce((last, piece) => Math.max(last, piece.delaySamples + piece.samples.length), 0)
  requireAtMost(end - start, LIMITS.responseFrames, 'samples in a response with its delay')
  requireAtMost((end - start) * pieces.length, LIMITS.samples, 'samples in the responses with their delays')
  return {
    channels: pieces.map(({ samples, delaySamples }) => excerpt(samples, start - delaySamples, end - start)),
    addedDelaySamples: 0 - start,
  }
}

function withWholeDelay({ samples, delaySamples }: Delayed): Delayed {
  const whole = Math.round(delaySamples)
  if (Math.abs(delaySamples - whole) < WHOLE_TOLERANCE) return { samples, delaySamples: whole }
  const length = samples.length + 2 * RINGING_SAMPLES
  const wide = interpolate(samples, whole - delaySamples - RINGING_SAMPLES, 1, length)
  const floor = RINGING_FLOOR * peakOf(wide)
  let [first, end] = [0, wide.length]
  while (first < RINGING_SAMPLES && Math.abs(wide[first]) <= floor) first++
  while (end > RINGING_SAMPLES + samples.length && Math.abs(wide[end - 1]) <= floor) end--
  return { samples: wide.subarray(first, end), delaySamples: whole - RINGING_SAMPLES + first }
}
