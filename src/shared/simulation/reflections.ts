import { degrees, type Point, pointAt } from '../geometry'
import { emptySpectrum, fft, type Spectrum } from '../signal/fft'
import { multiplyBy } from '../signal/spectrum'
import { kaiser, sinc, smoothStep } from '../signal/windows'
import { delayOn, frequenciesOf, type FrequencyGrid, zerosOn } from './frequency-grid'
import { imagesOf } from './images'
import { BAND_CENTRES_HZ, type Box } from './scenes'
import { farthestAlong } from './triangulation'
import { norm } from './vectors'

export const WAVE_PAIRS = 24
const GOLDEN_ANGLE_DEG = 180 * (3 - Math.sqrt(5))

/**
 * Where the plane waves come from: a Fibonacci lattice over the upper half of the sphere, then its mirror image
 * below. A level move delays both waves of a pair alike, which halves the work.
 */
export const WAVE_DIRECTIONS = [1, -1].flatMap((up) =>
  Array.from({ length: WAVE_PAIRS }, (_, index) =>
    pointAt(index * GOLDEN_ANGLE_DEG, up * degrees(Math.asin((index + 0.5) / WAVE_PAIRS)), 1),
  ),
)

/**
 * What the walls make of one loudspeaker. The tens of thousands of images beyond the first order keep their
 * own level and arrival time at the nominal head, but each joins the nearest of a few plane waves. Moving the
 * head then only delays each wave, which is what makes a map of a room affordable.
 */
export interface Reflections {
  /** The first-order images, with the filter that their wall and the loudspeaker's directivity make. */
  readonly early: readonly { readonly position: Point; readonly filter: Spectrum }[]
  /** The pressure at the nominal head from each of `WAVE_DIRECTIONS`, where the direct sound is 1/r. */
  readonly waves: readonly Spectrum[]
}

const KERNEL_TAPS = 16
const KERNEL_PHASES = 256
const KERNEL_BETA = 5
const KERNELS = Array.from({ length: KERNEL_PHASES + 1 }, (_, phase) =>
  Float64Array.from({ length: KERNEL_TAPS }, (_, tap) => {
    const x = tap - (KERNEL_TAPS / 2 - 1) - phase / KERNEL_PHASES
    return sinc(x) * kaiser(x / (KERNEL_TAPS / 2), KERNEL_BETA)
  }),
)

export function reflectionsOf(
  box: Box,
  speaker: Point,
  grid: FrequencyGrid,
  speedMPerS: number,
): Reflections {
  const early = []
  const arrivals = WAVE_DIRECTIONS.map((): Arrival[] => [])
  for (const { position, order, gains } of imagesOf(box, speaker)) {
    if (order === 1) early.push({ position, filter: shelvesThrough(gains, grid) })
    else arrivals[farthestAlong(WAVE_DIRECTIONS, position)].push({ distanceM: norm(position), gains })
  }
  const weights = bandWeights(grid)
  const [train, spectrum] = [new Float64Array(grid.size), emptySpectrum(grid.size)]
  const waves = arrivals.map((wave) => {
    const { re, im } = zerosOn(grid)
    weights.forEach((weight, band) => {
      fft(fillTrain(train, wave, band, grid.sampleRateHz / speedMPerS), grid.size, spectrum)
      for (let k = 0; k < re.length; k++) {
        re[k] += weight[k] * spectrum.re[grid.bins[k]]
        im[k] += weight[k] * spectrum.im[grid.bins[k]]
      }
    })
    return { re, im }
  })
  return { early, waves }
}

interface Arrival {
  readonly distanceM: number
  readonly gains: readonly number[]
}

/** One band-limited impulse per arrival. The train is circular, as its transform is. */
function fillTrain(
  train: Float64Array,
  arrivals: readonly Arrival[],
  band: number,
  samplesPerMetre: number,
): Float64Array {
  train.fill(0)
  const mask = train.length - 1
  for (const { distanceM, gains } of arrivals) {
    const delaySamples = distanceM * samplesPerMetre
    const whole = Math.floor(delaySamples)
    const kernel = KERNELS[Math.round((delaySamples - whole) * KERNEL_PHASES)]
    const start = whole - (KERNEL_TAPS / 2 - 1)
    const gain = gains[band] / distanceM
    for (let tap = 0; tap < KERNEL_TAPS; tap++) train[(start + tap) & mask] += gain * kernel[tap]
  }
  return train
}

/** Cross-fades between neighbouring bands over log frequency. The weights sum to 1 everywhere. */
function bandWeights(grid: FrequencyGrid): Float64Array[] {
  const reached = (hz: number, band: number): number => {
    if (band === 0 || band === BAND_CENTRES_HZ.length) return band === 0 ? 1 : 0
    const below = BAND_CENTRES_HZ[band - 1]
    return smoothStep(Math.log(hz / below) / Math.log(BAND_CENTRES_HZ[band] / below))
  }
  const frequenciesHz = frequenciesOf(grid)
  return BAND_CENTRES_HZ.map((_, band) =>
    frequenciesHz.map((hz) => reached(hz, band) - reached(hz, band + 1)),
  )
}

/**
 * A shelf (1 + s√ρ)/(1 + s/√ρ) between each two bands, where ρ is the ratio of their gains. Unlike a cross-fade
 * it is causal, which matters for a wall so near that its reflection follows the direct sound at once.
 */
function shelvesThrough(gains: readonly number[], grid: FrequencyGrid): Spectrum {
  const frequenciesHz = frequenciesOf(grid)
  const filter = delayOn(grid, 0, gains[0])
  for (let band = 1; band < gains.length; band++) {
    const cornerHz = Math.sqrt(BAND_CENTRES_HZ[band - 1] * BAND_CENTRES_HZ[band])
    const root = Math.sqrt(gains[band] / gains[band - 1])
    const ratios = frequenciesHz.map((hz) => hz / cornerHz)
    multiplyBy(filter, {
      re: ratios.map((w) => (1 + w * w) / (1 + (w / root) ** 2)),
      im: ratios.map((w) => (w * (root - 1 / root)) / (1 + (w / root) ** 2)),
    })
  }
  return filter
}
