import { powerOf } from '../../signal/spectrum'
import { medianOf, sumOf } from '../../signal/statistics'
import { clipping, DROPOUT_REMEDY } from '../checks/screening'
import { BadTake, clockTime } from '../findings'
import { clearestOf } from '../responses/sweep-response'
import type { LoudspeakerResponses, TakeResponses } from '../responses/take-responses'
import { CHIRP_SECONDS } from '../stimulus'
import { compare, type Comparison, type EarlyResponse, earlyResponseOf } from './compare'
import { type Arrival, findSlip, residualDrift, type Slip, wanderSamples } from './drift-and-slips'

// Finds the sweeps that one steady clock connects. In a round, each loudspeaker plays once: round 0 is the opening
// chirps, rounds 1 and up are the repeats, and the last round is the closing chirps.

/** Timing rests on the treble, which a sweep reaches after this share of its duration. */
const TREBLE_SHARE = 0.8
/** A loudspeaker with less of its energy in the chirps' band is a woofer, and is placed by the others' clock. */
const TIMED_SHARE = 0.01
/** A reference that differs from the others by no more than this, −40 dB, is as good as any. */
const GOOD_REFERENCE = 1e-4
/** One of the three clearest sweeps is sound, unless most are spoilt. */
const REFERENCES_TRIED = 3
/** Two rounds fit any drift; it takes a third to show a slip. */
const ROUNDS_NEEDED = 3
/** Wander of less than this still leaves 40 dB of separation, and is not worth a repeat. */
export const STEADY_SECONDS = 0.7e-6
/** Rounds are left out only if the rest wander this many times less, as a swaying head's seldom do by chance. */
const CLEARLY_STEADIER = 5

type TimedArrival = Arrival & Comparison & { readonly round: number }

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

