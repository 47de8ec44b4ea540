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
import { createDeconvolver, exactToHzOf, type Probe } from './deconvolve'
import {
  clearestOf,
  type DeconvolvedTake,
  type Response,
  type SweepResponse,
  sweepResponseAt,
} from './sweep-response'
import { type RawTake, type TakeInput, takeOf } from './take'

// Deconvolves every sweep and chirp of our own stimulus.

/** A chirp's response is kept for as long as the pause after it allows, which holds the early response. */
export const AFTER_CHIRP_SECONDS = 0.15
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
  /** The clearest sweep's strongest arrival stands for that of every sweep and chirp. */
  readonly peak: number
}

export interface PlannedTake extends RawTake {
  readonly plan: StimulusPlan
  readonly layout: Layout
  readonly chirp: Probe
  readonly sweep: Probe
  /** The band in which chirps and sweeps both give exact responses. */
  readonly timingBand: Band
}

export interface TakeResponses extends PlannedTake, DeconvolvedTake {
  readonly loudspeakers: readonly LoudspeakerResponses[]
}

export function plannedTakeOf(input: TakeInput, plan: StimulusPlan): PlannedTake {
  const { sampleRateHz } = plan
  const layout = layoutOf(plan)
  const take = takeOf(input, plan.loudspeakers, {
    plantRateHz: sampleRateHz,
    lengthSeconds: input.lengthSeconds ?? plan.lengthSeconds,
    riseSeconds: riseSecondsOf(sweepBand(plan), plan.sweepSeconds),
    logarithmic: true,
    periodSeconds: (layout.sweeps[1].startSample - layout.sweeps[0].startSample) / sampleRateHz,
    roomSeconds: plan.lengthSeconds,
  })
  const chirp = { samples: chirpOf(plan), sampleRateHz, ...chirpBand(plan) }
  // The sweep fades out over its last 2 % in frequency.
  const sweep = { samples: sweepOf(plan), sampleRateHz, lowHz: 0, highHz: 0.98 * sweepBand(plan).highHz }
  const timingBand = { lowHz: CHIRPS_FROM_HZ, highHz: 0.98 * exactToHzOf(chirp, take.sampleRateHz) }
  return { ...take, plan, layout, chirp, sweep, timingBand }
}

export function deconvolveTake(take: PlannedTake, { origin, scale }: Clock): TakeResponses {
  const { layout, sampleRateHz, spanSeconds } = take
  const deconvolver = createDeconvolver(take.sweep, sampleRateHz, scale, spanSeconds + AFTERMATH_SECONDS)
  const forChirps = createDeconvolver(take.chirp, sampleRateHz, scale, AFTER_CHIRP_SECONDS)
  const loudspeakers = layout.openingChirps.map(({ speaker }) => {
    const positionsIn = (slots: readonly Slot[]): number[] =>
      slots.filter((slot) => slot.speaker === speaker).map(({ startSample }) => origin + scale * startSample)
    const sweeps = positionsIn(layout.sweeps).map((position) => sweepResponseAt(take, position, deconvolver))
    const { peak } = clearestOf(sweeps)[0]
    const slots = [...layout.openingChirps, ...layout.closingChirps, ...layout.softChirps]
    const [opening, closing, softChirp = null] = positionsIn(slots).map((position) => ({
      position,
      ears: forChirps.respond(take, position),
      peak: peak - deconvolver.zero + forChirps.zero,
    }))
    return { sweeps, chirps: [opening, closing], softChirp, peak }
  })
  return { ...take, loudspeakers, deconvolver }
}
