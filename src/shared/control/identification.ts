import { CholeskyDecomposition, EigenvalueDecomposition, Matrix as LibraryMatrix } from 'ml-matrix'
import { energyOf, excerpt } from '../signal/audio'
import { nextPowerOfTwo } from '../signal/fft'
import { pairPlant, perPath } from '../signal/pair'
import { lengthOf, type PathSet } from '../signal/paths'
import { sumOf } from '../signal/statistics'
import {
  blocks,
  fromRows,
  type Matrix,
  matrixOf,
  part,
  product,
  sum,
  timesTransposed,
  toRows,
  transpose,
  zeros,
} from './matrix'
import type { StateSpace } from './state-space'

interface Model {
  readonly system: StateSpace
  /** The model's impulse response, as far as it was fitted. */
  readonly response: PathSet
  /** The energy of what the model misses. */
  readonly errorEnergy: number
}

export interface Identification extends Model {
  /** The largest comes first. */
  readonly hankelSingularValues: Float64Array
  /** How many of them the model keeps. */
  readonly hankelOrder: number
}

// A loudspeaker is weak in the bass and the two ears hear nearly the same there, so a model with a small error
// overall can be wholly wrong where cancellation depends on it most. A few slow states and a weighted fit mend that.
const BASS_STATES = 16
/** The slow states resolve best near their pole, which lies where small loudspeakers roll off. */
const BASS_POLE_HZ = 180
/** The bass states have died away by then. */
const FITTED_S = 0.04
/** The fit counts an error 6 dB more for each octave below 1 kHz, as the difference between the ears shrinks. */
const BASS_SHELF = { zeroHz: 1000, poleHz: 20 }
/** An error of this share of the allowed one needs no bass states. */
const NEGLIGIBLE = 1e-6
/** This regularisation keeps the fit solvable where the bass states repeat what the others hold. */
const REGULARISATION = 1e-11

export function pathsEnergy(set: PathSet): number {
  return sumOf(set.paths.flat().map(energyOf))
}

/**
 * The model with the fewest states, up to `mostStates`, whose error has at most `allowedEnergy`. a and b come from
 * the leading right singular vectors of the block Hankel matrix (Kung's method). They compress a shift register,
 * so the model is always stable.
 */
export function identify(set: PathSet, allowedEnergy: number, mostStates: number): Identification {
  const { values, vectors } = hankelDecomposition(set)
  const modelWith = (order: number): Model => {
    const missed = energyOf(values.subarray(order))
    return modelOf(set, vectors, order, missed > NEGLIGIBLE * allowedEnergy ? BASS_STATES : 0)
  }
  let enough = Math.min(mostStates - BASS_STATES, vectors.rows)
  let best = modelWith(enough)
  for (let tooFew = -1; best.errorEnergy <= allowedEnergy && enough > tooFew + 1;) {
    const order = (tooFew + enough) >> 1
    const model = modelWith(order)
    if (model.errorEnergy <= allowedEnergy) [best, enough] = [model, order]
    else tooFew = order
  }
  return { ...best, hankelSingularValues: values, hankelOrder: enough }
}

/** Singular values and right singular vectors (as rows) of the Hankel matrix H, from the eigenvectors of HᵀH. */
function hankelDecomposition(set: PathSet): { values: Float64Array; vectors: Matrix } {
  const size = 2 * (lengthOf(set) - 1)
  const taps = matrixOf(2, size, (ear, j) => set.paths[j & 1][ear][1 + (j >> 1)])
  if (size === 0) return { values: new Float64Array(0), vectors: zeros(0, 0) }
  // Each block row of H is the one above, shifted, so every entry of HᵀH adds one term to a later one.
  const gram = product(transpose(taps), taps)
  for (let i = size - 3; i >= 0; i--)
    for (let j = 0; j < size - 2; j++) gram.data[i * size + j] += gram.data[(i + 2) * size + j + 2]
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(toRows(gram), {
    assumeSymmetric: true,
  })
  return {
    values: Float64Array.from(realEigenvalues, (value) => Math.sqrt(Math.max(0, value))).reverse(),
    vectors: matrixOf(size, size, (i, j) => eigenvectorMatrix.get(j, size - 1 - i)),
  }
}

