import { NOMINAL_POSE, SPEED_OF_SOUND_M_PER_S } from '#shared/geometry'
import { observationOf } from '#shared/evaluation/observation'
import type { Measurements } from '#shared/scoring/measurements'
import { pathMatrix, type Plant } from '#shared/signal/paths'
import { interpolate } from '#shared/signal/resample'
import { noise } from './signals'

/** Where the loudspeakers of `manyLoudspeakerPlant` stand, as x and y in metres. No two mirror each other. */
export const PLACES_M = [
  [1.2, 0.6],
  [1.2, -0.8],
  [-0.3, 0.7],
  [-0.4, -0.9],
  [1.5, 0.1],
] as const

/** Up to five loudspeakers round two point ears, each dulled by how far it is hidden from that ear. */
export function manyLoudspeakerPlant(
  loudspeakers: number,
  { yM = 0, sampleRateHz = 48000, reverberation = 0 } = {},
): Plant {
  const length = Math.round((reverberation ? 0.04 : 0.015) * sampleRateHz)
  const paths = pathMatrix(loudspeakers, 2, (speaker, ear) => {
    const [xM, sideM] = [PLACES_M[speaker][0], PLACES_M[speaker][1] - yM - (ear === 0 ? 0.09 : -0.09)]
    const distanceM = Math.hypot(xM, sideM)
    const arrival = (distanceM / SPEED_OF_SOUND_M_PER_S) * sampleRateHz
    const samples = interpolate(Float64Array.of(1 / distanceM), -arrival, 1, length)
    const pole = 0.4 + ((ear === 0 ? -0.4 : 0.4) * sideM) / distanceM
    for (let n = 1; n < length; n++) samples[n] = (1 - pole) * samples[n] + pole * samples[n - 1]
    const tail = noise(length, 2 * speaker + ear + 1, reverberation)
    return samples.map((value, n) => value + (n > arrival ? tail[n] * Math.exp((-5 * n) / length) : 0))
  })
  return { kind: 'plant', sampleRateHz, paths }
}

/** Plants as a design takes them, at these sideways places. */
export function measurementsOf(plants: readonly Plant[], placesM: readonly number[] = []): Measurements {
  return {
    observations: plants.map((plant, index) =>
      observationOf(`Position ${index + 1}`, plant, { pose: { ...NOMINAL_POSE, yM: placesM[index] ?? 0 } }),
    ),
    weights: plants.map(() => 1),
    loudspeakers: (plants[0]?.paths ?? []).map((_, index) => ({ name: `No. ${index + 1}`, band: null })),
  }
}
