import type { Audio } from '../../signal/audio'
import { BadTake, loudspeakerLabels } from '../findings'
import type { Recording } from '../responses/deconvolve'
import type { SweepShape } from '../responses/sweep-response'
import { chirpOf, layoutOf, type StimulusPlan } from '../stimulus'
import { clockByChirps } from './clock'
import { expectedOf, findAttempts } from './find-stimulus'
import { bestOrigin, matchesOf } from './matched-filter'
import { synchronise, type TimedTake } from './synchronise'

/** A file or a device is usually mistaken for another of these rates. */
const COMMON_RATES_HZ = [8000, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 176400, 192000]
/** These cover a varispeed control, in steps that the search's own slack bridges. */
const NEAR_SPEEDS = [0.9, 0.925, 0.95, 0.975, 1.025, 1.05, 1.075, 1.1]
/** This much of a recording holds the opening chirps, even after a long wait. */
const SPEED_SEARCH_SECONDS = 30
/** Each guess costs an analysis, and the right one is among the first few. */
const SPEEDS_TRIED = 3

export function wrongRate({ sampleRateHz }: Audio, trueRateHz: number): BadTake {
  const percent = 100 * (sampleRateHz / trueRateHz - 1)
  return new BadTake(
    'wrong-rate',
    `The sample rate is wrong: the stimulus runs ${Math.abs(percent).toFixed(1)} % too ${percent > 0 ? 'fast' : 'slow'}, ` +
      `as if a recording made at ${Number(trueRateHz.toPrecision(3))} Hz were labelled ${sampleRateHz} Hz. ` +
      'Set the player and the recorder to the rates that their files state.',
  )
}

/** A long slip passes for another rate too, but leaves the chirps out of line with the sweeps. */
export function runsSteadily({ timing }: TimedTake): boolean {
  return timing.chirpEnds.length === 2 && timing.wanderSamples < 1
}

/** The rate at which the recording holds the stimulus, if it holds it at another than its own. */
export function findTrueRate(
  recording: Recording,
  search: Audio,
  plan: StimulusPlan,
  shape: SweepShape,
): number | null {
  for (const speed of likeliestSpeeds(search, plan, recording.sampleRateHz)) {
    const slowed = { ...recording, sampleRateHz: recording.sampleRateHz / speed }
    try {
      const attempt = findAttempts({ ...search, sampleRateHz: search.sampleRateHz / speed }, plan).at(0)
      if (!attempt || !clockByChirps(slowed, plan, attempt)) continue
      const take = synchronise(slowed, plan, shape, attempt, loudspeakerLabels(plan.loudspeakers))
      if (runsSteadily(take)) return take.clock.scale * plan.sampleRateHz
    } catch (error) {
      if (!(error instanceof BadTake)) throw error
    }
  }
  return null
}

/** How many times too fast the stimulus may run in the recording if a rate was mistaken, with the best guess first. */
function likeliestSpeeds(search: Audio, plan: StimulusPlan, recordingRateHz: number): number[] {
  const mistakes = COMMON_RATES_HZ.flatMap((rate) => [recordingRateHz / rate, rate / plan.sampleRateHz])
  const speeds = [...new Set([...NEAR_SPEEDS, ...mistakes])].filter(
    (speed) => speed !== 1 && speed > 0.2 && speed < 5,
  )
  const channels = search.channels.map((samples) =>
    samples.subarray(0, SPEED_SEARCH_SECONDS * search.sampleRateHz),
  )
  const chirp = chirpOf(plan)
  const scores = speeds.map((speed) => {
    const matches = matchesOf({ ...search, channels }, chirp, speed * plan.sampleRateHz)
    const opening = expectedOf(plan, layoutOf(plan).openingChirps, matches).map(
      ({ afterSeconds, slackSeconds }) => ({
        matches,
        afterSeconds: afterSeconds / speed,
        slackSeconds: slackSeconds / speed,
      }),
    )
    return bestOrigin(opening, -opening[0].afterSeconds, channels[0].length / search.sampleRateHz).score
  })
  return [...speeds.keys()]
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, SPEEDS_TRIED)
    .map((index) => speeds[index])
}
