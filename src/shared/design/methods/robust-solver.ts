import { dbToGain } from '../../signal/decibels'
import { multiply, powerAt, powerOf } from '../../signal/spectrum'
import { bandMean, conjugate, scaled, times } from '../../signal/bin-algebra'
import { addOuter, applied, type Gram, gramOf, mapGram, solverFor, withRegularisation } from '../algebra/gram'
import {
  heard,
  leakedPowers,
  matched,
  pathsToEar,
  perSide,
  type Vector,
  wantedPowers,
} from '../algebra/loudspeaker-vectors'
import type { IdealFilters } from '../fir/ideal-filters'
import type { PreparedPlants } from '../plants/prepared-plants'
import { regularisationOf } from '../plants/regularisation'
import { overTemperatures } from '../plants/temperature-range'
import { movedGrams, positionWeights } from '../plants/weighted-positions'

/**
 * At the middle of the width slider, all other positions together count this much beside the nominal one. A pair then
 * keeps about 20 dB at the centre, which localisation is commonly said to need.
 */
const MOVED_WEIGHT = 0.36
/** Each half of the slider multiplies that weight by this as well, so that at its end the centre is one place of many. */
const SLIDER_GROWTH = 10
/** Depth beyond this is gone once the head moves by 5 mm, so it is traded for width. A few decibels more remain. */
const ENOUGH_DEPTH_DB = 22
/** Spare depth multiplies the other positions' weight by this at most. The centre then counts as one place of four. */
const MOST_SPARE_GAIN = 8
/** Regularising the cross-feed narrows the sweet spot in the bass, so it gets this share of the equaliser's level. */
const CROSS_FEED_REGULARISATION = 0.03
/** The trial design that finds the spare depth is regularised as little as a default design can be. */
const TRIAL_REGULARISATION_DB = -40

export interface RobustSettings {
  /** From 0, where only the nominal position counts, to 1. */
  readonly width: number
  readonly temperatureToleranceC: number
}

/**
 * For each input and frequency, the filters c with the least leaked power cᴴVc for their wanted power cᴴUc. U and V are
 * the means of hᴴh over positions and temperatures, at the intended and at the other ear. Only powers enter, so a
 * position's own delay costs nothing.
 */
export function robustIdeal(prepared: PreparedPlants, settings: RobustSettings): IdealFilters {
  const ears = positionGrams(prepared, settings.width).map((gram) =>
    overTemperatures(gram, settings.temperatureToleranceC),
  )
  return {
    filtersAt: (regularisationDb) => leastLeaking(prepared, ears, regularisationDb),
    equalises: true,
    leaks: [ears[1], ears[0]],
  }
}

/** Whether any position but the nominal one counts. */
export function servesMovement({ input }: PreparedPlants, width: number): boolean {
  return width > 0 && positionWeights(input).some((weight, index) => index > 0 && weight > 0)
}

/** For each ear, the weighted mean of hᴴh over the nominal position and the places that the head moves to. */
function positionGrams(prepared: PreparedPlants, width: number): Gram[] {
  const nominal = perSide((ear) => pathsToEar(prepared.plants[0], ear))
  if (!servesMovement(prepared, width)) return nominal.map((paths) => gramOf(paths))
  const weights = positionWeights(prepared.input)
  const moved = movedGrams(prepared, weights)
  const gramsWith = (movedWeight: number): Gram[] =>
    moved.map((gram, ear) => {
      const share = movedWeight / (1 + movedWeight)
      return addOuter(
        mapGram(gram, (part) => times(part, share)),
        nominal[ear],
        1 - share,
      )
    })
  const slider = 2 * width * SLIDER_GROWTH ** (2 * width - 1)
  const given = Math.max(...weights.slice(1)) / weights[0]
  return gramsWith(MOVED_WEIGHT * spareGain(prepared, gramsWith(MOVED_WEIGHT)) * slider * given)
}

/**
 * Further loudspeakers, or positions that lie close together, leave more depth at the centre than is of use. The leaked
 * amplitude there grows at most in proportion to the other positions' weight, so that weight may rise by the surplus.
 */
function spareGain(prepared: PreparedPlants, ears: readonly Gram[]): number {
  const { plants, bins } = prepared
  const filters = leastLeaking(prepared, ears, TRIAL_REGULARISATION_DB)
  const [wanted, leaked] = [wantedPowers(plants[0], filters), leakedPowers(plants[0], filters)]
  const [left, right] = perSide((side) => bandMean(leaked[side], bins) / bandMean(wanted[side], bins))
  const surplus = dbToGain(-ENOUGH_DEPTH_DB) / Math.sqrt((left + right) / 2)
  return Math.min(MOST_SPARE_GAIN, Math.max(1, surplus))
}

/** All that `leastLeaking` needs. It treats each bin by itself, so the spectra may end early. */
export type BinWiseProblem = Pick<PreparedPlants, 'plants' | 'share' | 'driveShares'>

export function leastLeaking(
  prepared: BinWiseProblem,
  ears: readonly Gram[],
  regularisationDb: number,
): Vector[] {
  const regularisation = regularisationOf(prepared, regularisationDb)
  const ofCrossFeed = regularisation.map((levels) => times(levels, CROSS_FEED_REGULARISATION))
  return perSide((side) => {
    const nominal = pathsToEar(prepared.plants[0], side)
    const solve = solverFor(withRegularisation(ears[1 - side], ofCrossFeed))
    // The optimum is the leading eigenvector of V⁻¹U. One step of power iteration from the filters that are best for
    // the nominal ear comes within 0.1 dB of it, and unlike the eigenvector cannot jump from one bin to the next.
    const direction = solve(applied(ears[side], solve(matched(nominal))))
    return equalised(direction, nominal, regularisation)
  })
}

/** Scales filters so that the nominal ear hears a flat level and zero phase, except where that takes too much effort. */
function equalised(filters: Vector, nominal: Vector, regularisation: readonly Float64Array[]): Vector {
  const ear = heard(nominal, filters)
  const divisor = powerOf(ear)
  filters.forEach((filter, speaker) => {
    const levels = regularisation[speaker]
    for (let k = 0; k < divisor.length; k++) divisor[k] += levels[k] * powerAt(filter, k)
  })
  for (let k = 0; k < divisor.length; k++) divisor[k] = divisor[k] > 0 ? 1 / divisor[k] : 0
  const equaliser = scaled(conjugate(ear), divisor)
  return filters.map((filter) => multiply(filter, equaliser))
}
