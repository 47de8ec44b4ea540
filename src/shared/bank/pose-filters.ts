// The filter set for one pose of a bank.
import { retryUntilWithin } from '../design/fir/boost-retry'
import { type LeakProblem, leastLeakingIdeal } from '../design/least-leaking'
import { arrivalsAt } from '../design/seat/arrivals'
import { type Following, spreadsOf } from '../design/seat/cells'
import { seatProblem } from '../design/seat/seat-problem'
import { addOuter, emptyGram } from '../design/algebra/gram'
import { pathsToEar, perSide } from '../design/algebra/loudspeaker-vectors'
import { binsUpToSilence } from '../design/fir/band-edges'
import { filtersOf } from '../design/fir/boost-limit-search'
import { limiterFor } from '../design/fir/boost-limiter'
import type { IdealFilters } from '../design/fir/ideal-filters'
import { type FirChoices, firLike } from '../design/fir/ideal-to-fir'
import { meterFor } from '../design/fir/measure-filters'
import { throughCrossover } from '../design/fir/target-and-crossover'
import type { PlantField } from '../interpolation/plant-field'
import { moved, type Offset, offsetOf, poseAt } from '../interpolation/pose-space'
import { type PreparedPlants, stereoLoudnessDb, withOtherPlants } from '../design/plants/prepared-plants'
import type { Point, Pose } from '../geometry'
import { dbToGain } from '../signal/decibels'
import { type FilterSet, mapMatrix, type PathMatrix } from '../signal/paths'
import { stereoSpectra } from '../signal/roles'
import { scaled } from '../signal/spectrum'
import type { BankSettings } from './settings'

/**
 * Tracking is there for separation, so when filters are cut to length an error at the far ear counts more than in a
 * fixed design. In a room that gains 2 dB of separation for less than 1 dB of colouration.
 */
const LEAK_WEIGHT = 12
/** A set that needs a second attempt takes twice as long, so each aims this much lower than a fixed design. */
const MARGIN_DB = 0.1

/** What the designs at all poses of a bank start from. */
interface BankBasis {
  /** The nominal pose, which gives all others their time origin and their gain. */
  readonly common: PreparedPlants
  /** The power of each path's tail that the gate hides from the design, at each bin. */
  readonly tails: PathMatrix<Float64Array>
  readonly settings: BankSettings
  /** Null where the loudspeakers' places are not known, so that the seat cannot be modelled. */
  readonly geometry: { readonly places: readonly Point[]; readonly corrections: PathMatrix<Offset> } | null
}

/** The basis, with what was chosen at the nominal pose to meet the limits. */
export interface PoseRules extends BankBasis {
  readonly choices: FirChoices
  readonly maxBoostDb: number
}

interface PoseDesign {
  readonly prepared: PreparedPlants
  readonly ideal: IdealFilters
}

/**
 * The filters that leak least for the listener, over the poses that a tracker could mistake for this one and over the
 * seat's movement in the directions that the bank does not follow.
 */
export function poseDesign(basis: BankBasis, field: PlantField, pose: Pose): PoseDesign {
  const { common, tails, settings, geometry } = basis
  const plant = field.plantAt(pose)
  const prepared = withOtherPlants(common, [plant])
  const following = { directions: field.span, accuracyM: settings.trackerAccuracyMm / 1000 }
  const spreads = spreadsOf(settings, following)
  const problem = geometry
    ? seatProblem(prepared, {
        listener: settings.listener,
        arrivals: [arrivalsAt(geometry.places, pose, geometry.corrections)],
        cells: [{ index: 0, weight: 1, spreads }],
        spreads,
      })
    : mistakenProblem(prepared, field, pose, following)
  // A path is unknown where the gate hides it, and where its neighbours disagree.
  const unknown = mapMatrix(tails, (tail, speaker, ear) =>
    unknownPower(tail, plant.doubt[speaker][ear], binsUpToSilence(common.share)),
  )
  const ideal = leastLeakingIdeal(common, problem, settings.temperatureToleranceC, unknown)
  return { prepared, ideal: { ...ideal, leakWeight: LEAK_WEIGHT } }
}

/** With no model of the seat, the tracker's error is that of the interpolated plants to both sides along each direction. */
function mistakenProblem(
  prepared: PreparedPlants,
  field: PlantField,
  pose: Pose,
  { directions, accuracyM }: Following,
): LeakProblem {
  const place = offsetOf(pose, field.nominal)
  const errorsM = accuracyM > 0 ? [-accuracyM, accuracyM] : []
  const mistaken = directions.flatMap((axis) =>
    errorsM.map((errorM) => field.plantAt(poseAt(moved(place, errorM, axis), field.nominal))),
  )
  const plants = [...prepared.plants, ...withOtherPlants(prepared, mistaken).plants]
  const ears = perSide((ear) => {
    const mean = emptyGram(plants[0].length, 2 * (binsUpToSilence(prepared.share) - 1))
    for (const plant of plants) addOuter(mean, pathsToEar(plant, ear), 1 / plants.length)
    return mean
  })
  return { ears, reference: plants[0], flatOnAverage: false }
}

/** The sum of both powers at the first `count` bins of `tail`. */
function unknownPower(tail: Float64Array, doubt: Float64Array, count: number): Float64Array {
  const power = new Float64Array(count)
  const step = (doubt.length - 1) / (tail.length - 1)
  for (let k = 0; k < power.length; k++) {
    const below = Math.min(doubt.length - 2, Math.floor(k * step))
    power[k] = tail[k] + doubt[below] + (k * step - below) * (doubt[below + 1] - doubt[below])
  }
  return power
}

/**
 * Makes taps with the bank's regularisation, gain and delay. Where they would pass the boost limit at this pose, a
 * further gain curve, common to all of them, lowers those peaks. It has no phase, so that neighbours still mix.
 */
export function poseFilters(
  rules: PoseRules,
  field: PlantField,
  pose: Pose,
): { filters: FilterSet; boostDb: number } {
  const { choices, maxBoostDb } = rules
  const { prepared, ideal } = poseDesign(rules, field, pose)
  const { crossover, candidate } = choices
  const [plant] = prepared.plants
  const uncut = throughCrossover(prepared, filtersOf(prepared, ideal, candidate), crossover)
  const limiter = limiterFor(prepared, uncut, new Float64Array(prepared.share.length))
  const meter = meterFor(prepared)
  // The limiter takes plain stereo to be at 0 dB, which it is only at the nominal pose.
  const limitDb = maxBoostDb - stereoLoudnessDb(stereoSpectra(plant, prepared.roles), prepared.bins)
  return retryUntilWithin(limitDb - MARGIN_DB, (aimDb) => {
    const limited = limiter(aimDb)
    const cut = limited.cutDb.map(dbToGain)
    const [gain, ...stereo] = [crossover.gain, ...crossover.stereo].map((each) => scaled(each, cut))
    const filters = firLike(prepared, ideal, { ...choices, crossover: { ...crossover, gain, stereo } })
    const { boostDb } = meter(filters)
    return { filters, boostDb, expectedDb: limited.boostDb, overDb: boostDb - maxBoostDb }
  })
}
