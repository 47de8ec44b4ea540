import { gainToDb } from '../../signal/decibels'
import { upperEnvelope } from '../../signal/moving-average'
import { largestGains, type PathSpectra } from '../../signal/path-spectra'
import { bandMean, type Bins, highestBin } from '../../signal/spectrum'
import { leakedPowers, wantedPowers } from '../algebra/loudspeaker-vectors'
import type { PreparedPlants } from '../plants/prepared-plants'

/** A ceiling further below the filters' mean gain colours the sound and gains almost nothing. */
const DEEPEST_CEILING_DB = -3
/** The search for the ceiling stops well inside the margin that the boost limit keeps. */
const CEILING_STEP_DB = 0.01
/** In a design's merit, 1 dB of colouration weighs as much as this much separation. */
const COLOURATION_COST = 6
/** Separation beyond 30 dB does not survive a real listener, so it adds no merit. */
const LEAK_FLOOR = 1e-3
/** This power keeps the logarithm of an empty bin finite. */
const SILENCE = 1e-30
const DB_PER_LOG = 10 / Math.LN10

/** The gain curve that brings ideal filters within a boost limit. */
export interface Limited {
  /** It is 0 dB or less. Being common to all filters, it costs no separation. */
  readonly cutDb: Float64Array
  /** The highest gain that is allowed, and the gain of plain stereo at equal loudness. */
  readonly ceilingDb: number
  readonly loudnessDb: number
  /** What to expect before the filters are cut to length. It is above the aim if no gain curve can meet that. */
  readonly boostDb: number
  readonly merit: number
}

export type Limiter = (aimDb: number) => Limited

/** Finds the highest ceiling on the filters' gain that meets a boost. `targetDb` is a gain that is applied as well. */
export function limiterFor(prepared: PreparedPlants, filters: PathSpectra, targetDb: Float64Array): Limiter {
  const { bins, size, taps } = prepared
  const gainsDb = largestGains(filters)
  for (let k = 0; k < gainsDb.length; k++) gainsDb[k] = gainToDb(gainsDb[k]) + targetDb[k]
  // The curve has no detail that the taps could not follow.
  const envelopeDb = upperEnvelope(gainsDb, Math.round(size / taps))
  const { earsDb, separationDb } = atTheEars(prepared, filters)
  const uncutDb = (bandMean(earsDb[0], bins) + bandMean(earsDb[1], bins)) / 2 + bandMean(targetDb, bins)
  const whole = { first: 0, last: size / 2 }
  const highestDb = envelopeDb[highestBin(envelopeDb, whole)]
  const lowestDb = bandMean(envelopeDb, bins) + DEEPEST_CEILING_DB

  return (aimDb) => {
    const cutDb = new Float64Array(envelopeDb.length)
    const cutTo = (ceilingDb: number, { first, last } = bins): number => {
      for (let k = first; k <= last; k++) cutDb[k] = Math.min(0, ceilingDb - envelopeDb[k])
      return uncutDb + bandMean(cutDb, bins)
    }
    let [low, high] = [highestDb - uncutDb <= aimDb ? highestDb : lowestDb, highestDb]
    while (high - low > CEILING_STEP_DB) {
      const middle = (low + high) / 2
      if (middle - cutTo(middle) > aimDb) high = middle
      else low = middle
    }
    const loudnessDb = cutTo(low, whole)
    const colourationDb = (deviation(earsDb[0], cutDb, bins) + deviation(earsDb[1], cutDb, bins)) / 2
    const merit = separationDb - COLOURATION_COST * colourationDb
    const ceilingDb = Math.max(low, loudnessDb + aimDb)
    return { cutDb, ceilingDb, loudnessDb, boostDb: low - loudnessDb, merit }
  }
}

function atTheEars(
  { plants, bins }: PreparedPlants,
  filters: PathSpectra,
): { earsDb: Float64Array[]; separationDb: number } {
  const wanted = wantedPowers(plants[0], filters)
  const leaked = leakedPowers(plants[0], filters)
  const [leftDb, rightDb, apartDb] = [0, 1, 2].map(() => new Float64Array(bins.last + 1))
  for (let k = bins.first; k <= bins.last; k++) {
    const left = wanted[0][k] + SILENCE
    const right = wanted[1][k] + SILENCE
    leftDb[k] = DB_PER_LOG * Math.log(left)
    rightDb[k] = DB_PER_LOG * Math.log(right)
    apartDb[k] =
      (-DB_PER_LOG / 2) * Math.log((leaked[0][k] / left + LEAK_FLOOR) * (leaked[1][k] / right + LEAK_FLOOR))
  }
  return { earsDb: [leftDb, rightDb], separationDb: bandMean(apartDb, bins) }
}

/** The standard deviation of a + b over the band. */
function deviation(a: Float64Array, b: Float64Array, { first, last }: Bins): number {
  let sum = 0
  let squares = 0
  for (let k = first; k <= last; k++) {
    sum += a[k] + b[k]
    squares += (a[k] + b[k]) ** 2
  }
  const count = last - first + 1
  return Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2))
}
