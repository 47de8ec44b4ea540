import { type Audio, energyOf, excerpt, framesOf, peakOf } from '../../signal/audio'
import { convolve } from '../../signal/convolution'
import { interpolate } from '../../signal/resample'
import { added, medianOf, peakIndex, perBlock } from '../../signal/statistics'

// Finds a stimulus in a recording to within a few milliseconds, by matched filters at a low rate.

const SEARCH_RATE_HZ = 8000
const BIN_SAMPLES = 40
/** One loudspeaker's strongest arrival may be this much earlier or later than the other's. */
export const SPEAKER_SPREAD_SECONDS = 0.03
/** A match stands this far above its surroundings; noise alone reaches about half of it. */
const PROMINENCE = 4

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

export function matchesOf(search: Audio, probe: Float64Array, probeRateHz: number): Matches {
  const reduced = searchable({ sampleRateHz: probeRateHz, channels: [probe] }, 2 * SEARCH_RATE_HZ)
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

export function isHeard(expected: Expected, originSeconds: number): boolean {
  const surroundings = around({ ...expected, slackSeconds: 0.3 }, originSeconds)
  return strengthAt(expected, originSeconds) > PROMINENCE * medianOf(surroundings)
}

/** The origin from `fromSeconds` to `toSeconds` that best fits a pattern, and the sum of the strengths there. */
export function bestOrigin(
  pattern: readonly Expected[],
  fromSeconds: number,
  toSeconds: number,
): { seconds: number; score: number } {
  const { binSeconds } = pattern[0].matches
  const first = Math.floor(fromSeconds / binSeconds)
  const scores = new Float64Array(Math.max(1, Math.ceil(toSeconds / binSeconds) - first))
  for (const { matches, afterSeconds, slackSeconds } of pattern) {
    const [offset, slack] = [
      first + Math.round(afterSeconds / binSeconds),
      Math.round(slackSeconds / binSeconds),
    ]
    const strengths = excerpt(matches.strengths, offset - slack, scores.length + 2 * slack)
    for (let index = 0; index < scores.length; index++) {
      let strongest = 0
      for (let n = index; n <= index + 2 * slack; n++) if (strengths[n] > strongest) strongest = strengths[n]
      // The slight preference for no slack at all breaks the ties that slack makes.
      scores[index] += strongest + 0.01 * strengths[index + slack]
    }
  }
  const best = peakIndex(scores)
  return { seconds: (first + best + 0.5) * binSeconds, score: scores[best] }
}
