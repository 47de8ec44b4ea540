import { thirdOctavesOf } from '../evaluation/effective-separation'
import { fft, nextPowerOfTwo } from '../signal/fft'
import { lengthOf, mapMatrix, type PathMatrix, type Plant } from '../signal/paths'
import { type Band, powerOf } from '../signal/spectrum'
import { added, sumOf } from '../signal/statistics'

/** Each path's power at equal steps from 0 Hz to half the sample rate. */
export function powersOf(plant: Plant): PathMatrix<Float64Array> {
  return mapMatrix(plant.paths, (samples) => powerOf(fft(samples, nextPowerOfTwo(lengthOf(plant)))))
}

/** The power of an error over that of the plant, all paths together, as a mean over third octaves like the leakage. */
export function errorShare(errors: PathMatrix<Float64Array>, plant: Plant, band: Band): number {
  const [error, power] = [errors, powersOf(plant)].map((paths) => added(paths.flat()))
  const meanOver = (values: Float64Array, { lowHz, highHz }: Band): number => {
    const [first, last] = [lowHz, highHz].map((hz) =>
      Math.round((2 * hz * (values.length - 1)) / plant.sampleRateHz),
    )
    return sumOf(values.subarray(first, last + 1)) / (last + 1 - first)
  }
  const shares = thirdOctavesOf(band).map((third) => meanOver(error, third) / meanOver(power, third))
  return sumOf(shares) / shares.length
}
