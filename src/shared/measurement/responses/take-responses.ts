import type { Band } from '../../signal/spectrum'
import {
  AFTERMATH_SECONDS,
  chirpBand,
  chirpOf,
  layoutOf,
  type Slot,
  type StimulusPlan,
  sweepBand,
  sweepOf,
} from '../stimulus'
import { createDeconvolver, type Deconvolver, exactToHzOf, type Recording } from './deconvolve'
import {
  clearestOf,
  type Response,
  type SweepResponse,
  sweepResponseAt,
  type SweepShape,
} from './sweep-response'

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

export interface TakeResponses {
  readonly loudspeakers: readonly LoudspeakerResponses[]
  readonly clock: Clock
  /** The sweeps' deconvolver. */
  readonly deconvolver: Deconvolver
  readonly shape: SweepShape
  readonly timingBand: Band
}

export function chirpDeconvolver(plan: StimulusPlan, sampleRateHz: number, scale: number): Deconvolver {
  const probe = { samples: chirpOf(plan), sampleRateHz: plan.sampleRateHz, ...chirpBand(plan) }
  return createDeconvolver(probe, sampleRateHz, scale, AFTER_CHIRP_SECONDS)
}

export function sweepDeconvolver(
  plan: StimulusPlan,
  sampleRateHz: number,
  scale: number,
  afterSeconds: number,
): Deconvolver {
  // The sweep fades out over its last 2 % in frequency.
  const band = { lowHz: 0, highHz: 0.98 * sweepBand(plan).highHz }
  const probe = { samples: sweepOf(plan), sampleRateHz: plan.sampleRateHz, ...band }
  return createDeconvolver(probe, sampleRateHz, scale, afterSeconds)
}

/** The band in which chirps and sweeps both give exact responses, in a recording at this rate. */
export function timingBandOf(plan: StimulusPlan, sampleRateHz: number): Band {
  return { lowHz: CHIRPS_FROM_HZ, highHz: 0.98 * exactToHzOf({ ...plan, ...chirpBand(plan) }, sampleRateHz) }
}

export function deconvolveTake(
  recording: Recording,
  plan: StimulusPlan,
  shape: SweepShape,
  clock: Clock,
): TakeResponses {
  const { sampleRateHz } = recording
  const layout = layoutOf(plan)
  const deconvolver = sweepDeconvolver(plan, sampleRateHz, clock.scale, shape.spanSeconds + AFTERMATH_SECONDS)
  const forChirps = chirpDeconvolver(plan, sampleRateHz, clock.scale)
  const positionOf = ({ startSample }: Slot): number => clock.origin + clock.scale * startSample
  const chirpAt = (slot: Slot): Response => ({
    position: positionOf(slot),
    ears: forChirps.respond(recording, positionOf(slot)),
  })
  const loudspeakers = layout.openingChirps.map((opening, speaker) => {
    const sweeps = layout.sweeps
      .filter((slot) => slot.speaker === speaker)
      .map((slot) => sweepResponseAt(recording, positionOf(slot), deconvolver))
    const { peak } = clearestOf(sweeps)[0]
    return {
      sweeps,
      chirps: [opening, layout.closingChirps[speaker]].map(chirpAt),
      softChirp: layout.softChirps.length > 0 ? chirpAt(layout.softChirps[speaker]) : null,
      peak,
      chirpPeak: peak - deconvolver.zero + forChirps.zero,
    }
  })
  return { loudspeakers, clock, deconvolver, shape, timingBand: timingBandOf(plan, sampleRateHz) }
}
