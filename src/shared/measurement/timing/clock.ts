import { medianOf } from '../../signal/statistics'
import { createDeconvolver, type Deconvolver } from '../responses/deconvolve'
import { peakNear } from '../responses/sweep-response'
import { AFTER_CHIRP_SECONDS, type Clock, type PlannedTake } from '../responses/take-responses'
import type { Slot } from '../stimulus'
import { compare, type Comparison, earlyResponseOf } from './compare'
import type { Attempt } from './find-stimulus'

// First guesses at the recorder's clock, which are close enough for the sweeps to be deconvolved and timed.

/** The median over this many repeats outvotes a slip or a spoilt sweep. */
const REPEATS_COMPARED = 4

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
export function clockBySweeps(take: PlannedTake, attempt: Attempt): Clock | null {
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