function modelOf(set: PathSet, vectors: Matrix, order: number, bassOrder: number): Model {
  const overlap = Math.max(0, vectors.columns - 2)
  const bass = laguerreChains(bassOrder, set.sampleRateHz)
  const a = blocks([
    [timesTransposed(part(vectors, 0, order, 2, overlap), part(vectors, 0, order, 0, overlap)), 0],
    [0, bass.a],
  ])
  const b = blocks([[part(vectors, 0, order, 0, 2)], [bass.b]])
  const states = a.rows
  const length = nextPowerOfTwo(Math.max(3 * lengthOf(set), FITTED_S * set.sampleRateHz))
  // Row i is the response of [x, u]ᵢ to the left loudspeaker, then to the right one.
  const basis = zeros(states + 2, 2 * length)
  basis.data[2 * length * states] = basis.data[2 * length * (states + 1) + length] = 1
  for (let n = 1, x = transpose(b); n < length; n++, x = timesTransposed(x, a)) {
    for (let i = 0; i < states; i++) {
      basis.data[2 * length * i + n] = x.data[i]
      basis.data[2 * length * i + length + n] = x.data[states + i]
    }
  }
  const measured = matrixOf(2, 2 * length, (ear, j) => set.paths[j < length ? 0 : 1][ear][j % length] ?? 0)
  const outputs = fit(bassWeighted(basis, set.sampleRateHz), bassWeighted(measured, set.sampleRateHz))
  const modelled = product(outputs, basis)
  return {
    system: { a, b, c: part(outputs, 0, 2, 0, states), d: part(outputs, 0, 2, states, 2) },
    response: pairPlant(
      set.sampleRateHz,
      perPath((_, index) => excerpt(modelled.data, (2 * (index & 1) + (index >> 1)) * length, length)),
    ),
    errorEnergy: energyOf(sum(modelled, measured, -1).data),
  }
}

/** Passes each half of each row through a first-order low shelf. */
function bassWeighted(responses: Matrix, sampleRateHz: number): Matrix {
  const [zero, pole] = [BASS_SHELF.zeroHz, BASS_SHELF.poleHz].map((hz) =>
    Math.exp((-2 * Math.PI * hz) / sampleRateHz),
  )
  const data = responses.data.slice()
  const length = responses.columns / 2
  for (let n = 0; n < data.length; n++)
    if (n % length > 0) data[n] += pole * data[n - 1] - zero * responses.data[n - 1]
  return { ...responses, data }
}

/** The x that minimises ‖x·basis − target‖. */
function fit(basis: Matrix, target: Matrix): Matrix {
  const gram = timesTransposed(basis, basis, true)
  const regularisation = matrixOf(gram.rows, gram.rows, (i, j) =>
    i === j ? REGULARISATION * (1 + gram.data[i * gram.rows + i]) : 0,
  )
  const normal = new CholeskyDecomposition(toRows(sum(gram, regularisation)))
  return transpose(
    fromRows(normal.solve(new LibraryMatrix(toRows(timesTransposed(basis, target)))).to2DArray()),
  )
}

/** An orthonormal Laguerre chain for each loudspeaker. */
function laguerreChains(count: number, sampleRateHz: number): Pick<StateSpace, 'a' | 'b'> {
  const pole = Math.exp((-2 * Math.PI * BASS_POLE_HZ) / sampleRateHz)
  const rest = 1 - pole * pole
  return {
    a: matrixOf(count, count, (i, j) =>
      i === j ? pole : i > j && (i - j) % 2 === 0 ? rest * (-pole) ** ((i - j) / 2 - 1) : 0,
    ),
    b: matrixOf(count, 2, (i, j) => (i % 2 === j ? Math.sqrt(rest) * (-pole) ** (i >> 1) : 0)),
  }
}
