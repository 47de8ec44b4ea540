import { binsIn } from './spectrum'
import { averageOf } from './statistics'

/** The centres from 31.5 Hz to 16 kHz, as far as converters at this rate are flat. */
export function thirdOctaveCentresHz(sampleRateHz: number): number[] {
  const centresHz = Array.from({ length: 28 }, (_, band) => 1000 * 2 ** (band / 3 - 5))
  return centresHz.filter((hz) => hz * 2 ** (1 / 6) < 0.45 * sampleRateHz)
}

/** The mean of one value per bin, in a band `octaves` wide round each of those centres. */
export function thirdOctaveMeans(values: Float64Array, sampleRateHz: number, octaves = 1 / 3): number[] {
  const reach = 2 ** (octaves / 2)
  return thirdOctaveCentresHz(sampleRateHz).map((hz) => {
    const band = { lowHz: hz / reach, highHz: hz * reach }
    const { first, last } = binsIn(band, 2 * (values.length - 1), sampleRateHz)
    return averageOf(values.subarray(first, Math.max(first, last) + 1))
  })
}
