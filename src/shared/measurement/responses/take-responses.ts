import type { Band } from '../../signal/spectrum'
import {
  AFTERMATH_SECONDS,
  chirpBand,
  chirpOf,
  type Layout,
  layoutOf,
  riseSecondsOf,
  type Slot,
  type StimulusPlan,
  sweepBand,
  sweepOf,
} from '../stimulus'
import { createDeconvolver, type Deconvolver, exactToHzOf } from './deconvolve'
import {
  clearestOf,
  type DeconvolvedTake,
  type Response,
  type SweepResponse,
  sweepResponseAt,
} from './sweep-response'
import { type RawTake, type TakeInput, takeOf } from './take'

// Deconvolves every sweep and chirp of our own stimulus.

/** A chirp's response is kept for as long as the pause after it allows. */
const AFTER_CHIRP_SECONDS = 0.15
/** A chirp starts at 200 Hz, and its response is whole from a little over an octave higher. */
const CHIRPS_FROM_HZ = 500

/** Sample n of the stimulus is heard at `origin` + `scale`·n in the recording. */
export interface Clock {
  readonly origin: number
  readonly scale: number
}

export interface LoudspeakerResponses {
  /** By repeat. */
  readonly sweeps: readonly SweepResponse[]
  /** The opening chirp and the closing one. */
  readonly chirps: readonly Response[]
  readonly softChirp: Response | null
  /** Where the strongest arrival lies in the sweeps' responses, and in the chirps'. */
  readonly peak: number
  readonly chirpPeak: number
}

export interface PlannedTake extends RawTake {
  readonly plan: StimulusPlan
  readonly layout: Layout
  /** The band in which chirps and sweeps both give exact responses. */
  readonly timingBand: Band
}

export interface TakeResponses extends PlannedTake, DeconvolvedTake {
  readonly loudspeakers: readonly LoudspeakerResponses[]
}

export function plannedTakeOf(input: TakeInput, plan: StimulusPlan): PlannedTake {
  const layout = layoutOf(plan)
  const take = takeOf(input, plan.loudspeakers, {
    plantRateHz: plan.sampleRateHz,
    lengthSeconds: input.lengthSeconds ?? plan.lengthSeconds,
    riseSeconds: riseSecondsOf(sweepBand(plan), plan.sweepSeconds),
    logarithmic: true,
    periodSeconds: (layout.sweeps[1].startSample - layout.sweeps[0].startSample) / plan.sampleRateHz,
    roomSeconds: plan.lengthSeconds,
  })
  const highHz = 0.98 * exactToHzOf({ ...plan, ...chirpBand(plan) }, take.sampleRateHz)
  return { ...take, plan, layout, timingBand: { lowHz: CHIRPS_FROM_HZ, highHz } }
}

export function chirpDeconvolver({ plan, sampleRateHz }: PlannedTake, scale: number): Deconvolver {
  const probe = { samples: chirpOf(plan), sampleRateHz: plan.sampleRateHz, ...chirpBand(plan) }
  return createDeconvolver(probe, sampleRateHz, scale, AFTER_CHIRP_SECONDS)
}

export function sweepDeconvolver(take: PlannedTake, scale: number, afterSeconds: number): Deconvolver {
  // The sweep fades out over its last 2 % in frequency.
  const band = { lowHz: 0, highHz: 0.98 * sweepBand(take.plan).highHz }
  const probe = { samples: sweepOf(take.plan), sampleRateHz: take.plantRateHz, ...band }
  return createDeconvolver(probe, take.sampleRateHz, scale, afterSeconds)
}

export function deconvolveTake(take: PlannedTake, clock: Clock): TakeResponses {
  const { layout } = take
  const deconvolver = sweepDeconvolver(take, clock.scale, take.spanSeconds + AFTERMATH_SECONDS)
  const forChirps = chirpDeconvolver(take, clock.scale)
  const positionOf = ({ startSample }: Slot): number => clock.origin + clock.scale * startSample
  const chirpAt = (position: number): Response => ({ position, ears: forChirps.respond(take, position) })
  const loudspeakers = layout.openingChirps.map((opening, speaker) => {
    const sweeps = layout.sweeps
      .filter((slot) => slot.speaker === speaker)
      .map((slot) => sweepResponseAt(take, positionOf(slot), deconvolver))
    const { peak } = clearestOf(sweeps)[0]
    return {
      sweeps,
      chirps: [opening, layout.closingChirps[speaker]].map(positionOf).map(chirpAt),
      softChirp: layout.softChirps.length > 0 ? chirpAt(positionOf(layout.softChirps[speaker])) : null,
      peak,
      chirpPeak: peak - deconvolver.zero + forChirps.zero,
    }
  })
  return { ...take, loudspeakers, deconvolver }
}
