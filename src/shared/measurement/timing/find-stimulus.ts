import { type Audio, framesOf } from '../../signal/audio'
import { BadTake } from '../findings'
import type { PlannedTake } from '../responses/take-responses'
import { CHIRP_SECONDS, paceOf, type Slot, type StimulusPlan } from '../stimulus'
import {
  bestOrigin,
  type Expected,
  isHeard,
  type Matches,
  matchesOf,
  prominent,
  searchable,
  silenceAround,
  SPEAKER_SPREAD_SECONDS,
  strengthAt,
} from './matched-filter'

/** The stimulus is found when it runs up to this much too fast or too slow. */
const RATE_SLACK = 0.015
/** A sweep of another duration matches at less than this share of the chirps' strength. */
const OTHER_SWEEP = 0.1
/** Each attempt costs a whole analysis, and few people try more often in one recording. */
const MOST_ATTEMPTS = 8

/** One playing of the stimulus. Three of its parts each say at what time in the recording it starts, in seconds. */
export interface Attempt {
  /** These two are null where no such chirp is heard. */
  readonly byOpeningChirps: number | null
  readonly byClosingChirps: number | null
  /** This goes by `firstRepeat`, which is the first of which a sweep is heard. */
  readonly bySweeps: number
  readonly firstRepeat: number
  /** The end of the recording that cuts into the chirps or the sweeps, if one does. */
  readonly cutBy: 'start' | 'end' | null
  /** Whether the sweeps are so near the noise that a chirp is lost in it. The attempt's place is then a guess. */
  readonly isFaint: boolean
}

export function noSweep(): BadTake {
  return new BadTake(
    'no-sweep',
    'The recording does not hold the sweeps, or they are too quiet to be told from its noise. Check that the ' +
      'loudspeakers play, that the microphones have power and gain, that the right inputs are recorded, ' +
      'and that the recording and the stimulus belong together and were played at their own rates.',
  )
}

export function incomplete(cutBy: 'start' | 'end'): BadTake {
  return new BadTake(
    'no-sweep',
    `The recording ${cutBy === 'start' ? 'starts too late' : 'stops too early'} to hold the whole stimulus. ` +
      'Start recording before it plays, and stop a second after it ends.',
  )
}

export function wrongRate({ sampleRateHz }: Audio, trueRateHz: number): BadTake {
  const percent = 100 * (sampleRateHz / trueRateHz - 1)
  return new BadTake(
    'wrong-rate',
    `The sample rate is wrong: the stimulus runs ${Math.abs(percent).toFixed(1)} % too ${percent > 0 ? 'fast' : 'slow'}, ` +
      `as if a recording made at ${Number(trueRateHz.toPrecision(3))} Hz were labelled ${sampleRateHz} Hz. ` +
      'Set the player and the recorder to the rates that their files state.',
  )
}

/** This is less than half the time between two chirps, so that no loudspeaker is taken for its neighbour. */
function mostSlackSeconds(plan: StimulusPlan): number {
  return (paceOf(plan).chirpPeriodSeconds - 0.05) / 2
}

