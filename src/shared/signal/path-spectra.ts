import { emptySpectrum, fft, fftSizeOf, ifft, type Spectrum } from './fft'
import {
  mapMatrix,
  type PathKind,
  type PathMatrix,
  pathMatrix,
  type PathSet,
  requireSameLoudspeakers,
} from './paths'
import { addProduct, multiply, powerAt } from './spectrum'

export type PathSpectra = PathMatrix<Spectrum>

export function spectraOf(set: PathSet, size: number): PathSpectra {
  return mapMatrix(set.paths, (samples) => fft(samples, size))
}

export function pathsOf<Kind extends PathKind>(
  kind: Kind,
  spectra: PathSpectra,
  sampleRateHz: number,
): PathSet<Kind> {
  return { kind, sampleRateHz, paths: mapMatrix(spectra, ifft) }
}

/** The matrix product: a signal passes `first`, then `second`. The ears hear `cascade(H, C)`. */
export function cascade(second: PathSpectra, first: PathSpectra): PathSpectra {
  requireSameLoudspeakers(first, second)
  return pathMatrix(first.length, second[0].length, (source, destination) =>
    first[source].reduce(
      (sum, path, via) => addProduct(sum, path, second[via][destination]),
      emptySpectrum(fftSizeOf(first[0][0])),
    ),
  )
}

/** The determinant of two rows of two spectra. */
export function minor([a, b]: readonly Spectrum[], [c, d]: readonly Spectrum[]): Spectrum {
  const product = multiply(b, c)
  for (let k = 0; k < product.re.length; k++) {
    product.re[k] = -product.re[k]
    product.im[k] = -product.im[k]
  }
  return addProduct(product, a, d)
}

/**
 * A plant or a filter set has two singular values at each bin. The sum of their squares is that of all paths, and
 * the product of their squares is the sum of the squared 2×2 minors (the Cauchy–Binet formula).
 */
export function singularValues(matrix: PathSpectra): { largest: Float64Array; smallest: Float64Array } {
  const rows = matrix[0].length === 2 ? matrix : matrix[0].map((path, index) => [path, matrix[1][index]])
  const largest = new Float64Array(rows[0][0].re.length)
  const smallest = new Float64Array(largest.length)
  const addPower = (sum: Float64Array, spectrum: Spectrum): void => {
    for (let k = 0; k < sum.length; k++) sum[k] += powerAt(spectrum, k)
  }
  rows.forEach((row, index) => {
    for (const path of row) addPower(largest, path)
    for (const other of rows.slice(index + 1)) addPower(smallest, minor(row, other))
  })
  for (let k = 0; k < largest.length; k++) {
    const [sum, product] = [largest[k], smallest[k]]
    largest[k] = Math.sqrt((sum + Math.sqrt(Math.max(0, sum * sum - 4 * product))) / 2)
    smallest[k] = largest[k] > 0 ? Math.sqrt(product) / largest[k] : 0
  }
  return { largest, smallest }
}
