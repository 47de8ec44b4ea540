import { commonRate } from './audio'
import { fft, ifft, nextPowerOfTwo } from './fft'
import { cascade, pathsOf, spectraOf } from './path-spectra'
import { cropPaths, type FilterSet, lengthOf, type PathKind, type PathSet } from './paths'
import { multiplyBy } from './spectrum'

/** Linear convolution in double precision, by overlap-add. The result has a + b − 1 samples. */
export function convolve(a: Float64Array, b: Float64Array): Float64Array {
  const [long, short] = a.length >= b.length ? [a, b] : [b, a]
  if (short.length === 0) return new Float64Array(0)
  const result = new Float64Array(long.length + short.length - 1)
  const size = nextPowerOfTwo(Math.max(4, Math.min(result.length, Math.max(1024, 3 * short.length))))
  const hop = size - short.length + 1
  const kernel = fft(short, size)
  for (let start = 0; start < long.length; start += hop) {
    const block = ifft(multiplyBy(fft(long.subarray(start, start + hop), size), kernel))
    const count = Math.min(size, result.length - start)
    for (let n = 0; n < count; n++) result[start + n] += block[n]
  }
  return result
}

/** The responses of `first` followed by `second`. The ears hear `convolvePaths(plant, filters)`. */
export function convolvePaths<Kind extends PathKind>(second: PathSet<Kind>, first: FilterSet): PathSet<Kind> {
  const sampleRateHz = commonRate('Filters and plant', [first, second])
  const length = lengthOf(first) + lengthOf(second) - 1
  const size = nextPowerOfTwo(Math.max(4, length))
  const spectra = cascade(spectraOf(second, size), spectraOf(first, size))
  return cropPaths(pathsOf(second.kind, spectra, sampleRateHz), 0, length)
}
