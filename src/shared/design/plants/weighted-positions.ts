import { Refusal } from '../../refusal'
import { perPath } from '../../signal/pair'
import type { PairSpectra } from '../../signal/pair-spectra'
import { delayed, multiply } from '../../signal/spectrum'
import { sumOf } from '../../signal/statistics'
import { bestLag, conjugate, impulseAt, scaled } from '../algebra/bin-algebra'
import type { DesignInput } from '../method'
import type { PreparedPlants } from './prepared-plants'

/** A head also moves this much further than where it was measured. */
const REACH = 0.25
/** The share of a position's weight that goes to that further place. */
const FURTHER_SHARE = 0.7
/** About 3.5 cm sideways with loudspeakers at ±30°. Positions that shift less than this count alike. */
const SMALL_SHIFT_S = 1e-4
/** More than a head's movement explains: the correlation has found a reflection. */
const LARGEST_SHIFT_S = 1e-3
/** At the middle of the slider the other positions together weigh at most this many nominal ones. */
const MOST_OTHERS = 3

/** A place for the head that a robust design serves. The weights of all positions sum to 1. */
export interface WeightedPosition {
  readonly plant: PairSpectra
  readonly weight: number
}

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
 * The nominal position, then each other position and a place a little beyond it. What a movement mostly does is
 * shift one loudspeaker's arrival against the other's, so that place is the measured plant with its shift
 * stretched. Positions count more the further out they are, because they are the hardest to serve.
 */
export function weightedPositions(prepared: PreparedPlants, weights: readonly number[], width: number): WeightedPosition[] {
  const [nominal] = prepared.plants
  const others = prepared.plants
    .map((plant, index) => ({ plant, weight: weights[index] }))
    .filter(({ weight }, index) => index > 0 && weight * width > 0)
    .map((position) => ({ ...position, shiftSamples: shiftOf(position.plant, prepared) }))
  const distances = others.map(({ shiftSamples }) =>
    Math.hypot(shiftSamples / prepared.sampleRateHz, SMALL_SHIFT_S),
  )
  const shares = others.map(({ weight }, index) => weight * (distances[index] / Math.max(...distances)) ** 2)
  const heaviest = Math.max(0, ...others.map(({ weight }) => weight))
  const scale = 2 * width * Math.min(1, (MOST_OTHERS * heaviest) / sumOf(shares))
  const positions = others.flatMap(({ plant, shiftSamples }, index) => {
    const shift = delayed(impulseAt(0, prepared.size), REACH * shiftSamples)
    const further = { ...plant, RL: multiply(plant.RL, shift), RR: multiply(plant.RR, shift) }
    return [
      { plant, weight: scale * shares[index] * (1 - FURTHER_SHARE) },
      { plant: further, weight: scale * shares[index] * FURTHER_SHARE },
    ]
  })
  positions.unshift({ plant: nominal, weight: weights[0] })
  const all = sumOf(positions.map(({ weight }) => weight))
  return positions.map(({ plant, weight }) => ({ plant, weight: weight / all }))
}

/** How much later than at the nominal position the right loudspeaker arrives, relative to the left one. */
function shiftOf(plant: PairSpectra, { plants, share, sampleRateHz }: PreparedPlants): number {
  const lags = perPath(
    (name) => bestLag(scaled(multiply(plant[name], conjugate(plants[0][name])), share)).lagSamples,
  )
  const shiftSamples = (lags.RL + lags.RR - lags.LL - lags.LR) / 2
  return Math.abs(shiftSamples) <= LARGEST_SHIFT_S * sampleRateHz ? shiftSamples : 0
}
