import { emptySpectrum, fftSizeOf } from '../../signal/fft'
import type { PairSpectra } from '../../signal/pair-spectra'
import { sum } from './bin-algebra'
import { type Pair, pathsToEar, perSide } from './pairs'

/** A Hermitian matrix [[left, re + j·im], [re − j·im, right]] per bin, such as HᴴH + βI. */
export interface Gram {
  readonly left: Float64Array
  readonly right: Float64Array
  readonly re: Float64Array
  readonly im: Float64Array
}

export function emptyGram(size: number): Gram {
  const [left, right, re, im] = [0, 1, 2, 3].map(() => new Float64Array(size / 2 + 1))
  return { left, right, re, im }
}

/** HᴴH */
export function plantGram(plant: PairSpectra): Gram {
  return addOuter(addOuter(emptyGram(fftSizeOf(plant.LL)), pathsToEar(plant, 0), 1), pathsToEar(plant, 1), 1)
}

/** Adds weight·hᴴh in place, and returns the sum. */
export function addOuter(gram: Gram, [a, b]: Pair, weight: Float64Array | number): Gram {
  for (let k = 0; k < gram.re.length; k++) {
    const w = typeof weight === 'number' ? weight : weight[k]
    gram.left[k] += w * (a.re[k] * a.re[k] + a.im[k] * a.im[k])
    gram.right[k] += w * (b.re[k] * b.re[k] + b.im[k] * b.im[k])
    gram.re[k] += w * (a.re[k] * b.re[k] + a.im[k] * b.im[k])
    gram.im[k] += w * (a.re[k] * b.im[k] - a.im[k] * b.re[k])
  }
  return gram
}

export function inverted({ left, right, re, im }: Gram): Gram {
  const inverse = emptyGram(2 * (re.length - 1))
  for (let k = 0; k < re.length; k++) {
    const scale = 1 / (left[k] * right[k] - re[k] * re[k] - im[k] * im[k])
    inverse.left[k] = right[k] * scale
    inverse.right[k] = left[k] * scale
    inverse.re[k] = -re[k] * scale
    inverse.im[k] = -im[k] * scale
  }
  return inverse
}

export function applied({ left, right, re, im }: Gram, [a, b]: Pair): Pair {
  const [x, y] = perSide(() => emptySpectrum(2 * (re.length - 1)))
  for (let k = 0; k < re.length; k++) {
    x.re[k] = left[k] * a.re[k] + re[k] * b.re[k] - im[k] * b.im[k]
    x.im[k] = left[k] * a.im[k] + re[k] * b.im[k] + im[k] * b.re[k]
    y.re[k] = right[k] * b.re[k] + re[k] * a.re[k] + im[k] * a.im[k]
    y.im[k] = right[k] * b.im[k] + re[k] * a.im[k] - im[k] * a.re[k]
  }
  return [x, y]
}

/** gram + β(f)·I */
export function withRegularisation(gram: Gram, regularisation: Float64Array): Gram {
  return { ...gram, left: sum(gram.left, regularisation), right: sum(gram.right, regularisation) }
}

/** Adds weight·term in place, and returns the sum. */
export function addGram(gram: Gram, term: Gram, weight: Float64Array): Gram {
  for (let k = 0; k < weight.length; k++) {
    gram.left[k] += weight[k] * term.left[k]
    gram.right[k] += weight[k] * term.right[k]
    gram.re[k] += weight[k] * term.re[k]
    gram.im[k] += weight[k] * term.im[k]
  }
  return gram
}
