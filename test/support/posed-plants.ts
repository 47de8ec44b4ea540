import { NOMINAL_POSE, type Pose, radians, SPEED_OF_SOUND_M_PER_S } from '#shared/geometry'
import { pathMatrix, type Plant } from '#shared/signal/paths'
import { interpolate } from '#shared/signal/resample'

/** No two mirror each other, so that a transposition shows. */
const LOUDSPEAKERS_M = [
  [1.2, 0.6, 0.1],
  [1.2, -0.8, 0],
  [-0.4, 1.1, 0.3],
]
export const POSED_PLACES = LOUDSPEAKERS_M.map(([xM, yM, zM]) => ({ xM, yM, zM }))
/** Walls to the left and the right, which reflect half of the pressure. */
const WALLS_Y_M = [1.7, -2.4]

export const pose = (given: Partial<Pose>): Pose => ({ ...NOMINAL_POSE, ...given })

/**
 * Two point ears at any pose, in closed form. Each hears less of what comes from its far side. `lateSamples` stands for
 * the take's own time origin.
 */
export function posedPlant(
  { xM, yM, zM, yawDeg }: Pose,
  { loudspeakers = 2, walls = false, lateSamples = 0, sampleRateHz = 16000 } = {},
): Plant {
  const length = Math.round((walls ? 0.03 : 0.015) * sampleRateHz + Math.max(0, lateSamples))
  const paths = pathMatrix(loudspeakers, 2, (speaker, ear) => {
    const outwards = [-Math.sin(radians(yawDeg)), Math.cos(radians(yawDeg)), 0].map((part) =>
      ear ? -part : part,
    )
    const earM = [xM, yM, zM].map((centre, axis) => centre + 0.0875 * outwards[axis])
    const [x, y, z] = LOUDSPEAKERS_M[speaker]
    const images = [y, ...(walls ? WALLS_Y_M.map((wall) => 2 * wall - y) : [])]
    const samples = new Float64Array(length)
    images.forEach((imageY, order) => {
      const way = [x, imageY, z].map((source, axis) => source - earM[axis])
      const distanceM = Math.hypot(...way)
      const facing = way.reduce((sum, part, axis) => sum + part * outwards[axis], 0) / distanceM
      const gain = ((order ? 0.5 : 1) * (1 + 0.7 * facing)) / distanceM
      const arrival = (distanceM / SPEED_OF_SOUND_M_PER_S) * sampleRateHz + lateSamples
      // The pulse has nothing at half the sample rate, where no fractional delay is defined.
      const pulse = Float64Array.of(0.25 * gain, 0.5 * gain, 0.25 * gain)
      interpolate(pulse, -arrival, 1, length).forEach((value, n) => (samples[n] += value))
    })
    return samples
  })
  return { kind: 'plant', sampleRateHz, paths }
}

/** Takes at these poses, each with another time origin. */
export const posedTakes = (poses: readonly Pose[], options = {}) =>
  poses.map((each, index) => posedPlant(each, { ...options, lateSamples: (index * 37.3) % 90 }))
