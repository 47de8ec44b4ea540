import { powerOf } from '../../signal/spectrum'
import { added, averageOf, sumOf } from '../../signal/statistics'
import { clipping, DROPOUT_REMEDY } from '../checks/screening'
import { BadTake, clockTime } from '../findings'
import { clearestOf, isWhole } from '../responses/sweep-response'
import type { TakeResponses } from '../responses/take-responses'
import { CHIRP_SECONDS } from '../stimulus'
import { compare, type Comparison, type EarlyResponse, earlyResponseOf } from './compare'
import { type Arrival, findSlip, residualDrift, type Slip, wanderSamples } from './drift-and-slips'

// Finds the rounds that one steady clock connects, and so the sweeps that may be averaged. If frames were lost or the
// head moved, that is the longest part of the take which is steady by itself and still enough to go by.

/** Timing rests on the treble, which a sweep reaches after this share of its duration. */
const TREBLE_SHARE = 0.8
/** A loudspeaker with less of its energy in the chirps' band is a woofer, and is placed by the others' clock. */
const TIMED_SHARE = 0.01
/** Two rounds fit any drift; it takes a third to show a slip. */
const ROUNDS_NEEDED = 3
/** Wander of less than this still leaves 40 dB of separation, and is not worth a repeat. */
const STEADY_SECONDS = 0.7e-6
/** Rounds are left out only if the rest wander this many times less, as a swaying head's seldom do by chance. */
const CLEARLY_STEADIER = 5

export interface KeptSweep {
  readonly repeat: number
  /** Moving the response this much earlier puts it in step with all the others. */
  readonly lateSamples: number
}

export interface Timing {
  /** By loudspeaker. */
  readonly kept: readonly (readonly KeptSweep[])[]
  /** The ends whose chirps agree with the sweeps: 0 is the opening and 1 the closing. */
  readonly chirpEnds: readonly number[]
  /** The repeats, counting from 0, in which some loudspeaker's sweep is nowhere near its place. */
  readonly lostRepeats: readonly number[]
  /** Whether the chirps at one end are sound, but nowhere near their place. */
  readonly chirpsDisplaced: boolean
  /** The drift that the responses' clock has not removed, as a ratio. */
  readonly drift: number
  readonly wanderSamples: number
  /** A slip that lies outside the kept sweeps. */
  readonly slip: Slip | null
  /** The largest change among the kept sweeps or, with one repeat, between a sweep and its chirps. */
  readonly change: Comparison
}

/** In a round, each loudspeaker plays once. Round 0 is the opening chirps, then come the repeats and the closing chirps. */
type TimedArrival = Arrival & Comparison & { readonly round: number }

/** What was heard of a take, where it belongs or nearly so. */
interface Heard extends TakeResponses {
  /** In the order of the recording. */
  readonly arrivals: readonly TimedArrival[]
  /** The rounds that have an arrival. */
  readonly rounds: readonly number[]
  /** Whether the two ends' chirps are like each other, so that the sweeps must be like them too. */
  readonly chirpsIntact: boolean
}

export function timeSweeps(take: TakeResponses, chirpsIntact: boolean): Timing {
  const { loudspeakers, deconvolver } = take
  const speakers = [...loudspeakers.keys()]
  const all = speakers.flatMap((speaker) => arrivalsOf(take, speaker)).sort((a, b) => a.sample - b.sample)
  const heardRounds = [...new Set(all.map(({ round }) => round))].sort((a, b) => a - b)
  const heard = { ...take, arrivals: all, rounds: heardRounds, chirpsIntact }
  if (!suffices(heard, heardRounds)) {
    throw loudspeakers.some(({ sweeps }) => sweeps.some(({ clipped }) => clipped)) ? clipping() : untimed()
  }
  const slip = findSlip(all, deconvolver.scale)
  const rounds = steadyRounds(heard, slip)
  const arrivals = all.filter(({ round }) => rounds.includes(round))
  const drift = residualDrift(arrivals)
  const repeats = [...loudspeakers[0].sweeps.keys()]
  const compared = repeats.length === 1 ? arrivals : arrivals.filter(({ isChirp }) => !isChirp)
  return {
    kept: speakers.map((speaker) => keptSweeps(heard, speaker, repeatsIn(heard, rounds, speaker), drift)),
    chirpEnds: chirpEndsIn(heard, rounds),
    lostRepeats: repeats.filter((repeat) =>
      speakers.some((speaker) => !repeatsIn(heard, heardRounds, speaker).includes(repeat)),
    ),
    chirpsDisplaced: chirpsIntact && chirpEndsIn(heard, heardRounds).length < 2,
    drift,
    wanderSamples: wanderSamples(arrivals),
    slip,
    change: compared.reduce((a, b) => (b.mismatch > a.mismatch ? b : a)),
  }
}

