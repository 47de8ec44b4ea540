import { medianOf } from '../../signal/statistics'
import type { Deconvolver, Recording } from '../responses/deconvolve'
import { peakNear } from '../responses/sweep-response'
import { chirpDeconvolver, type Clock, sweepDeconvolver, timingBandOf } from '../responses/take-responses'
import { layoutOf, type Slot, type StimulusPlan } from '../stimulus'
import { compare, type Comparison, earlyResponseOf } from './compare'
import type { Attempt } from './find-stimulus'

// First guesses at the recorder's clock, which are close enough for the sweeps to be deconvolved and timed.

/** The median over this many repeats outvotes a slip or a spoilt sweep. */
const REPEATS_COMPARED = 4
/** Only the early response is compared, so little need follow a sweep. */
const AFTER_SWEEP_SECONDS = 0.15

/** Compares each response with the one before. The delays count from `positions`, where the probes were expected. */
function compareInTurn(
  recording: Recording,
  plan: StimulusPlan,
  deconvolver: Deconvolver,
  positions: readonly number[],
): Comparison[] {
  const { sampleRateHz } = recording
  const responses = positions.map((position) => {
    const ears = deconvolver.respond(recording, position)
    const peak = peakNear(ears, deconvolver)
    return { peak, early: earlyResponseOf(ears, peak, sampleRateHz) }
  })
  return responses.slice(1).flatMap(({ peak, early }, before) => {
    const found = compare(early, responses[before].early, timingBandOf(plan, sampleRateHz))
    return found.alike ? { ...found, delaySamples: found.delaySamples + peak - responses[before].peak } : []
  })
}

/** The clock of this scale on which `slot` lies where the origin `originSeconds` and no drift would put it. */
function clockThrough(
  { sampleRateHz }: Recording,
  plan: StimulusPlan,
  { slot, originSeconds, scale }: { slot: Slot; originSeconds: number; scale: number },
): Clock {
  const position = (originSeconds + slot.startSample / plan.sampleRateHz) * sampleRateHz
  // With the first sweep on a whole sample, a take with no drift is not interpolated at all.
  const { startSample } = layoutOf(plan).sweeps[0]
  return {
    origin: Math.round(position + scale * (startSample - slot.startSample)) - scale * startSample,
    scale,
  }
}

/** Null unless some loudspeaker's opening and closing chirps are both there. */
export function clockByChirps(recording: Recording, plan: StimulusPlan, attempt: Attempt): Clock | null {
  const { byOpeningChirps, byClosingChirps } = attempt
  if (byOpeningChirps === null || byClosingChirps === null) return null
  const { openingChirps, closingChirps } = layoutOf(plan)
  const { sampleRateHz } = recording
  const nominal = sampleRateHz / plan.sampleRateHz
  const deconvolver = chirpDeconvolver(plan, sampleRateHz, nominal)
  // The best loudspeaker decides, as a mean would let one spoilt chirp spoil all.
  const best = openingChirps
    .flatMap(({ speaker, startSample }) =>
      compareInTurn(recording, plan, deconvolver, [
        byOpeningChirps * sampleRateHz + nominal * startSample,
        byClosingChirps * sampleRateHz + nominal * closingChirps[speaker].startSample,
      ]),
    )
    .sort((a, b) => a.spreadSamples - b.spreadSamples)
    .at(0)
  if (!best) return null
  const gained = (byClosingChirps - byOpeningChirps) * sampleRateHz + best.delaySamples
  const scale = nominal + gained / (closingChirps[0].startSample - openingChirps[0].startSample)
  return clockThrough(recording, plan, { slot: openingChirps[0], originSeconds: byOpeningChirps, scale })
}

/** Null unless some loudspeaker's sweep is there in two repeats running. */
export function clockBySweeps(recording: Recording, plan: StimulusPlan, attempt: Attempt): Clock | null {
  const { loudspeakers } = plan
  const { sampleRateHz } = recording
  const slots = layoutOf(plan).sweeps.slice(loudspeakers * attempt.firstRepeat)
  if (slots.length === loudspeakers) return null
  const nominal = sampleRateHz / plan.sampleRateHz
  const deconvolver = sweepDeconvolver(plan, sampleRateHz, nominal, AFTER_SWEEP_SECONDS)
  const delays = slots.slice(0, loudspeakers).flatMap(({ speaker }) => {
    const positions = slots
      .filter((slot) => slot.speaker === speaker)
      .slice(0, REPEATS_COMPARED)
      .map(({ startSample }) => attempt.bySweeps * sampleRateHz + nominal * startSample)
    return compareInTurn(recording, plan, deconvolver, positions).map(({ delaySamples }) => delaySamples)
  })
  if (delays.length === 0) return null
  const scale = nominal + medianOf(delays) / (slots[loudspeakers].startSample - slots[0].startSample)
  return clockThrough(recording, plan, { slot: slots[0], originSeconds: attempt.bySweeps, scale })
}
