import { fft, ifft, type Spectrum } from './fft'
import { mapMatrix, type PathKind, type PathMatrix, type PathSet, requireSameLoudspeakers } from './paths'
import { addProduct, multiply, powerAt, sumOfProducts } from './spectrum'

export type PathSpectra = PathMatrix<Spectrum>

export function spectraOf(set: PathSet, size: number): PathSpectra {
  return mapMatrix(set.paths, (samples) => fft(samples, size))
}

export function pathsOf<Kind extends PathKind>(
  kind: Kind,
  spectra: PathSpectra,
  sampleRateHz: number,
): PathSet<Kind> {
  return { kind, sampleRateHz, paths: mapMatrix(spectra, (spectrum) => ifft(spectrum)) }
}

/** The matrix product: a signal passes `first`, then `second`. The ears hear `cascade(H, C)`. */
export function cascade(second: PathSpectra, first: PathSpectra): PathSpectra {
  requireSameLoudspeakers(first, second)
  const columns = second[0].map((_, destination) => second.map((row) => row[destination]))
  return first.map((row) => columns.map((column) => sumOfProducts(row, column)))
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

/** A plant or a filter set as one row of two spectra for each loudspeaker. */
function rowsOf(matrix: PathSpectra): PathSpectra {
  return matrix[0].length === 2 ? matrix : matrix[0].map((path, index) => [path, matrix[1][index]])
}

/** The highest gain of a plant or a filter set M at each bin: the root of the larger eigenvalue of the 2×2 matrix MᴴM. */
export function largestGains(matrix: PathSpectra): Float64Array {
  const rows = rowsOf(matrix)
  const [total, difference, crossRe, crossIm] = [0, 1, 2, 3].map(() => new Float64Array(rows[0][0].re.length))
  for (const [{ re: aRe, im: aIm }, { re: bRe, im: bIm }] of rows) {
    for (let k = 0; k < total.length; k++) {
      const x = aRe[k]
      const y = aIm[k]
      const u = bRe[k]
      const v = bIm[k]
      total[k] += x * x + y * y + (u * u + v * v)
      difference[k] += x * x + y * y - (u * u + v * v)
      crossRe[k] += x * u + y * v
      crossIm[k] += x * v - y * u
    }
  }
  for (let k = 0; k < total.length; k++) {
    const cross = crossRe[k] * crossRe[k] + crossIm[k] * crossIm[k]
    const gap = Math.sqrt(difference[k] * difference[k] + 4 * cross)
    total[k] = Math.sqrt((total[k] + gap) / 2)
  }
  return total
}

/**
 * A plant or a filter set has two singular values at each bin. The product of their squares is the sum of the squared
 * 2×2 minors (the Cauchy–Binet formula), which gives the smaller one without cancellation.
 */
export function singularValues(matrix: PathSpectra): { largest: Float64Array; smallest: Float64Array } {
  const rows = rowsOf(matrix)
  const largest = largestGains(matrix)
  const smallest = new Float64Array(largest.length)
  rows.forEach((row, index) => {
    for (const other of rows.slice(index + 1)) {
      const determinant = minor(row, other)
      for (let k = 0; k < smallest.length; k++) smallest[k] += powerAt(determinant, k)
    }
  })
  for (let k = 0; k < largest.length; k++)
    smallest[k] = largest[k] > 0 ? Math.sqrt(smallest[k]) / largest[k] : 0
  return { largest, smallest }
}