/** Times a loudspeaker's sweeps and chirps against its clearest sweep, and keeps those that are like it. */
function arrivalsOf(take: TakeResponses, speaker: number): TimedArrival[] {
  const { sweeps, chirps, peak } = take.loudspeakers[speaker]
  const ofChirps = chirps.map((chirp, end) => ({
    round: end * (sweeps.length + 1),
    isChirp: true,
    sample: chirp.position + TREBLE_SHARE * CHIRP_SECONDS * take.sampleRateHz,
    early: earlyResponseOf(take, chirp),
  }))
  const ofSweeps = clearestOf(sweeps.filter(isWhole)).map((sweep) => ({
    round: sweeps.indexOf(sweep) + 1,
    isChirp: false,
    sample: sweep.position + TREBLE_SHARE * take.deconvolver.probeSamples,
    early: earlyResponseOf(take, { ...sweep, peak }),
  }))
  const reference = ofSweeps.at(0)?.early
  if (!reference || !hasTreble(reference, take.timingBand.lowHz)) return []
  const [own, ...others] = [...ofSweeps, ...ofChirps]
    .map(({ early, ...probe }) => ({ ...probe, speaker, ...compare(early, reference, take.timingBand) }))
    .filter(({ alike }) => alike)
  // The reference agrees with itself exactly, yet it is as noisy as the best of the others.
  const spreadSamples = Math.min(...others.map((other) => other.spreadSamples))
  return others.length > 0 ? [{ ...own, spreadSamples }, ...others] : []
}

function hasTreble({ spectra, sampleRateHz }: EarlyResponse, fromHz: number): boolean {
  const power = added(spectra.map(powerOf))
  const first = Math.ceil((2 * fromHz * power.length) / sampleRateHz)
  return sumOf(power.subarray(first)) > TIMED_SHARE * sumOf(power)
}

function chirpEndsIn({ plan }: Heard, rounds: readonly number[]): number[] {
  const closingRound = plan.averages + 1
  return [0, 1].filter((end) => rounds.includes(end * closingRound))
}

/** The repeats in these rounds, counting from 0, of which this loudspeaker's sweep can be used. */
function repeatsIn({ loudspeakers, arrivals }: Heard, rounds: readonly number[], speaker: number): number[] {
  const ownRounds = arrivals.filter((arrival) => arrival.speaker === speaker).map(({ round }) => round)
  // A loudspeaker that cannot be timed, such as a woofer, is taken to have played whenever the others did.
  const played = ownRounds.length > 0 ? ownRounds.filter((round) => rounds.includes(round)) : rounds
  return loudspeakers[speaker].sweeps.flatMap((sweep, repeat) =>
    isWhole(sweep) && played.includes(repeat + 1) ? repeat : [],
  )
}

