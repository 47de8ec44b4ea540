import { nextPowerOfTwo } from '../signal/fft'
import { crossSpectrum, lagOf } from '../signal/lag'
import { cascade, type PathSpectra, spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import { type Band, binsIn, powerAt, scaled } from '../signal/spectrum'
import { thirdOctavesOf } from './effective-separation'

/** Tells how well a supposed plant explains what was measured through filters. */
export interface MismatchMeter {
  /** The transform size at which to give it plants. */
  readonly size: number
  /** The share of the measurement's power that the filters on this plant leave unexplained, from 0 to 1. */
  of(plant: PathSpectra): number
}

/** Room for a plant that has grown in colder air, and for one that arrives at another time. */
const SIZE_MARGIN = 1.1

/** Every third octave of `band` counts alike. A gain, polarity and delay common to all paths are no mismatch. */
export function mismatchMeter(
  through: Plant,
  filters: FilterSet,
  plantSamples: number,
  band: Band,
): MismatchMeter {
  const longest = Math.max(lengthOf(through), lengthOf(filters) + plantSamples, 1024)
  const size = nextPowerOfTwo(SIZE_MARGIN * longest)
  const drive = spectraOf(filters, size)
  const measured = spectraOf(through, size).flat()
  const weights = new Float64Array(size / 2 + 1)
  for (const third of thirdOctavesOf(band)) {
    const { first, last } = binsIn(third, size, through.sampleRateHz)
    let power = 0
    for (const path of measured) for (let k = first; k <= last; k++) power += powerAt(path, k)
    if (power > 0) weights.fill(1 / power, first, last + 1)
  }
  function weightedPower(paths: typeof measured): number {
    let sum = 0
    for (const path of paths) for (let k = 0; k < weights.length; k++) sum += weights[k] * powerAt(path, k)
    return sum
  }
  const measuredPower = weightedPower(measured)

  return {
    size,
    of(plant) {
      const expected = cascade(plant, drive).flat()
      const product = (lagOf(scaled(crossSpectrum(measured, expected), weights)).height * size) / 2
      return Math.max(0, 1 - product ** 2 / (measuredPower * weightedPower(expected) || Infinity))
    },
  }
}
