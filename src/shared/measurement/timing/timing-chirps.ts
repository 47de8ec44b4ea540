import { sumOf } from '../../signal/statistics'
import {
  compare,
  type Comparison,
  type Glimpse,
  glimpseOf,
  noiseAhead,
  type Yardstick,
} from '../repeats/compare'
import { createDeconvolver, type Deconvolver, type Recording } from '../responses/deconvolve'
import { peakNear } from '../responses/sweep-response'
import { layoutOf, chirpBand, chirpOf, type StimulusPlan } from '../stimulus'

const AFTER_SECONDS = 0.15
const LOWEST_HZ = 500

export function markerDeconvolver(plan: StimulusPlan, sampleRateHz: number, scale: number): Deconvolver {
  const probe = { samples: chirpOf(plan), sampleRateHz: plan.sampleRateHz, ...chirpBand(plan) }
  return createDeconvolver(probe, sampleRateHz, scale, AFTER_SECONDS)
}

/** One loudspeaker's opening and closing marker. */
export interface MarkerPair {
  readonly glimpses: readonly Glimpse[]
  readonly yardstick: Yardstick
  /** The closing marker against the opening one. */
  readonly change: Comparison
}

/** `peakLag` is where the strongest arrival lies after each of the two `positions`; null looks for it. */
export function hearMarkers(
  recording: Recording,
  deconvolver: Deconvolver,
  positions: readonly number[],
  peakLag: number | null,
): MarkerPair {
  const { sampleRateHz } = recording
  const responses = positions.map((position) => deconvolver.respond(recording, position))
  const peaks = responses.map((ears) =>
    peakLag === null ? peakNear(ears, deconvolver) : deconvolver.zero + peakLag,
  )
  const glimpses = responses.map((ears, end) => glimpseOf(ears, peaks[end], sampleRateHz))
  // The quieter end gives the noise, or a marker that is spoilt would excuse itself.
  const [noise] = responses
    .map((ears, end) => noiseAhead(ears, peaks[end], sampleRateHz))
    .sort((a, b) => sumOf(a.map(sumOf)) - sumOf(b.map(sumOf)))
  const yardstick = { sampleRateHz, band: { lowHz: LOWEST_HZ, highHz: 0.98 * deconvolver.exactToHz }, noise }
  const change = compare(glimpses[1], glimpses[0], yardstick)
  return {
    glimpses,
    yardstick,
    change: { ...change, delaySamples: change.delaySamples + peaks[1] - peaks[0] },
  }
}

/** Sample n of the stimulus is heard at `origin` + `scale`·n in the recording. */
export interface Clock {
  readonly origin: number
  readonly scale: number
}

/** The clock that the markers alone suggest, from the rough origins that its two ends give. */
export function clockByMarkers(
  recording: Recording,
  plan: StimulusPlan,
  originsSeconds: readonly number[],
): { clock: Clock; changes: Comparison[] } {
  const { openingChirps: markers, closingChirps, sweeps } = layoutOf(plan)
  const nominal = recording.sampleRateHz / plan.sampleRateHz
  const deconvolver = markerDeconvolver(plan, recording.sampleRateHz, nominal)
  const origins = originsSeconds.map((seconds) => seconds * recording.sampleRateHz)
  const changes = markers.map((_, side) => {
    const positions = origins.map(
      (origin, end) => origin + nominal * [markers, closingChirps][end][side].startSample,
    )
    return hearMarkers(recording, deconvolver, positions, null).change
  })
  // The better of the two, as a mean would let one spoilt marker spoil both.
  const [best] = changes.toSorted((a, b) => a.spreadSamples - b.spreadSamples)
  const distance = closingChirps[0].startSample - markers[0].startSample
  const scale = nominal + (origins[1] - origins[0] + best.delaySamples) / distance
  const opening = origins[0] + nominal * markers[0].startSample
  // With the first sweep on a whole sample, a take with no drift is not interpolated at all.
  const first = Math.round(opening + scale * (sweeps[0].startSample - markers[0].startSample))
  return { clock: { origin: first - scale * sweeps[0].startSample, scale }, changes }
}
