import { requireLoudspeakers } from '../checks/wiring'
import { BadTake } from '../findings'
import { clearestOf } from '../responses/sweep-response'
import { type Clock, deconvolveTake, type PlannedTake, type TakeResponses } from '../responses/take-responses'
import { clockByChirps, clockBySweeps } from './clock'
import { type Attempt, incomplete, noSweep } from './find-stimulus'
import { timeSweeps, type Timing, untimed } from './time-sweeps'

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
