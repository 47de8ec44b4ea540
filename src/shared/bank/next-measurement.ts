import type { InterpolatedPlant, PlantField } from '../interpolation/plant-field'
import { distanceM, moved, type Offset, poseAt } from '../interpolation/pose-space'
import { thirdOctavesOf } from '../evaluation/effective-separation'
import type { Pose } from '../geometry'
import { powerToDb } from '../signal/decibels'
import { fft, nextPowerOfTwo } from '../signal/fft'
import { type Band, powerOf } from '../signal/spectrum'
import { added, sumOf } from '../signal/statistics'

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
  const gaps = gapsBetween(places)
    .slice(0, MOST_GAPS)
    .map(({ between, middle }) => {
      const pose = poseAt(middle, nominal)
      const plant = plantAt(pose)
      // Identical neighbours would give an infinite figure, which JSON cannot hold.
      return { pose, between, accuracyDb: -powerToDb(doubtShare(plant, band) + 1e-10) }
    })
  const worst = gaps.reduce((least, gap) => (gap.accuracyDb < least.accuracyDb ? gap : least))
  const [xM, yM, zM] = [worst.pose.xM, worst.pose.yM, worst.pose.zM].map(
    (metres) => Math.round(1000 * metres) / 1000,
  )
  return {
    ...worst,
    pose: { xM, yM, zM, yawDeg: Math.round(worst.pose.yawDeg) },
    helps: worst.accuracyDb < ENOUGH_DB,
  }
}

/** The power of a plant's doubt over its own, all paths together, as a mean over third octaves like the leakage. */
function doubtShare({ paths, doubt, sampleRateHz }: InterpolatedPlant, band: Band): number {
  const error = added(doubt.flat())
  const power = added(paths.flat().map((samples) => powerOf(fft(samples, nextPowerOfTwo(samples.length)))))
  const meanOver = (values: Float64Array, { lowHz, highHz }: Band): number => {
    const [first, last] = [lowHz, highHz].map((hz) =>
      Math.round((2 * hz * (values.length - 1)) / sampleRateHz),
    )
    return sumOf(values.subarray(first, last + 1)) / (last + 1 - first)
  }
  const shares = thirdOctavesOf(band).map((third) => meanOver(error, third) / meanOver(power, third))
  return sumOf(shares) / shares.length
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