/** Whether a plant may be made from these rounds alone. */
function suffices(heard: Heard, rounds: readonly number[]): boolean {
  const planned = heard.plan.averages
  const usable = Math.min(...heard.loudspeakers.map((_, speaker) => repeatsIn(heard, rounds, speaker).length))
  const chirpEnds = chirpEndsIn(heard, rounds).length
  // With no chirp, only a full count of sweeps tells which loudspeaker played which.
  if (chirpEnds === 0 && usable < planned) return false
  // Two repeats may time each other where the player has swallowed the chirps, and nothing else could check them.
  const hasNoChirps = heard.rounds.length === 2 && !heard.chirpsIntact
  if (rounds.length < ROUNDS_NEEDED) return usable === 2 && hasNoChirps
  // Chirps that agree at both ends show that the head ended where it began, so a third of the repeats will do.
  if (chirpEnds === 2) return usable >= planned / 3
  // Otherwise only a majority can say where the head was meant to be, unless no other repeat was heard at all.
  const isUndisputed = usable > 0 && rounds.length === heard.rounds.length
  return usable > planned / 2 || isUndisputed
}

/** The longest steady part that suffices. Failing that, a slip is refused, while wander is kept and costed later. */
function steadyRounds(heard: Heard, slip: Slip | null): readonly number[] {
  const { sampleRateHz, deconvolver } = heard
  const steadySamples = STEADY_SECONDS * sampleRateHz
  const wander = wanderSamples(heard.arrivals)
  if (!slip && wander <= steadySamples) return heard.rounds
  const mostWander = Math.min(steadySamples, wander / CLEARLY_STEADIER)
  const isSteady = (rounds: readonly number[]): boolean => {
    const arrivals = heard.arrivals.filter(({ round }) => rounds.includes(round))
    return wanderSamples(arrivals) <= mostWander && !findSlip(arrivals, deconvolver.scale)
  }
  const part = partsOf(heard.rounds).find((rounds) => suffices(heard, rounds) && isSteady(rounds))
  if (part || !slip) return part ?? heard.rounds
  throw new BadTake('dropout', `${describeSlip(slip, sampleRateHz)} ${DROPOUT_REMEDY}`)
}

/** What is left without one round, and every unbroken run of rounds, with the longest first. */
function partsOf(rounds: readonly number[]): number[][] {
  const runs = rounds.flatMap((_, first) =>
    rounds.slice(first).map((_, more) => rounds.slice(first, first + more + 1)),
  )
  return [...runs, ...rounds.map((_, index) => rounds.toSpliced(index, 1))]
    .filter((part) => part.length < rounds.length)
    .sort((a, b) => b.length - a.length)
}

/**
 * The clock's drift is taken out of every sweep. Each repeat is also moved to the mean of its loudspeaker's repeats,
 * so that a swaying head does not dull their average. No loudspeaker is ever aligned with another.
 */
function keptSweeps(heard: Heard, speaker: number, repeats: readonly number[], drift: number): KeptSweep[] {
  const { loudspeakers, arrivals } = heard
  const start = loudspeakers[0].sweeps[0].position
  const byClock = repeats.map((repeat) => drift * (loudspeakers[speaker].sweeps[repeat].position - start))
  const strays = repeats.map((repeat, index) => {
    const arrival = arrivals.find((each) => each.speaker === speaker && each.round === repeat + 1)
    return arrival ? arrival.delaySamples - byClock[index] : 0
  })
  const meanStray = averageOf(strays)
  return repeats.map((repeat, index) => ({ repeat, lateSamples: byClock[index] + strays[index] - meanStray }))
}

export function describeSlip({ frames, fromSample, toSample }: Slip, sampleRateHz: number): string {
  const count = Math.max(1, Math.round(Math.abs(frames)))
  return (
    `${count === 1 ? 'A frame was' : `${count} frames were`} ${frames < 0 ? 'lost' : 'repeated'} between ` +
    `${clockTime(fromSample, sampleRateHz)} and ${clockTime(toSample, sampleRateHz)}.`
  )
}

export function untimed(): BadTake {
  return new BadTake(
    'dropout',
    'The loudspeakers cannot be timed against each other, because too few sweeps and timing chirps are where they ' +
      'belong. The cause is uncertain: the player may have muted or skipped a part, the recorder may have lost frames, ' +
      'the take may be too quiet, or it may be of another stimulus. Check the level, and measure again with two ' +
      'averages or more and a longer lead-in.',
  )
}
