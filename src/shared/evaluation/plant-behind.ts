import { nextPowerOfTwo } from '../signal/fft'
import { requirePair } from '../signal/pair'
import { cascade, minor, pathsOf, spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, mapMatrix, type Plant } from '../signal/paths'
import { delayed, multiply, negated, powerOf } from '../signal/spectrum'
import { medianOf } from '../signal/statistics'

/** Where the filters pass this much less than usual, such as below their band, little of the plant is known. */
const WEAKEST_POWER = 1e-3

/**
 * The plant that a pair's filters were played on, with an unknown delay. More loudspeakers have more paths than the four
 * that were measured through the filters, so theirs cannot be recovered.
 */
export function plantBehind(through: Plant, filters: FilterSet): Plant {
  const size = nextPowerOfTwo(2 * (lengthOf(through) + lengthOf(filters)))
  const drive = spectraOf(filters, size)
  const { LL, LR, RL, RR } = requirePair(drive, 'Recovering the plant')
  const determinant = minor(drive[0], drive[1])
  const power = powerOf(determinant)
  const floor = WEAKEST_POWER * medianOf(power)
  // The delay keeps the response whole, although the filters' own delay is taken out of it.
  const reciprocal = delayed(
    {
      re: determinant.re.map((value, k) => value / (power[k] + floor)),
      im: determinant.im.map((value, k) => -value / (power[k] + floor)),
    },
    lengthOf(filters),
  )
  const adjugate = [
    [RR, negated(LR)],
    [negated(RL), LL],
  ]
  const inverse = mapMatrix(adjugate, (path) => multiply(path, reciprocal))
  return pathsOf('plant', cascade(spectraOf(through, size), inverse), through.sampleRateHz)
}
