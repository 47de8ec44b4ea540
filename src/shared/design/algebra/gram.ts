// Every loop here runs over the bins of one matrix entry, so two loudspeakers cost no more than code for 2×2 would.
import { emptySpectrum, fftSizeOf, type Spectrum } from '../../signal/fft'
import { mapMatrix } from '../../signal/paths'
import { scaled, sum, times } from '../../signal/spectrum'
import type { Vector } from './loudspeaker-vectors'

/** A Hermitian matrix over the loudspeakers at each bin, such as hᴴh. For filters c, cᴴ·gram·c is a power. */
export interface Gram {
  readonly diagonal: readonly Float64Array[]
  /** `below[row]` holds the entries to the left of the diagonal. They may end before it does, and are 0 from there on. */
  readonly below: readonly (readonly Spectrum[])[]
}

/** One weight for all bins, or one for each. */
type Weight = number | Float64Array

/** The loudspeakers are coupled in the first `coupledBins` only. */
export function emptyGram(loudspeakers: number, size: number, coupledBins = size / 2 + 1): Gram {
  const diagonal = Array.from({ length: loudspeakers }, () => new Float64Array(size / 2 + 1))
  const entry = (): Spectrum => emptySpectrum(2 * (coupledBins - 1))
  return { diagonal, below: diagonal.map((_, row) => Array.from({ length: row }, entry)) }
}

/** weight·hᴴh, where h holds the paths to one ear. */
export function gramOf(paths: Vector, weight: Weight = 1): Gram {
  return addOuter(emptyGram(paths.length, fftSizeOf(paths[0])), paths, weight)
}

/** Adds weight·hᴴh in place, and returns the sum. */
export function addOuter(gram: Gram, paths: Vector, weight: Weight = 1): Gram {
  const weights = perBin(weight, gram)
  paths.forEach((path, row) => {
    addPower(gram.diagonal[row], path, weights)
    gram.below[row].forEach((entry, column) => addCrossPower(entry, path, paths[column], weights))
  })
  return gram
}

/** Adds weight·term in place, and returns the sum. */
export function addGram(gram: Gram, term: Gram, weight: Weight = 1): Gram {
  const weights = perBin(weight, gram)
  const added = partsOf(term)
  partsOf(gram).forEach((part, index) => addWeighted(part, added[index], weights))
  return gram
}

/** Applies one linear change, such as smoothing, to the real and the imaginary part of every entry. */
export function mapGram(
  { diagonal, below }: Gram,
  change: (part: Float64Array, row: number, column: number) => Float64Array,
): Gram {
  return {
    diagonal: diagonal.map((part, row) => change(part, row, row)),
    below: mapMatrix(below, ({ re, im }, ...at) => ({ re: change(re, ...at), im: change(im, ...at) })),
  }
}

/** Adds each loudspeaker's regularisation to the diagonal. */
export function withRegularisation(gram: Gram, regularisation: readonly Float64Array[]): Gram {
  return { ...gram, diagonal: gram.diagonal.map((entry, speaker) => sum(entry, regularisation[speaker])) }
}

/** gram·vector */
export function applied({ diagonal, below }: Gram, vector: Vector): Vector {
  const result = vector.map((entry, row) => scaled(entry, diagonal[row]))
  below.forEach((entries, row) =>
    entries.forEach((entry, column) => {
      addTerm(result[row], entry, vector[column], 1, 1)
      addTerm(result[column], entry, vector[row], 1, -1)
    }),
  )
  return result
}

/** cᴴ·gram·c at each bin. */
export function powerThrough(gram: Gram, filters: Vector): Float64Array {
  const power = new Float64Array(gram.diagonal[0].length)
  applied(gram, filters).forEach(({ re, im }, speaker) => {
    const filter = filters[speaker]
    for (let k = 0; k < power.length; k++) power[k] += filter.re[k] * re[k] + filter.im[k] * im[k]
  })
  return power
}

/** Factors a positive definite matrix as L·D·Lᴴ, and returns the function from b to gram⁻¹·b. */
export function solverFor(gram: Gram): (rightSide: Vector) => Vector {
  // The diagonal becomes 1/D in place, and the entries below it L.
  const { diagonal, below: lower } = mapGram(gram, (part) => part.slice())
  diagonal.forEach((pivot, step) => {
    for (let k = 0; k < pivot.length; k++) pivot[k] = 1 / pivot[k]
    const weights = times(pivot, -1)
    // From the last row up, the rows above still hold their entries before scaling.
    for (let row = diagonal.length - 1; row > step; row--) {
      const entry = lower[row][step]
      addPower(diagonal[row], entry, weights)
      for (let column = step + 1; column < row; column++) {
        addCrossPower(lower[row][column], lower[column][step], entry, weights)
      }
      scaleInPlace(entry, pivot)
    }
  })
  return (rightSide) => {
    const result = rightSide.map(({ re, im }) => ({ re: re.slice(), im: im.slice() }))
    lower.forEach((entries, row) =>
      entries.forEach((entry, column) => addTerm(result[row], entry, result[column], -1, 1)),
    )
    result.forEach((entry, row) => scaleInPlace(entry, diagonal[row]))
    for (let row = lower.length - 1; row > 0; row--) {
      lower[row].forEach((entry, column) => addTerm(result[column], entry, result[row], -1, -1))
    }
    return result
  }
}

function partsOf({ diagonal, below }: Gram): Float64Array[] {
  return [...diagonal, ...below.flat().flatMap(({ re, im }) => [re, im])]
}

function perBin(weight: Weight, { diagonal }: Gram): Float64Array {
  return typeof weight === 'number' ? new Float64Array(diagonal[0].length).fill(weight) : weight
}

function scaleInPlace({ re, im }: Spectrum, gains: Float64Array): void {
  for (let k = 0; k < re.length; k++) {
    const gain = gains[k]
    re[k] *= gain
    im[k] *= gain
  }
}

/** total += weights·values */
function addWeighted(total: Float64Array, values: Float64Array, weights: Float64Array): void {
  const count = Math.min(total.length, values.length)
  for (let k = 0; k < count; k++) total[k] += weights[k] * values[k]
}

/** total += weights·|a|² */
function addPower(total: Float64Array, { re, im }: Spectrum, weights: Float64Array): void {
  const count = Math.min(total.length, re.length)
  for (let k = 0; k < count; k++) total[k] += weights[k] * (re[k] * re[k] + im[k] * im[k])
}

/** total += weights·a*·b */
function addCrossPower({ re, im }: Spectrum, a: Spectrum, b: Spectrum, weights: Float64Array): void {
  const { re: aRe, im: aIm } = a
  const { re: bRe, im: bIm } = b
  for (let k = 0; k < re.length; k++) {
    const x = weights[k] * aRe[k]
    const y = weights[k] * aIm[k]
    const u = bRe[k]
    const v = bIm[k]
    re[k] += x * u + y * v
    im[k] += x * v - y * u
  }
}

/** total += sign·a·b over the bins of a, which is conjugated if `imaginarySign` is −1. */
function addTerm({ re, im }: Spectrum, a: Spectrum, b: Spectrum, sign: number, imaginarySign: number): void {
  const { re: aRe, im: aIm } = a
  const { re: bRe, im: bIm } = b
  const signOfIm = sign * imaginarySign
  for (let k = 0; k < aRe.length; k++) {
    const x = sign * aRe[k]
    const y = signOfIm * aIm[k]
    const u = bRe[k]
    const v = bIm[k]
    re[k] += x * u - y * v
    im[k] += x * v + y * u
  }
}