/** `chirpsIntact` says that the two ends' chirps are like each other, so the sweeps must be like them too. */
export function timeSweeps(take: TakeResponses, chirpsIntact: boolean): Timing {
  const { loudspeakers, clock, deconvolver } = take
  const closing = loudspeakers[0].sweeps.length + 1
  const all = loudspeakers
    .flatMap((_, speaker) => arrivalsOf(take, speaker))
    .sort((a, b) => a.sample - b.sample)
  const repeatsIn = (rounds: readonly number[], speaker: number): number[] => {
    const own = all.filter((arrival) => arrival.speaker === speaker)
    return loudspeakers[speaker].sweeps.flatMap(({ clipped, cutShort }, repeat) => {
      const heard = own.length === 0 || own.some(({ round }) => round === repeat + 1)
      return heard && !clipped && !cutShort && rounds.includes(repeat + 1) ? repeat : []
    })
  }
  const heardRounds = [...new Set(all.map(({ round }) => round))].sort((a, b) => a - b)
  const suffices = (rounds: readonly number[]): boolean => {
    const repeats = closing - 1
    const ends = rounds.filter((round) => round === 0 || round === closing).length
    const fewest = Math.min(...loudspeakers.map((_, speaker) => repeatsIn(rounds, speaker).length))
    // With no chirp, only a full count of sweeps tells which loudspeaker played which.
    if (ends === 0 && fewest < repeats) return false
    if (rounds.length < ROUNDS_NEEDED) return fewest === 2 && heardRounds.length === 2 && !chirpsIntact
    // Where the head may have ended up elsewhere, only a majority can say where it was meant to be.
    return ends === 2 ? 3 * fewest >= repeats : 2 * fewest > repeats || (fewest > 0 && rounds === heardRounds)
  }
  if (!suffices(heardRounds)) {
    throw loudspeakers.some(({ sweeps }) => sweeps.some(({ clipped }) => clipped)) ? clipping() : untimed()
  }

  const inRounds = (rounds: readonly number[]): TimedArrival[] =>
    all.filter(({ round }) => rounds.includes(round))
  const steady = STEADY_SECONDS * deconvolver.sampleRateHz
  const slip = findSlip(all, clock.scale)
  const wander = wanderSamples(all)
  const isSteady = (rounds: readonly number[]): boolean =>
    wanderSamples(inRounds(rounds)) <= Math.min(steady, wander / CLEARLY_STEADIER) &&
    !findSlip(inRounds(rounds), clock.scale)
  const part =
    slip || wander > steady
      ? partsOf(heardRounds).find((rounds) => suffices(rounds) && isSteady(rounds))
      : heardRounds
  if (slip && !part)
    throw new BadTake('dropout', `${describeSlip(slip, deconvolver.sampleRateHz)} ${DROPOUT_REMEDY}`)

  const rounds = part ?? heardRounds
  const arrivals = inRounds(rounds)
  const drift = residualDrift(arrivals)
  const compared = arrivals.filter(({ isChirp }) => !isChirp || closing === 2)
  return {
    kept: loudspeakers.map((_, speaker) =>
      keptSweeps(take, speaker, repeatsIn(rounds, speaker), arrivals, drift),
    ),
    chirpEnds: [0, 1].filter((end) => rounds.includes(end * closing)),
    lostRepeats: [...loudspeakers[0].sweeps.keys()].filter((repeat) =>
      loudspeakers.some((_, speaker) => !repeatsIn(heardRounds, speaker).includes(repeat)),
    ),
    chirpsDisplaced: chirpsIntact && !(heardRounds.includes(0) && heardRounds.includes(closing)),
    drift,
    wanderSamples: wanderSamples(arrivals),
    slip,
    change: compared.reduce((a, b) => (b.mismatch > a.mismatch ? b : a)),
  }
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

/** The loudspeaker's sweeps and chirps that are like its most typical sweep. None if it cannot be timed. */
function arrivalsOf(
  { loudspeakers, deconvolver, timingBand }: TakeResponses,
  speaker: number,
): TimedArrival[] {
  const { sampleRateHz, probeSamples } = deconvolver
  const probes = probesOf(loudspeakers[speaker], sampleRateHz, probeSamples)
  const candidates = clearestOf(loudspeakers[speaker].sweeps)
    .flatMap((sweep) => probes.find(({ round }) => loudspeakers[speaker].sweeps[round - 1] === sweep) ?? [])
    .slice(0, REFERENCES_TRIED)
  const misfit = (arrivals: readonly TimedArrival[]): number =>
    probes.length - arrivals.length + medianOf(arrivals.map(({ mismatch }) => Math.min(0.5, mismatch)))
  let best: TimedArrival[] = []
  for (const reference of candidates) {
    if (misfit(best) < GOOD_REFERENCE || !hasTreble(reference.early, timingBand.lowHz)) break
    const alike = probes
      .map(({ early, ...probe }) => ({ ...probe, speaker, ...compare(early, reference.early, timingBand) }))
      .filter((arrival) => arrival.alike)
    // The reference agrees with itself exactly, yet it is as noisy as the best of the others.
    const spreads = alike
      .filter(({ round }) => round !== reference.round)
      .map(({ spreadSamples }) => spreadSamples)
    const arrivals = alike.map((arrival) =>
      arrival.round === reference.round ? { ...arrival, spreadSamples: Math.min(...spreads) } : arrival,
    )
    if (spreads.length > 0 && misfit(arrivals) < misfit(best)) best = arrivals
  }
  return best
}

function probesOf(
  { sweeps, chirps, peak, chirpPeak }: LoudspeakerResponses,
  sampleRateHz: number,
  sweepSamples: number,
): { round: number; isChirp: boolean; sample: number; early: EarlyResponse }[] {
  return [
    ...chirps.map(({ position, ears }, end) => ({
      round: end * (sweeps.length + 1),
      isChirp: true,
      sample: position + TREBLE_SHARE * CHIRP_SECONDS * sampleRateHz,
      early: earlyResponseOf(ears, chirpPeak, sampleRateHz),
    })),
    ...sweeps.flatMap(({ position, ears, clipped, cutShort }, repeat) =>
      clipped || cutShort
        ? []
        : {
            round: repeat + 1,
            isChirp: false,
            sample: position + TREBLE_SHARE * sweepSamples,
            early: earlyResponseOf(ears, peak, sampleRateHz),
          },
    ),
  ]
}

function hasTreble({ spectra, sampleRateHz }: EarlyResponse, fromHz: number): boolean {
  const powers = spectra.map(powerOf)
  const first = Math.ceil((2 * fromHz * powers[0].length) / sampleRateHz)
  return sumOf(powers.map((power) => sumOf(power.subarray(first)))) > TIMED_SHARE * sumOf(powers.map(sumOf))
}

/**
 * The clock's drift is taken out of every sweep. Each repeat is also moved to the mean of its loudspeaker's repeats,
 * so that a swaying head does not dull their average. No loudspeaker is ever aligned with another.
 */
function keptSweeps(
  { loudspeakers }: TakeResponses,
  speaker: number,
  repeats: readonly number[],
  arrivals: readonly TimedArrival[],
  drift: number,
): KeptSweep[] {
  const start = loudspeakers[0].sweeps[0].position
  const byClock = repeats.map((repeat) => drift * (loudspeakers[speaker].sweeps[repeat].position - start))
  const strays = repeats.map((repeat, index) => {
    const arrival = arrivals.find((each) => each.speaker === speaker && each.round === repeat + 1)
    return arrival ? arrival.delaySamples - byClock[index] : 0
  })
  const meanStray = sumOf(strays) / strays.length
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
      'or the recording may be of another stimulus. Measure again, with two averages or more and a longer lead-in.',
  )
}
