import { type Audio, energyOf, excerpt, framesOf, peakOf } from '../../signal/audio'
import { convolve } from '../../signal/convolution'
import { interpolate } from '../../signal/resample'
import type { Probe } from '../responses/deconvolve'
import { added, medianOf, peakIndex, perBlock } from '../../signal/statistics'

// Finds a stimulus in a recording to within a few milliseconds, by matched filters at a low rate.

/** Every loudspeaker but a subwoofer or a super-tweeter plays below half of this rate. */
const SEARCH_RATE_HZ = 8000
/** Bins of 5 ms are as fine as the search needs to be. */
const BIN_SAMPLES = 40
/** One loudspeaker's strongest arrival may be this much earlier or later than the other's. */
export const SPEAKER_SPREAD_SECONDS = 0.03
/** A match stands this far above its surroundings; noise alone reaches about half of it. */
const PROMINENCE = 4
/** The surroundings reach this far to either side, which is well past the strong part of a room's response. */
const SURROUNDING_SECONDS = 0.3

/** The recording at about 8 kHz. What aliases sweeps downwards, and so matches nothing. */
export function searchable(recording: Audio, aboutHz = SEARCH_RATE_HZ): Audio {
  const factor = Math.max(1, Math.round(recording.sampleRateHz / aboutHz))
  const channels = recording.channels.map((samples) => {
    const result = new Float64Array(Math.floor(framesOf(recording) / factor))
    for (let n = 1; n < result.length; n++) {
      let sum = 0
      for (let m = 1 - factor; m < factor; m++) sum += (factor - Math.abs(m)) * samples[n * factor + m]
      result[n] = sum / factor ** 2
    }
    return result
  })
  return { sampleRateHz: recording.sampleRateHz / factor, channels }
}

/** How strongly a probe starts at each time. A copy of the probe reads about the gain that it came through. */
export interface Matches {
  readonly binSeconds: number
  readonly strengths: Float64Array
}

export function matchesOf(search: Audio, { samples: probe, sampleRateHz }: Probe): Matches {
  const reduced = searchable({ sampleRateHz, channels: [probe] }, 2 * SEARCH_RATE_HZ)
  const step = reduced.sampleRateHz / search.sampleRateHz
  const slow = interpolate(reduced.channels[0], 0, step, Math.ceil(framesOf(reduced) / step))
  // The slope leaves out hum and rumble.
  const slope = slow.map((value, n) => value - (slow[n - 1] ?? 0))
  const gain = 2 / energyOf(slope)
  const kernel = slope.map((value) => value * gain).reverse()
  const ears = search.channels.map((samples) =>
    perBlock(convolve(samples, kernel).subarray(kernel.length - 1), BIN_SAMPLES, peakOf),
  )
  return { binSeconds: BIN_SAMPLES / search.sampleRateHz, strengths: added(ears) }
}

/**
 * What stands out of the matches, on a scale that is compressed by a fourth root. A sum of these counts probes more
 * than it weighs them, so that a whole attempt outscores a louder part of one.
 */
export function prominent({ binSeconds, strengths }: Matches): Matches {
  const reach = Math.round(SURROUNDING_SECONDS / binSeconds)
  const step = reach >> 2
  let floor = 0
  const peaks = strengths.map((strength, bin) => {
    if (bin % step === 0)
      floor = PROMINENCE * medianOf(strengths.subarray(Math.max(0, bin - reach), bin + step + reach))
    return Math.max(0, strength - floor) ** 0.25
  })
  return { binSeconds, strengths: peaks }
}

/** A probe that is expected `afterSeconds` after some origin, give or take `slackSeconds`. */
export interface Expected {
  readonly matches: Matches
  readonly afterSeconds: number
  readonly slackSeconds: number
}

function around({ matches, afterSeconds, slackSeconds }: Expected, originSeconds: number): Float64Array {
  const bin = (seconds: number): number =>
    Math.max(0, Math.floor((originSeconds + afterSeconds + seconds) / matches.binSeconds + 1e-6))
  return matches.strengths.subarray(bin(-slackSeconds), bin(slackSeconds + matches.binSeconds))
}

export function strengthAt(expected: Expected, originSeconds: number): number {
  return peakOf(around(expected, originSeconds))
}

/** Clears the matches within `reachSeconds` of where the probe is expected, so that nothing is found there again. */
export function silenceAround(expected: Expected, originSeconds: number, reachSeconds: number): void {
  around({ ...expected, slackSeconds: reachSeconds }, originSeconds).fill(0)
}

/** With a `gain`, whether the probe would be heard if it were that much stronger. */
export function isHeard(expected: Expected, originSeconds: number, gain = 1): boolean {
  const surroundings = around({ ...expected, slackSeconds: SURROUNDING_SECONDS }, originSeconds)
  return gain * strengthAt(expected, originSeconds) > PROMINENCE * medianOf(surroundings)
}

/** The origin from `fromSeconds` to `toSeconds` that best fits a pattern. */
export function bestOrigin(pattern: readonly Expected[], fromSeconds: number, toSeconds: number): number {
  const { binSeconds } = pattern[0].matches
  const first = Math.floor(fromSeconds / binSeconds)
  const scores = new Float64Array(Math.max(1, Math.ceil(toSeconds / binSeconds) - first))
  for (const { matches, afterSeconds, slackSeconds } of pattern) {
    const offset = first + Math.round(afterSeconds / binSeconds)
    const slack = Math.round(slackSeconds / binSeconds)
    // Each match counts for every origin within its slack. Most matches are zero, and cost nothing.
    const strengths = excerpt(matches.strengths, offset - slack, scores.length + 2 * slack)
    const strongest = new Float64Array(scores.length)
    for (let n = 0; n < strengths.length; n++) {
      if (strengths[n] === 0) continue
      for (let index = Math.max(0, n - 2 * slack); index <= Math.min(n, scores.length - 1); index++)
        if (strengths[n] > strongest[index]) strongest[index] = strengths[n]
    }
    // The slight preference for no slack at all breaks the ties that slack makes.
    for (let index = 0; index < scores.length; index++)
      scores[index] += strongest[index] + 0.01 * strengths[index + slack]
  }
  return (first + peakIndex(scores) + 0.5) * binSeconds
}
