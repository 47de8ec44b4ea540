import { type Audio, framesOf } from '../../signal/audio'
import { dbToGain } from '../../signal/decibels'
import { BadTake, capitalised } from '../findings'
import {
  bestOrigin,
  type Expected,
  isHeard,
  type Matches,
  matchesOf,
  SPEAKER_SPREAD_SECONDS,
  strengthAt,
} from './matched-filter'
import { DEAD_DB, DROPOUT_REMEDY } from '../checks/screening'
import { layoutOf, chirpOf, type Slot, type StimulusPlan, sweepOf } from '../stimulus'

/** The stimulus is found when it runs up to this much too fast or too slow. */
const RATE_SLACK = 0.015
/** Less than half the time between two markers, so that left is not taken for right. */
const MAX_SLACK_SECONDS = 0.15
/** A sweep of another duration matches at less than this share of the markers' strength. */
const OTHER_SWEEP = 0.1

export function noSweep(): BadTake {
  return new BadTake(
    'no-sweep',
    'The recording does not hold the sweeps. Check that the loudspeakers play, that the right inputs are ' +
      'recorded, and that the recording and the stimulus belong together.',
  )
}

export function incomplete(end: 'starts' | 'stops'): BadTake {
  return new BadTake(
    'no-sweep',
    `The recording ${end === 'starts' ? 'starts too late' : 'stops too early'} to hold the whole stimulus. ` +
      'Start recording before it plays, and stop a second after it ends.',
  )
}

/** Refuses unless each loudspeaker is heard in one of the probes expected of it. */
export function requireSpeakers(
  expected: readonly (readonly Expected[])[],
  originSeconds: number,
  labels: readonly string[],
): void {
  const levels = expected.map((probes) =>
    Math.max(
      ...probes.map((probe) => (isHeard(probe, originSeconds) ? strengthAt(probe, originSeconds) : 0)),
    ),
  )
  if (Math.max(...levels) === 0) throw noSweep()
  const dead = levels.findIndex((level) => level < dbToGain(DEAD_DB) * Math.max(...levels))
  if (dead < 0) return
  throw new BadTake(
    'no-signal',
    `${capitalised(labels[dead])} is silent. Check its cable, its output channel, and the balance and fader.`,
  )
}

/** The opening markers, the closing markers and the first two sweeps, each as left and right. */
function patternOf(plan: StimulusPlan, markers: Matches, sweeps: Matches): Expected[][] {
  const layout = layoutOf(plan)
  const expect = (matches: Matches, slots: readonly Slot[]): Expected[] =>
    slots.map(({ startSample }) => {
      const afterSeconds = startSample / plan.sampleRateHz
      const slack = SPEAKER_SPREAD_SECONDS + RATE_SLACK * afterSeconds
      return { matches, afterSeconds, slackSeconds: Math.min(MAX_SLACK_SECONDS, slack) }
    })
  return [
    expect(markers, layout.openingChirps),
    expect(markers, layout.closingChirps),
    expect(sweeps, layout.sweeps.slice(0, plan.loudspeakers)),
  ]
}

/** The times in the recording at which the stimulus starts, by its opening and by its closing markers. */
export function findStimulus(
  search: Audio,
  plan: StimulusPlan,
  labels: readonly string[],
): readonly [number, number] {
  const [opening, closing, sweeps] = patternOf(
    plan,
    matchesOf(search, chirpOf(plan), plan.sampleRateHz),
    matchesOf(search, sweepOf(plan), plan.sampleRateHz),
  )
  const seconds = framesOf(search) / search.sampleRateHz
  const rough = bestOrigin([...opening, ...closing, ...sweeps], -closing[0].afterSeconds, seconds).seconds
  const refined = (pair: readonly Expected[], slackSeconds: number): number => {
    const tight = pair.map((marker) => ({ ...marker, slackSeconds: SPEAKER_SPREAD_SECONDS }))
    return bestOrigin(tight, rough - slackSeconds, rough + slackSeconds).seconds
  }
  const start = refined(opening, MAX_SLACK_SECONDS)
  const end = refined(closing, 2 * MAX_SLACK_SECONDS + RATE_SLACK * closing[0].afterSeconds)

  const heard = (probes: readonly Expected[], origin: number): boolean =>
    probes.some((probe) => isHeard(probe, origin))
  if (!heard(opening, start) && !heard(closing, end)) throw noSweep()
  if (rough + opening[0].afterSeconds < 0) throw incomplete('starts')
  const strongest = (probes: readonly Expected[], origin: number): number =>
    Math.max(...probes.map((probe) => strengthAt(probe, origin)))
  if (!heard(sweeps, rough) || strongest(sweeps, rough) < OTHER_SWEEP * strongest(opening, start))
    throw noSweep()
  const markerSeconds = chirpOf(plan).length / plan.sampleRateHz
  if (rough + closing[closing.length - 1].afterSeconds + markerSeconds > seconds) throw incomplete('stops')
  requireSpeakers(
    opening.map((chirp, speaker) => [chirp, sweeps[speaker]]),
    rough,
    labels,
  )
  if (!heard(opening, start) || !heard(closing, end)) {
    throw new BadTake(
      'dropout',
      'The timing chirps at one end are not where they belong. Either a stretch of the recording is missing, ' +
        `or it was made with another stimulus. ${DROPOUT_REMEDY}`,
    )
  }
  return [start, end]
}

const COMMON_RATES_HZ = [8000, 16000, 22050, 24000, 32000, 44100, 48000, 88200, 96000, 176400, 192000]
const NEAR_SPEEDS = [0.9, 0.925, 0.95, 0.975, 1.025, 1.05, 1.075, 1.1]
/** Enough to hold the opening markers after a long lead-in. */
const SPEED_SEARCH_SECONDS = 30

/** How many times too fast the stimulus may run in the recording if a rate was mistaken: the three best guesses. */
export function likeliestSpeeds(search: Audio, plan: StimulusPlan, recordingRateHz: number): number[] {
  const mistakes = COMMON_RATES_HZ.flatMap((rate) => [recordingRateHz / rate, rate / plan.sampleRateHz])
  const speeds = [...new Set([...NEAR_SPEEDS, ...mistakes])].filter(
    (speed) => speed !== 1 && speed > 0.2 && speed < 5,
  )
  const channels = search.channels.map((samples) =>
    samples.subarray(0, SPEED_SEARCH_SECONDS * search.sampleRateHz),
  )
  const marker = chirpOf(plan)
  const scores = speeds.map((speed) => {
    const matches = matchesOf({ ...search, channels }, marker, speed * plan.sampleRateHz)
    const pair = patternOf(plan, matches, matches)[0].map(({ afterSeconds, slackSeconds }) => ({
      matches,
      afterSeconds: afterSeconds / speed,
      slackSeconds: slackSeconds / speed,
    }))
    return bestOrigin(pair, -pair[0].afterSeconds, channels[0].length / search.sampleRateHz).score
  })
  return [...speeds.keys()]
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, 3)
    .map((index) => speeds[index])
}
