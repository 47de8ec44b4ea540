import type { InterpolatedPlant, PlantField } from '../interpolation/plant-field'
import { distanceM, moved, type Offset, poseAt } from '../interpolation/pose-space'
import { thirdOctavesOf } from '../evaluation/effective-separation'
import type { Pose } from '../geometry'
import { powerToDb } from '../signal/decibels'
import { fft, nextPowerOfTwo } from '../signal/fft'
import { type Band, powerOf } from '../signal/spectrum'
import { added, averageOf, leastBy } from '../signal/statistics'

/** Each gap costs an interpolated plant, so only this many of the widest are looked at. */
const MOST_GAPS = 60
/** A tracker's own error limits the separation long before an interpolation that is this exact. */
const ENOUGH_DB = 30

export interface NextMeasurement {
  /** Rounded to 1 mm and 1°. */
  readonly pose: Pose
  /** The indices of the two measured positions that it lies between. */
  readonly between: readonly [number, number]
  /** How far below the interpolated plant its error is estimated to lie there. */
  readonly accuracyDb: number
  /** Whether a measurement there would be heard. */
  readonly helps: boolean
}

/** The middle of the gap between measured poses whose two sides disagree most. */
export function nextMeasurement({ places, nominal, plantAt }: PlantField, band: Band): NextMeasurement {
  const widest = gapsBetween(places).slice(0, MOST_GAPS)
  const gaps = widest.map(({ between, middle }) => {
    const pose = poseAt(middle, nominal)
    // Identical neighbours would give an infinite figure, which JSON cannot hold.
    return { pose, between, accuracyDb: -powerToDb(doubtShare(plantAt(pose), band) + 1e-10) }
  })
  const { pose, between, accuracyDb } = leastBy(gaps, (gap) => gap.accuracyDb)
  const [xM, yM, zM] = [pose.xM, pose.yM, pose.zM].map((metres) => Math.round(1000 * metres) / 1000)
  const rounded = { xM, yM, zM, yawDeg: Math.round(pose.yawDeg) }
  return { pose: rounded, between, accuracyDb, helps: accuracyDb < ENOUGH_DB }
}

/** The power of a plant's doubt over its own, all paths together, as a mean over third octaves like the leakage. */
function doubtShare({ paths, doubt, sampleRateHz }: InterpolatedPlant, band: Band): number {
  const error = added(doubt.flat())
  const power = added(paths.flat().map((samples) => powerOf(fft(samples, nextPowerOfTwo(samples.length)))))
  const meanOver = (values: Float64Array, { lowHz, highHz }: Band): number => {
    const binAt = (hz: number): number => Math.round((2 * hz * (values.length - 1)) / sampleRateHz)
    return averageOf(values.subarray(binAt(lowHz), binAt(highHz) + 1))
  }
  return averageOf(thirdOctavesOf(band).map((third) => meanOver(error, third) / meanOver(power, third)))
}

interface Gap {
  readonly between: readonly [number, number]
  readonly middle: Offset
  readonly widthM: number
}

/** The pairs of places that have no third one nearer to their middle (the Gabriel graph), the widest first. */
function gapsBetween(places: readonly Offset[]): Gap[] {
  const pairs = places.flatMap((to, second) =>
    places.slice(0, second).map((from, first): Gap => ({
      between: [first, second],
      middle: moved(from, 0.5, moved(to, -1, from)),
      widthM: distanceM(from, to),
    })),
  )
  // The margin keeps the diagonals of a square, whose other corners are just as near.
  const isEmpty = ({ middle, widthM }: Gap): boolean =>
    places.every((place) => distanceM(place, middle) > 0.49 * widthM)
  return pairs.filter(isEmpty).sort((a, b) => b.widthM - a.widthM)
}
