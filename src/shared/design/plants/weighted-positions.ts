import { Refusal } from '../../refusal'
import type { Spectrum } from '../../signal/fft'
import { crossSpectrum, lagOf } from '../../signal/lag'
import type { PathSpectra } from '../../signal/path-spectra'
import { addProduct, impulseAt, scaled } from '../../signal/spectrum'
import { lessMedian, sumOf } from '../../signal/statistics'
import { sinc } from '../../signal/windows'
import { emptyGram, type Gram, gramOf } from '../algebra/gram'
import { pathsToEar, perSide } from '../algebra/loudspeaker-vectors'
import type { DesignInput } from '../method'
import type { PreparedPlants } from './prepared-plants'

/**
 * A measured position stands for the stretch of its way from the nominal one between these multiples of its distance.
 * Positions that are each twice as far out as the last then leave no gap, and the head may overshoot the outermost.
 */
const STRETCH = { from: 0.5, to: 1.7 }
/** This is about 3.5 cm sideways with loudspeakers at ±30°. Positions that shift the arrivals less count alike. */
const SMALL_SHIFT_S = 1e-4
/** No movement of a seated head shifts an arrival by more: the correlation has then found a reflection. */
const LARGEST_SHIFT_S = 1e-3

export function positionWeights({ plants, weights = plants.map(() => 1) }: DesignInput): readonly number[] {
  if (weights.length !== plants.length) {
    throw new Refusal(
      `Expected one weight for each of the ${plants.length} positions; found ${weights.length}.`,
    )
  }
  if (!weights.every((weight) => weight >= 0 && weight < Infinity) || weights[0] === 0) {
    throw new Refusal(
      `Weights must be 0 or more, and above 0 at the nominal position; found ${weights.join(', ')}.`,
    )
  }
  return weights
}

/**
 * For each ear, the mean of hᴴh over the places that the head moves to. At least one position other than the nominal one
 * must have weight. A small movement mostly shifts the loudspeakers' arrivals against each other, so the places around
 * a position are its plant with those shifts scaled. Positions count more the further out they are, because they stand
 * for a longer stretch and are harder to serve.
 */
export function movedGrams(prepared: PreparedPlants, weights: readonly number[]): [Gram, Gram] {
  const { plants, size, sampleRateHz } = prepared
  const positions = plants
    .map((plant, index) => ({ plant, weight: weights[index] }))
    .filter(({ weight }, index) => index > 0 && weight > 0)
    .map(({ plant, weight }) => {
      const shifts = perSide((ear) => arrivalShifts(plant, ear, prepared))
      const spanSamples = sumOf(shifts.map((each) => Math.max(...each) - Math.min(...each))) / 2
      return { plant, shifts, weight: weight * ((spanSamples / sampleRateHz) ** 2 + SMALL_SHIFT_S ** 2) }
    })
  const total = sumOf(positions.map(({ weight }) => weight))
  return perSide((ear) => {
    const mean = emptyGram(plants[0].length, size)
    for (const { plant, shifts, weight } of positions) {
      const { diagonal, below } = gramOf(pathsToEar(plant, ear), weight / total)
      below.forEach((entries, row) => {
        for (let k = 0; k <= size / 2; k++) mean.diagonal[row][k] += diagonal[row][k]
        entries.forEach((entry, column) =>
          addProduct(mean.below[row][column], entry, meanShift(shifts[ear][column] - shifts[ear][row], size)),
        )
      })
    }
    return mean
  })
}

/** How many samples later than at the nominal position each loudspeaker arrives at an ear, less a delay common to all. */
function arrivalShifts(plant: PathSpectra, ear: number, prepared: PreparedPlants): number[] {
  const { plants, share, sampleRateHz } = prepared
  const crosses = plant.map((paths, speaker) => crossSpectrum([paths[ear]], [plants[0][speaker][ear]]))
  const lags = crosses.map((cross) => lagOf(scaled(cross, share)).lagSamples)
  return lessMedian(lags).map((lag) => (Math.abs(lag) <= LARGEST_SHIFT_S * sampleRateHz ? lag : 0))
}

/** The mean, over the stretch, of the further delay e^(−jω·shift·(t − 1)) at t times a position's distance. */
function meanShift(shiftSamples: number, size: number): Spectrum {
  const [centre, reach] = [(STRETCH.from + STRETCH.to) / 2 - 1, (STRETCH.to - STRETCH.from) / 2]
  const turn = impulseAt(centre * shiftSamples, size)
  const gains = turn.re.map((_, k) => sinc((2 * k * reach * shiftSamples) / size))
  return scaled(turn, gains)
}