/** Every playing of the stimulus in the recording, with the most complete first. */
export function findAttempts(take: PlannedTake): Attempt[] {
  const { plan, layout, periodSeconds } = take
  const search = searchable(take)
  const [chirps, sweeps] = [take.chirp, take.sweep].map((probe) => matchesOf(search, probe))
  const first = layout.openingChirps[0].startSample
  /** The later a probe comes, the further a wrong rate can have moved it. */
  const expectedOf = (slots: readonly Slot[], matches: Matches): Expected[] =>
    slots.map(({ startSample }) => {
      const slack = SPEAKER_SPREAD_SECONDS + (RATE_SLACK * (startSample - first)) / plan.sampleRateHz
      const slackSeconds = Math.min(mostSlackSeconds(plan), slack)
      return { matches, afterSeconds: startSample / plan.sampleRateHz, slackSeconds }
    })
  const opening = expectedOf(layout.openingChirps, chirps)
  const closing = expectedOf(layout.closingChirps, chirps)
  const repeats = Array.from({ length: plan.averages }, (_, repeat) =>
    expectedOf(layout.sweeps.slice(repeat * plan.loudspeakers, (repeat + 1) * plan.loudspeakers), sweeps),
  )
  const [chirpPeaks, sweepPeaks] = [chirps, sweeps].map(prominent)
  const sweepPattern = expectedOf(layout.sweeps, sweepPeaks)
  const chirpPattern = expectedOf([...layout.openingChirps, ...layout.closingChirps], chirpPeaks)
  const seconds = framesOf(search) / search.sampleRateHz

  const attempts: Attempt[] = []
  while (attempts.length < MOST_ATTEMPTS) {
    const rough = bestOrigin([...chirpPattern, ...sweepPattern], -closing[0].afterSeconds, seconds)
    const heard = sweepPattern.filter((sweep) => strengthAt(sweep, rough) > 0)
    if (attempts.length > 0 && 2 * heard.length <= sweepPattern.length) break
    const attempt = attemptNear(rough, { opening, repeats, closing, seconds }, plan)
    if (!attempt) break
    attempts.push(attempt)
    // A sweep's harmonics and echoes match too, and must not pass for another attempt.
    for (const sweep of heard) silenceAround(sweep, rough, periodSeconds / 2)
    // Nor must its chirps, which match a short sweep that starts up to one sweep's duration ahead of them.
    const halfSweep = plan.sweepSeconds / 2
    for (const chirp of chirpPattern.filter((each) => strengthAt(each, rough) > 0)) {
      silenceAround({ ...chirp, matches: sweepPeaks }, rough - halfSweep, halfSweep + mostSlackSeconds(plan))
      silenceAround(chirp, rough, mostSlackSeconds(plan))
    }
  }
  return attempts
}

interface Rounds {
  readonly opening: readonly Expected[]
  readonly repeats: readonly (readonly Expected[])[]
  readonly closing: readonly Expected[]
  /** The recording's duration. */
  readonly seconds: number
}

function attemptNear(rough: number, rounds: Rounds, plan: StimulusPlan): Attempt | null {
  const { opening, repeats, closing, seconds } = rounds
  const refined = (round: readonly Expected[], slackSeconds: number): number | null => {
    const tight = round.map((probe) => ({ ...probe, slackSeconds: SPEAKER_SPREAD_SECONDS }))
    const origin = bestOrigin(tight, rough - slackSeconds, rough + slackSeconds)
    return tight.some((probe) => isHeard(probe, origin)) ? origin : null
  }
  const strongest = (probes: readonly Expected[]): number =>
    Math.max(...probes.map((probe) => strengthAt(probe, rough)))
  const first = rough + opening[0].afterSeconds
  const last = rough + closing[closing.length - 1].afterSeconds
  const cutBy = first < 0 ? 'start' : last + CHIRP_SECONDS > seconds ? 'end' : null
  const least =
    OTHER_SWEEP * Math.max(strongest(repeats.flat()), Math.min(strongest(opening), strongest(closing)))
  const origins = repeats.map((round) =>
    strongest(round) > least ? refined(round, mostSlackSeconds(plan)) : null,
  )
  const firstRepeat = origins.findIndex((origin) => origin !== null)
  const bySweeps = origins[firstRepeat] ?? null
  if (bySweeps === null) return null
  // A match rises above the noise with the root of its probe's duration.
  const chirpGain = Math.sqrt(CHIRP_SECONDS / plan.sweepSeconds)
  return {
    byOpeningChirps: refined(opening, mostSlackSeconds(plan)),
    byClosingChirps: refined(closing, 2 * mostSlackSeconds(plan) + RATE_SLACK * closing[0].afterSeconds),
    bySweeps,
    firstRepeat,
    cutBy,
    isFaint: !repeats.flat().some((sweep) => isHeard(sweep, rough, chirpGain)),
  }
}
