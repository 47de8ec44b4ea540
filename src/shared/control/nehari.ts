import { fft, fftSizeOf, ifft } from '../signal/fft'
import { PATH_NAMES, perPath } from '../signal/pair'
import { pairCascade, type PairSpectra } from '../signal/pair-spectra'
import { fromRows, type Matrix, matrixOf, product, scaled, sum, timesTransposed } from './matrix'
import { adjoint, inverse } from './spectral-algebra'

// A causal 2 × 2 response is held as a matrix with one row per source: its response at the left
// destination, then at the right one, each of half the transform's size.

/** The norm only ranks the search’s trials, so a few thousandths of a decibel are close enough. */
const POWER_TOLERANCE = 3e-4
/** This cap bounds the time of a trial whose largest singular values lie close together. */
const MOST_POWER_STEPS = 12
/** A residual 60 dB down lies well below any crosstalk that the search scores. */
const SOLVER_TOLERANCE = 1e-6
/** This cap bounds the time of a trial whose γ lies very near the lowest. */
const MOST_SOLVER_STEPS = 40

function toSpectra({ columns, data }: Matrix): PairSpectra {
  return perPath((_, index) =>
    fft(data.subarray((index * columns) / 2, ((index + 1) * columns) / 2), columns),
  )
}

function causalPart(spectra: PairSpectra): Matrix {
  const size = fftSizeOf(spectra.LL)
  const data = new Float64Array(2 * size)
  PATH_NAMES.forEach((name, index) => data.set(ifft(spectra[name]).subarray(0, size / 2), (index * size) / 2))
  return { rows: 2, columns: size, data }
}

function anticausalPart(spectra: PairSpectra): PairSpectra {
  const size = fftSizeOf(spectra.LL)
  return perPath((name) => fft(ifft(spectra[name]).fill(0, 0, size / 2), size))
}

export function impulses(size: number): Matrix {
  return matrixOf(2, size, (source, j) => Number(j === (source * size) / 2))
}

/** ΓᴴΓ, where the Hankel operator Γ multiplies by `symbol` and keeps what comes before time 0. */
function hankelSquared(symbol: PairSpectra): (x: Matrix) => Matrix {
  // The symbol's causal part adds nothing, but on a grid it would wrap round into negative time.
  const forth = anticausalPart(symbol)
  const back = adjoint(forth)
  return (x) => causalPart(pairCascade(back, anticausalPart(pairCascade(forth, toSpectra(x)))))
}

function orthonormal(x: Matrix): Matrix {
  const [a, b, , d] = timesTransposed(x, x).data
  const rest = Math.sqrt(Math.abs(d - (b * b) / a))
  return product(
    fromRows([
      [1 / Math.sqrt(a), 0],
      [-b / a / rest, 1 / rest],
    ]),
    x,
  )
}

/**
 * ‖Γ‖², by Nehari's theorem the squared distance from `symbol` to the nearest causal response. A block power
 * iteration from `start` finds it, and `vectors` are a good start for a similar symbol.
 */
export function squaredHankelNorm(symbol: PairSpectra, start: Matrix): { value: number; vectors: Matrix } {
  const apply = hankelSquared(symbol)
  let [value, vectors] = [0, start]
  for (let step = 0, gained = Infinity; step < MOST_POWER_STEPS && gained > POWER_TOLERANCE * value; step++) {
    const image = apply(vectors)
    const [a, b, , d] = timesTransposed(vectors, image).data
    gained = (a + d) / 2 + Math.hypot((a - d) / 2, b) - value
    value += gained
    // The shift keeps the two vectors apart when Γ has a rank below two.
    vectors = orthonormal(sum(image, vectors, 1e-4 * value + 1e-12))
  }
  return { value, vectors }
}

/**
 * For ‖Γ‖ < 1, the central one of the causal responses that lie within 1 of `symbol` K: [K·q]₊·q⁻¹ with
 * (I − ΓᴴΓ)q = δ (Adamjan, Arov and Krein), solved by conjugate gradients.
 */
export function centralApproximation(symbol: PairSpectra): PairSpectra {
  const apply = hankelSquared(symbol)
  const dot = (a: Matrix, b: Matrix): number =>
    a.data.reduce((total, value, i) => total + value * b.data[i], 0)
  let residual = impulses(fftSizeOf(symbol.LL))
  let [q, direction, energy] = [scaled(residual, 0), residual, dot(residual, residual)]
  for (let step = 0; step < MOST_SOLVER_STEPS && energy > SOLVER_TOLERANCE; step++) {
    const image = sum(direction, apply(direction), -1)
    const [length, before] = [energy / dot(direction, image), energy]
    q = sum(q, direction, length)
    residual = sum(residual, image, -length)
    energy = dot(residual, residual)
    direction = sum(residual, direction, energy / before)
  }
  const denominator = toSpectra(q)
  return pairCascade(toSpectra(causalPart(pairCascade(symbol, denominator))), inverse(denominator))
}
