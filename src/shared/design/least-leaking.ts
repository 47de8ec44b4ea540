// The solver of `seated`, of `robust` and of banks. They differ only in the matrices that they give it.
import { remembered } from '../remembered'
import type { PathSpectra } from '../signal/path-spectra'
import type { PathMatrix } from '../signal/paths'
import { applied, type Gram, powerThrough, solverFor, withRegularisation } from './algebra/gram'
import { matched, pathsToEar, perSide, type Vector } from './algebra/loudspeaker-vectors'
import { powerAt, powerOf, scaled, sumOfProducts, times, withBins } from '../signal/spectrum'
import type { IdealFilters } from './fir/ideal-filters'
import type { PreparedPlants } from './plants/prepared-plants'
import { regularisationOf } from './plants/regularisation'
import { overTemperatures } from './plants/temperature-range'

/** Regularising the cross-feed narrows the sweet spot in the bass, so it gets this share of the equaliser's level. */
const CROSS_FEED_REGULARISATION = 0.03

export interface LeakProblem {
  /** For each ear, the mean of hᴴh over all that the filters must serve. It may end where the band's upper slope does. */
  readonly ears: readonly Gram[]
  /** The paths that get zero phase. */
  readonly reference: PathSpectra
  /** Whether the level is made flat on average over all that is served, or else on the reference itself. */
  readonly flatOnAverage: boolean
}

/**
 * For each input and frequency, the filters c with the least leaked power cᴴVc for their wanted power cᴴUc, where U and V
 * are the matrices of the intended and the other ear. Only powers enter, so a pose's own delay costs nothing.
 */
export function leastLeaking(
  { share, driveShares }: Pick<PreparedPlants, 'share' | 'driveShares'>,
  { ears, reference, flatOnAverage }: LeakProblem,
  regularisationDb: number,
): Vector[] {
  const count = ears[0].diagonal[0].length
  const regularisation = regularisationOf({ share: share.subarray(0, count), driveShares }, regularisationDb)
  const ofCrossFeed = regularisation.map((levels) => times(levels, CROSS_FEED_REGULARISATION))
  return perSide((side) => {
    const paths = pathsToEar(reference, side).map((path) => withBins(path, count))
    const solve = solverFor(withRegularisation(ears[1 - side], ofCrossFeed))
    // The optimum is the leading eigenvector of V⁻¹U. One step of power iteration from the filters that are best for
    // the reference comes within 0.1 dB of it, and unlike the eigenvector cannot jump from one bin to the next. It also
    // leaves the reference with zero phase, because h·V⁻¹UV⁻¹·hᴴ is real and positive.
    const direction = solve(applied(ears[side], solve(matched(paths))))
    const power = flatOnAverage
      ? powerThrough(ears[side], direction)
      : powerOf(sumOfProducts(paths, direction))
    const gains = equalisingGains(direction, power, regularisation)
    return direction.map((filter) => withBins(scaled(filter, gains), share.length))
  })
}

/** The gain that makes this power at the ear flat, except where that takes too much effort. */
function equalisingGains(
  filters: Vector,
  power: Float64Array,
  regularisation: readonly Float64Array[],
): Float64Array {
  const divisor = power.slice()
  filters.forEach((filter, speaker) => {
    const levels = regularisation[speaker]
    for (let k = 0; k < divisor.length; k++) divisor[k] += levels[k] * powerAt(filter, k)
  })
  return divisor.map((value, k) => (power[k] > 0 ? Math.sqrt(power[k]) / value : 0))
}

/**
 * The ideal filters for a problem, in air that may be `toleranceC` warmer or colder. What is not known of a path cannot
 * be cancelled, so its `unknownPowers` count as leakage of whatever that loudspeaker plays.
 */
export function leastLeakingIdeal(
  prepared: PreparedPlants,
  problem: LeakProblem,
  toleranceC: number,
  unknownPowers?: PathMatrix<Float64Array>,
): IdealFilters {
  const ears = problem.ears.map((gram, ear) => {
    const warmed = overTemperatures(gram, toleranceC)
    const unknown = unknownPowers?.map((paths) => paths[ear].subarray(0, gram.diagonal[0].length))
    return unknown ? withRegularisation(warmed, unknown) : warmed
  })
  return {
    filtersAt: remembered((levelDb: number) => leastLeaking(prepared, { ...problem, ears }, levelDb)),
    equalises: true,
    leaks: [ears[1], ears[0]],
  }
}
