import { dbToGain } from '../../signal/decibels'
import { bandMean, times } from '../../signal/bin-algebra'
import { addOuter, type Gram, gramOf, mapGram } from '../algebra/gram'
import { leakedPowers, pathsToEar, perSide, wantedPowers } from '../algebra/loudspeaker-vectors'
import type { IdealFilters } from '../fir/ideal-filters'
import { type LeakProblem, leastLeaking, leastLeakingIdeal } from '../least-leaking'
import type { PreparedPlants } from '../plants/prepared-plants'
import { movedGrams, positionWeights } from '../plants/weighted-positions'
import { DEFAULT_REGULARISATION_DB } from '../shared-settings'

/**
 * At the middle of the width slider, all other positions together count this much beside the nominal one. A pair then
 * keeps about 20 dB at the centre, which localisation is commonly said to need.
 */
const MOVED_WEIGHT = 0.36
/** Each half of the slider multiplies that weight by this as well, so that at its end the centre is one place of many. */
const SLIDER_GROWTH = 10
/** Depth beyond this is gone once the head moves by 5 mm, so it is traded for width. A few decibels more remain. */
const ENOUGH_DEPTH_DB = 22

export interface RobustSettings {
  /** From 0, where only the nominal position counts, to 1. */
  readonly width: number
  readonly temperatureToleranceC: number
}

/** The filters that leak least over the positions and temperatures. */
export function robustIdeal(prepared: PreparedPlants, settings: RobustSettings): IdealFilters {
  const problem = problemOf(prepared, positionGrams(prepared, settings.width))
  return leastLeakingIdeal(prepared, problem, settings.temperatureToleranceC)
}

function problemOf({ plants }: PreparedPlants, ears: readonly Gram[]): LeakProblem {
  return { ears, reference: plants[0], flatOnAverage: false }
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
  const surplus = spareDepth(prepared, gramsWith(MOVED_WEIGHT))
  // At the middle of the slider, the nominal position never counts less than one of the others.
  const movedWeight = Math.min(weights.slice(1).filter(Boolean).length, MOVED_WEIGHT * Math.max(1, surplus))
  const given = Math.max(...weights.slice(1)) / weights[0]
  const slider = 2 * width * SLIDER_GROWTH ** (2 * width - 1)
  return gramsWith(movedWeight * slider * given)
}

/**
 * Further loudspeakers, or positions that lie close together, leave more depth at the centre than is of use. The leaked
 * amplitude there grows at most in proportion to the other positions' weight, so that weight may rise by the surplus.
 */
function spareDepth(prepared: PreparedPlants, ears: readonly Gram[]): number {
  const { plants, bins } = prepared
  const filters = leastLeaking(prepared, problemOf(prepared, ears), DEFAULT_REGULARISATION_DB)
  const [wanted, leaked] = [wantedPowers(plants[0], filters), leakedPowers(plants[0], filters)]
  const [left, right] = perSide((side) => bandMean(leaked[side], bins) / bandMean(wanted[side], bins))
  return dbToGain(-ENOUGH_DEPTH_DB) / Math.sqrt((left + right) / 2)
}
