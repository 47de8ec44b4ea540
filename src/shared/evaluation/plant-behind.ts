import { nextPowerOfTwo } from '../signal/fft'
import { pairMatrix, requirePair } from '../signal/pair'
import { adjugateTimes, determinant } from '../signal/pair-spectra'
import { cascade, pathsOf, spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import { delayed, powerOf, reciprocal } from '../signal/spectrum'
import { medianOf } from '../signal/statistics'

/** Where the filters pass this much less than usual, such as below their band, little of the plant is known. */
const WEAKEST_POWER = 1e-3

/**
 * The plant that a pair's filters were played on, with an unknown delay. More loudspeakers have more paths than the four
 * that were measured through the filters, so theirs cannot be recovered.
 */
export function plantBehind(through: Plant, filters: FilterSet): Plant {
  const size = nextPowerOfTwo(2 * (lengthOf(through) + lengthOf(filters)))
  const drive = requirePair(spectraOf(filters, size), 'Recovering the plant')
  const divisor = determinant(drive)
  // The delay keeps the response whole, although the filters' own delay is taken out of it.
  const common = delayed(reciprocal(divisor, WEAKEST_POWER * medianOf(powerOf(divisor))), lengthOf(filters))
  const inverse = pairMatrix(adjugateTimes(drive, common))
  return pathsOf('plant', cascade(spectraOf(through, size), inverse), through.sampleRateHz)
}
