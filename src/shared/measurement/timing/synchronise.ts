import { medianOf } from '../../signal/statistics'
import { requireLoudspeakers } from '../checks/wiring'
import { BadTake } from '../findings'
import { clearestOf, peakNear } from '../responses/sweep-response'
import {
  AFTER_CHIRP_SECONDS,
  type Clock,
  deconvolveTake,
  type PlannedTake,
  type TakeResponses,
} from '../responses/take-responses'
import { compare, type Comparison, earlyResponseOf } from './compare'
import { createDeconvolver, type Deconvolver } from '../responses/deconvolve'
import type { Slot } from '../stimulus'
import { type Attempt, incomplete, noSweep } from './find-stimulus'
import { timeSweeps, type Timing, untimed } from './time-sweeps'

// Finds the recorder's clock. A first guess is close enough for the sweeps to be deconvolved, and their timing mends it.

/** The median over this many repeats outvotes a slip or a spoilt sweep. */
const REPEATS_COMPARED = 4
/** A drift left over that would move the two ends of a sweep this far apart is worth another pass. */
const SMEAR_SAMPLES = 0.02
/** The second pass has the right clock, unless the head sways, and then no further one is better. */
const MOST_PASSES = 2
/** More wander than this may come from a slip that has misled the chirps' clock, so the sweeps' is tried as well. */
const SETTLED_SAMPLES = 0.1

export interface TimedTake extends TakeResponses {
  readonly timing: Timing
}

/** Deconvolves an attempt on the recorder's clock, which the chirps give or else the sweeps. */
export function synchronise(planned: PlannedTake, attempt: Attempt): TimedTake {
  const byChirps = clockByChirps(planned, attempt)
  const settle = (clock: Clock, pass = 1): TimedTake => {
    const take = deconvolveTake(planned, clock)
    const clearest = take.loudspeakers.map(({ sweeps }) => clearestOf(sweeps)[0])
    if (pass === 1 && !attempt.cutBy) requireLoudspeakers(take, clearest)
    const timing = timeSweeps(take, byChirps !== null)
    const smear = Math.abs(timing.drift) * take.deconvolver.probeSamples
    if (smear < SMEAR_SAMPLES || pass === MOST_PASSES) return { ...take, timing }
    return settle({ ...clock, scale: clock.scale * (1 + timing.drift) }, pass + 1)
  }
  const outcomes: (TimedTake | BadTake)[] = []
  for (const guess of [() => byChirps, () => clockBySweeps(planned, attempt)]) {
    try {
      const clock = guess()
      if (!clock) continue
      const take = settle(clock)
      if (take.timing.wanderSamples < SETTLED_SAMPLES) return take
      outcomes.push(take)
    } catch (error) {
      if (!(error instanceof BadTake)) throw error
      outcomes.push(error)
    }
  }
  const [first = untimed()] = outcomes
  if (!(first instanceof BadTake)) return first
  if (first.finding.code === 'clipping') throw first
  if (attempt.isFaint) throw noSweep()
  throw attempt.cutBy ? incomplete(attempt.cutBy) : first
}

/** Compares each response with the one before. The delays count from `positions`, where the probes were expected. */
function compareInTurn(take: PlannedTake, deconvolver: Deconvolver, positions: number[]): Comparison[] {
  const responses = positions.map((position) => {
    const ears = deconvolver.respond(take, position)
    const peak = peakNear(take, ears, deconvolver.zero)
    return { peak, early: earlyResponseOf(take, { ears, peak }) }
  })
  return responses.slice(1).flatMap(({ peak, early }, before) => {
    const found = compare(early, responses[before].early, take.timingBand)
    return found.alike ? { ...found, delaySamples: found.delaySamples + peak - responses[before].peak } : []
  })
}

/** The clock of this scale on which `slot` lies where the origin `originSeconds` and no drift would put it. */
function clockThrough(take: PlannedTake, slot: Slot, originSeconds: number, scale: number): Clock {
  const position = (originSeconds + slot.startSample / take.plantRateHz) * take.sampleRateHz
  // With the first sweep on a whole sample, a take with no drift is not interpolated at all.
  const { startSample } = take.layout.sweeps[0]
  const firstSweep = Math.round(position + scale * (startSample - slot.startSample))
  return { origin: firstSweep - scale * startSample, scale }
}

/** Null unless some loudspeaker's opening and closing chirps are both there. */
export function clockByChirps(take: PlannedTake, attempt: Attempt): Clock | null {
  const { byOpeningChirps, byClosingChirps } = attempt
  if (byOpeningChirps === null || byClosingChirps === null) return null
  const { openingChirps, closingChirps } = take.layout
  const { sampleRateHz, plantRateHz } = take
  const nominal = sampleRateHz / plantRateHz
  const deconvolver = createDeconvolver(take.chirp, sampleRateHz, nominal, AFTER_CHIRP_SECONDS)
  // The best loudspeaker decides, as a mean would let one spoilt chirp spoil all.
  const compared = openingChirps.flatMap(({ speaker, startSample }) =>
    compareInTurn(take, deconvolver, [
      byOpeningChirps * sampleRateHz + nominal * startSample,
      byClosingChirps * sampleRateHz + nominal * closingChirps[speaker].startSample,
    ]),
  )
  const best = compared.sort((a, b) => a.spreadSamples - b.spreadSamples).at(0)
  if (!best) return null
  const gained = (byClosingChirps - byOpeningChirps) * sampleRateHz + best.delaySamples
  const scale = nominal + gained / (closingChirps[0].startSample - openingChirps[0].startSample)
  return clockThrough(take, openingChirps[0], byOpeningChirps, scale)
}

/** Null unless some loudspeaker's sweep is there in two repeats running. */
function clockBySweeps(take: PlannedTake, attempt: Attempt): Clock | null {
  const { loudspeakers } = take.plan
  const { sampleRateHz, plantRateHz } = take
  const slots = take.layout.sweeps.slice(loudspeakers * attempt.firstRepeat)
  if (slots.length === loudspeakers) return null
  const nominal = sampleRateHz / plantRateHz
  // Only the early response is compared, so no more need follow a sweep than a chirp.
  const deconvolver = createDeconvolver(take.sweep, sampleRateHz, nominal, AFTER_CHIRP_SECONDS)
  const delays = slots.slice(0, loudspeakers).flatMap(({ speaker }) => {
    const positions = slots
      .filter((slot) => slot.speaker === speaker)
      .slice(0, REPEATS_COMPARED)
      .map(({ startSample }) => attempt.bySweeps * sampleRateHz + nominal * startSample)
    return compareInTurn(take, deconvolver, positions).map(({ delaySamples }) => delaySamples)
  })
  if (delays.length === 0) return null
  const scale = nominal + medianOf(delays) / (slots[loudspeakers].startSample - slots[0].startSample)
  return clockThrough(take, slots[0], attempt.bySweeps, scale)
}
