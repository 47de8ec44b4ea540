// Every loop here runs over the bins of one matrix entry, so two loudspeakers cost no more than code for 2×2 would.
import { emptySpectrum, fftSizeOf, type Spectrum } from '../../signal/fft'
import { scaled, sum, times } from './bin-algebra'
import type { Vector } from './loudspeaker-vectors'

/** A Hermitian matrix over the loudspeakers at each bin, such as hᴴh. For filters c, cᴴ·gram·c is a power. */
export interface Gram {
  readonly diagonal: readonly Float64Array[]
  /** `below[row]` holds the entries to the left of the diagonal. */
  readonly below: readonly (readonly Spectrum[])[]
}

/** One weight for all bins, or one for each. */
type Weight = number | Float64Array

export function emptyGram(loudspeakers: number, size: number): Gram {
  const diagonal = Array.from({ length: loudspeakers }, () => new Float64Array(size / 2 + 1))
  return { diagonal, below: diagonal.map((_, row) => Array.from({ length: row }, () => emptySpectrum(size))) }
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
  partsOf(gram).forEach((part, index) => {
    const values = added[index]
    for (let k = 0; k < part.length; k++) part[k] += weights[k] * values[k]
  })
  return gram
}

/** Applies one linear change, such as smoothing, to the real and the imaginary part of every entry. */
export function mapGram({ diagonal, below }: Gram, change: (part: Float64Array) => Float64Array): Gram {
  return {
    diagonal: diagonal.map((part) => change(part)),
    below: below.map((row) => row.map(({ re, im }) => ({ re: change(re), im: change(im) }))),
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

/** Factors a positive definite matrix as L·D·Lᴴ, and returns the function from b to gram⁻¹·b. */
export function solverFor(gram: Gram): (rightSide: Vector) => Vector {
  const { diagonal, below } = mapGram(gram, (part) => part.slice())
  const lower = below.map((): Spectrum[] => [])
  diagonal.forEach((pivot, step) => {
    for (let k = 0; k < pivot.length; k++) pivot[k] = 1 / pivot[k]
    const weights = times(pivot, -1)
    for (let row = step + 1; row < diagonal.length; row++) {
      const entry = below[row][step]
      addPower(diagonal[row], entry, weights)
      for (let column = step + 1; column < row; column++) {
        addCrossPower(below[row][column], below[column][step], entry, weights)
      }
      lower[row][step] = scaled(entry, pivot)
    }
  })
  return (rightSide) => {
    const result = rightSide.map(({ re, im }) => ({ re: re.slice(), im: im.slice() }))
    lower.forEach((entries, row) =>
      entries.forEach((entry, column) => addTerm(result[row], entry, result[column], -1, 1)),
    )
    result.forEach(({ re, im }, row) => {
      const inverse = diagonal[row]
      for (let k = 0; k < re.length; k++) {
        re[k] *= inverse[k]
        im[k] *= inverse[k]
      }
    })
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

/** total += weights·|a|² */
function addPower(total: Float64Array, { re, im }: Spectrum, weights: Float64Array): void {
  for (let k = 0; k < total.length; k++) total[k] += weights[k] * (re[k] * re[k] + im[k] * im[k])
}

/** total += weights·a*·b */
function addCrossPower({ re, im }: Spectrum, a: Spectrum, b: Spectrum, weights: Float64Array): void {
  for (let k = 0; k < re.length; k++) {
    re[k] += weights[k] * (a.re[k] * b.re[k] + a.im[k] * b.im[k])
    im[k] += weights[k] * (a.re[k] * b.im[k] - a.im[k] * b.re[k])
  }
}

/** total += sign·a·b, where a is conjugated if `imaginarySign` is −1. */
function addTerm({ re, im }: Spectrum, a: Spectrum, b: Spectrum, sign: number, imaginarySign: number): void {
  for (let k = 0; k < re.length; k++) {
    const aRe = sign * a.re[k]
    const aIm = sign * imaginarySign * a.im[k]
    re[k] += aRe * b.re[k] - aIm * b.im[k]
    im[k] += aRe * b.im[k] + aIm * b.re[k]
  }
}
