import { z } from 'zod'
import { dbToGain } from '../signal/decibels'
import { INVERTED_SECONDS } from './accuracy/error-sources'
import { HEARD_DB } from './level'
import { GRID_SECONDS, layoutOf, nearestOnGrid, planStimulus, type SweepSettings } from './stimulus'

// A quick take is one short sweep of each loudspeaker between the usual timing chirps, so it is judged like any other.

/** What the level check found of one loudspeaker. */
export const hearingSchema = z.object({
  /** Its chirp over the noise, at the level for sweeps and at the microphone that hears it best. */
  aboveNoiseDb: z.number(),
  decaySeconds: z.number().min(0),
})
export type Hearing = Readonly<z.infer<typeof hearingSchema>>

/** In a shorter sweep, the second harmonic comes within 30 ms of the response and the bass gets too few cycles. */
const LEAST_SWEEP_SECONDS = 0.3
/** Filters invert 85 ms of a response, and the noise is read only after it has ended. */
const LEAST_LENGTH_SECONDS = 0.15
/** Neither a sweep nor a response could be this long and still fit. */
const LONGEST_SECONDS = 1
/** A living room falls by 40 dB in this time. */
const USUAL_DECAY_SECONDS = 0.3
/** A take is wanted to be good for 35 dB, and the far ear's treble lies about 15 dB nearer the noise than a whole chirp. */
const WANTED_ABOVE_NOISE_DB = 50

/**
 * The settings of a quick take, given the `loudspeakers` of a level check if there was one. The response is as long as
 * the room rings, and the sweep as long as the noise needs, as far as the time allows. With nothing known, all of the
 * time is used.
 */
export function quickSweeps(loudspeakers: number, hearings: readonly Hearing[] = []): SweepSettings {
  // A second for each loudspeaker and one more: 3 s for a pair, and 5 s for four.
  const mostSeconds = loudspeakers + 1
  const settingsOf = (sweepSeconds: number, lengthSeconds: number): SweepSettings => ({
    sweepSeconds,
    lengthSeconds,
    averages: 1,
    leadInSeconds: 0,
    quick: true,
  })
  /** The longest duration from `least` to `wanted` with which the take ends in time. */
  function longest(least: number, wanted: number, settingsWith: (seconds: number) => SweepSettings): number {
    const sampleRateHz = 48000
    const fits = (seconds: number): boolean =>
      layoutOf(planStimulus({ ...settingsWith(seconds), sampleRateHz, levelDb: 0, loudspeakers })).frames <
      mostSeconds * sampleRateHz
    let seconds = nearestOnGrid(Math.max(least, Math.min(wanted, LONGEST_SECONDS)))
    while (seconds > least && !fits(seconds)) seconds = nearestOnGrid(seconds - GRID_SECONDS)
    return seconds
  }

  // A subwoofer plays little of the chirp, which then says nothing of it.
  const heard = hearings.filter(({ aboveNoiseDb }) => aboveNoiseDb >= HEARD_DB)
  const isKnown = heard.length > 0
  const decaySeconds = isKnown ? Math.max(...heard.map((each) => each.decaySeconds)) : USUAL_DECAY_SECONDS
  const aboveNoiseDb = isKnown ? Math.min(...heard.map((each) => each.aboveNoiseDb)) : 0
  // A sweep's noise spreads over its whole duration, and only what falls into the inverted stretch does harm.
  const neededSeconds = INVERTED_SECONDS * dbToGain(WANTED_ABOVE_NOISE_DB - aboveNoiseDb) ** 2
  const lengthSeconds = longest(LEAST_LENGTH_SECONDS, decaySeconds, (seconds) =>
    settingsOf(LEAST_SWEEP_SECONDS, seconds),
  )
  const sweepSeconds = longest(LEAST_SWEEP_SECONDS, neededSeconds, (seconds) =>
    settingsOf(seconds, lengthSeconds),
  )
  return settingsOf(sweepSeconds, lengthSeconds)
}
