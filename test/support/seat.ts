// The truth that seated separation is a model of: true plants at poses drawn from the seat.
import { effectiveSeparationOf, leakageByBand } from '#shared/evaluation/effective-separation'
import type { Point, Pose } from '#shared/geometry'
import { observationOf } from '#shared/evaluation/observation'
import type { Measurements } from '#shared/scoring/measurements'
import { nextPowerOfTwo } from '#shared/signal/fft'
import { cascade, spectraOf } from '#shared/signal/path-spectra'
import { type FilterSet, lengthOf, type Plant } from '#shared/signal/paths'
import { seededRandom, whiteNoise } from '#shared/signal/random'
import type { Band } from '#shared/signal/spectrum'
import { mean } from './lateral'

/** Normal poses in opposite pairs, scaled to exactly these standard deviations. */
export function seatPoses(count: number, { spreadMm = 15, spreadDeg = 4, seed = 7 } = {}): Pose[] {
  const random = seededRandom(seed)
  const [x, y, z, yaw] = [spreadMm / 1000, spreadMm / 1000, spreadMm / 1000, spreadDeg].map((deviation) => {
    const draws = [...whiteNoise(count / 2, 1, random)]
    const scale = deviation / Math.sqrt(mean(draws.map((draw) => draw ** 2)))
    return draws.flatMap((draw) => [scale * draw, -scale * draw])
  })
  return x.map((xM, n) => ({ xM, yM: y[n], zM: z[n], yawDeg: yaw[n] }))
}

/** Effective separation, with the crosstalk averaged over the plants. */
export function trueSeatedDb(filters: FilterSet, plants: readonly Plant[], band: Band): number {
  const size = nextPowerOfTwo(lengthOf(filters) + Math.max(...plants.map(lengthOf)))
  const drive = spectraOf(filters, size)
  const leakage = plants.map((plant) => {
    const bands = leakageByBand(cascade(spectraOf(plant, size), drive), filters.sampleRateHz, band)
    return 10 ** (-effectiveSeparationOf(bands).effectiveDb / 10)
  })
  return -10 * Math.log10(mean(leakage))
}

export function seatMeasurements(
  plants: readonly Plant[],
  poses: readonly Pose[],
  places: readonly Point[],
  person: string | null = null,
): Measurements {
  return {
    observations: plants.map((plant, n) =>
      observationOf(`Take ${n}`, plant, { pose: poses[n], places, person }),
    ),
    weights: plants.map(() => 1),
    loudspeakers: places.map((_, n) => ({ name: `Loudspeaker ${n + 1}`, band: null })),
  }
}

/** The places turned about the head, to alternate sides. */
export function misplaced(places: readonly Point[], wrongDeg: number): Point[] {
  return places.map(({ xM, yM, zM }, n) => {
    const angle = ((n % 3 === 1 ? -1 : 1) * wrongDeg * Math.PI) / 180
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)]
    return { xM: cosine * xM - sine * yM, yM: sine * xM + cosine * yM, zM }
  })
}
