import { emptySpectrum, ifft, nextPowerOfTwo } from '../signal/fft'
import { cascade, type PathSpectra, spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import { interpolate } from '../signal/resample'
import { type Band, binsIn, powerAt } from '../signal/spectrum'
import { peakIndex } from '../signal/statistics'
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
const STEPS_PER_SAMPLE = 16

/** Every third octave of `band` counts alike. A gain, polarity and delay common to all paths are no mismatch. */
export function mismatchMeter(
  through: Plant,
  filters: FilterSet,
  plantSamples: number,
  band: Band,
): MismatchMeter {
  const size = nextPowerOfTwo(
    SIZE_MARGIN * Math.max(lengthOf(through), lengthOf(filters) + plantSamples, 1024),
  )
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
      const cross = emptySpectrum(size)
      expected.forEach(({ re, im }, path) => {
        const found = measured[path]
        for (let k = 0; k < weights.length; k++) {
          cross.re[k] += weights[k] * (found.re[k] * re[k] + found.im[k] * im[k])
          cross.im[k] += weights[k] * (found.im[k] * re[k] - found.re[k] * im[k])
        }
      })
      const product = (circularPeak(ifft(cross)) * size) / 2
      return Math.max(0, 1 - product ** 2 / (measuredPower * weightedPower(expected) || Infinity))
    },
  }
}

/** The largest magnitude of a periodic, band-limited signal, between its samples too. */
function circularPeak(samples: Float64Array): number {
  const [reach, peak] = [40, peakIndex(samples)]
  const around = new Float64Array(2 * reach + 1).map(
    (_, n) => samples.at((peak - reach + n) % samples.length) ?? 0,
  )
  const fine = interpolate(around, reach - 1, 1 / STEPS_PER_SAMPLE, 2 * STEPS_PER_SAMPLE + 1).map(Math.abs)
  const best = peakIndex(fine, 1, fine.length - 1)
  const [before, at, after] = fine.subarray(best - 1, best + 2)
  // A parabola through the three highest steps leaves an error below −70 dB.
  const bend = 2 * at - before - after
  return bend > 0 ? at + (after - before) ** 2 / (8 * bend) : at
}
