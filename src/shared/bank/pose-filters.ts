// The filter set for one pose of a bank.
import { retryUntilWithin } from '../design/fir/boost-retry'
import { loudnessOf, product, scaled } from '../signal/bin-algebra'
import { addOuter, emptyGram, withRegularisation } from '../design/algebra/gram'
import { pathsToEar, perSide } from '../design/algebra/loudspeaker-vectors'
import { binsUpToSilence } from '../design/fir/band-edges'
import { filtersOf } from '../design/fir/boost-limit-search'
import { limiterFor } from '../design/fir/boost-limiter'
import type { IdealFilters } from '../design/fir/ideal-filters'
import { type FirChoices, firLike } from '../design/fir/ideal-to-fir'
import { meterFor } from '../design/fir/measure-filters'
import { throughCrossover } from '../design/fir/target-and-crossover'
import { type BinWiseProblem, leastLeaking } from '../design/methods/robust-solver'
import type { PlantField } from '../interpolation/plant-field'
import { moved, offsetOf, poseAt } from '../interpolation/pose-space'
import { type PreparedPlants, withOtherPlants } from '../design/plants/prepared-plants'
import { overTemperatures } from '../design/plants/temperature-range'
import type { Pose } from '../geometry'
import { excerpt } from '../signal/audio'
import { dbToGain } from '../signal/decibels'
import { fft, type Spectrum } from '../signal/fft'
import { firstArrivalSample, GATE_FADE_SHARE } from '../signal/gate'
import { smoothOverOctaves } from '../signal/octave-smoothing'
import type { PathSpectra } from '../signal/path-spectra'
import { type FilterSet, mapMatrix, type PathMatrix, type Plant } from '../signal/paths'
import { binFrequencies, powerOf } from '../signal/spectrum'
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

export function tailPowers(
  plant: Plant,
  { gateMs, size, sampleRateHz }: PreparedPlants,
): PathMatrix<Float64Array> {
  const start = firstArrivalSample(plant) + Math.round(((1 - GATE_FADE_SHARE) * gateMs * sampleRateHz) / 1000)
  const frequenciesHz = binFrequencies(size, sampleRateHz)
  return mapMatrix(plant.paths, (samples) =>
    smoothOverOctaves(frequenciesHz, powerOf(fft(samples.subarray(start), size)), 1 / 3, 'values'),
  )
}

/**
 * The filters that leak least over the pose and the poses that a tracker could mistake for it: those at its accuracy
 * to both sides, along each direction in which the bank moves. What is not known of a path, because neighbours disagree
 * or the gate hides it, cannot be cancelled. It counts as leakage of whatever that loudspeaker plays.
 */
export function poseDesign(
  { common, tails, settings }: BankBasis,
  field: PlantField,
  pose: Pose,
): PoseDesign {
  const place = offsetOf(pose, field.nominal)
  const accuracyM = settings.trackerAccuracyMm / 1000
  const errorsM = accuracyM > 0 ? [-accuracyM, accuracyM] : []
  const mistaken = field.span.flatMap((axis) =>
    errorsM.map((errorM) => poseAt(moved(place, errorM, axis), field.nominal)),
  )
  const plants = [pose, ...mistaken].map(field.plantAt)
  const around = withOtherPlants(common, plants)
  const inBand = withinBand(around)
  const ears = perSide((ear) => {
    const mean = emptyGram(tails.length, 2 * (inBand.share.length - 1))
    for (const plant of inBand.plants) addOuter(mean, pathsToEar(plant, ear), 1 / plants.length)
    const unknown = tails.map((tail, speaker) =>
      unknownPower(tail[ear], plants[0].doubt[speaker][ear], inBand.share.length),
    )
    return withRegularisation(overTemperatures(mean, settings.temperatureToleranceC), unknown)
  })
  const prepared = {
    ...around,
    plants: around.plants.slice(0, 1),
    input: { ...around.input, plants: plants.slice(0, 1) },
  }
  const solved = new Map<number, PathSpectra>()
  const filtersAt = (regularisationDb: number): PathSpectra => {
    const filters =
      solved.get(regularisationDb) ??
      mapMatrix(leastLeaking(inBand, ears, regularisationDb), (filter) =>
        withBins(filter, common.share.length),
      )
    solved.set(regularisationDb, filters)
    return filters
  }
  return {
    prepared,
    ideal: { filtersAt, equalises: true, leaks: [ears[1], ears[0]], leakWeight: LEAK_WEIGHT },
  }
}

/** Leaves out the bins above the band's upper slope, which are a third of the work and play no cancelling filter. */
function withinBand({ plants, share, driveShares }: PreparedPlants): BinWiseProblem {
  const count = binsUpToSilence(share)
  return {
    plants: plants.map((plant) => mapMatrix(plant, (path) => withBins(path, count))),
    share: share.subarray(0, count),
    driveShares,
  }
}

/** Cuts a spectrum to this many bins, or pads it with zeros. */
function withBins({ re, im }: Spectrum, count: number): Spectrum {
  const resized = (part: Float64Array): Float64Array =>
    count <= part.length ? part.subarray(0, count) : excerpt(part, 0, count)
  return { re: resized(re), im: resized(im) }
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
  const limitDb = maxBoostDb - loudnessOf([plant[0][0], plant[1][1]].map(powerOf), prepared.bins)
  return retryUntilWithin(limitDb - MARGIN_DB, (aimDb) => {
    const limited = limiter(aimDb)
    const cut = limited.cutDb.map(dbToGain)
    const lowered = {
      ...crossover,
      gain: scaled(crossover.gain, cut),
      stereo: product(crossover.stereo, cut),
    }
    const filters = firLike(prepared, ideal, { ...choices, crossover: lowered })
    const { boostDb } = meter(filters)
    return { filters, boostDb, expectedDb: limited.boostDb, overDb: boostDb - maxBoostDb }
  })
}
