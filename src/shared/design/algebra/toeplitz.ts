import { fft, ifft } from '../../signal/fft'
import { product } from './bin-algebra'
import { applied, type Gram } from './gram'
import { type Pair, perSide } from './pairs'

/** An input's two filters in time. */
export type Taps = readonly [Float64Array, Float64Array]

/** The normal equations of min Σ_f cᴴAc − 2·Re(cᴴb) over filters c of finite length: a block-Toeplitz system. */
export interface ToeplitzSystem {
  /** A */
  readonly gram: Gram
  /** Close to A⁻¹. */
  readonly preconditioner: Gram
  /** One value per tap. Corrections are faded by it, so a solution that stops early keeps soft ends. */
  readonly taper: Float64Array
}

export interface Stop {
  readonly iterations: number
  /** The size of the next correction relative to the solution, both weighted by A. */
  readonly tolerance: number
}

/** Preconditioned conjugate gradients from `start`. Every product goes through the FFT: O(n log n) a step. */
export function solveToeplitz(system: ToeplitzSystem, rightSide: Pair, start: Taps, stop: Stop): Taps {
  const { gram, preconditioner, taper } = system
  const size = 2 * (gram.re.length - 1)
  const inTime = (pair: Pair): Taps => perSide((side) => ifft(pair[side]).subarray(0, taper.length))
  const times = (matrix: Gram, taps: Taps): Taps =>
    inTime(
      applied(
        matrix,
        perSide((side) => fft(taps[side], size)),
      ),
    )
  const tapered = (taps: Taps): Taps => perSide((side) => product(taps[side], taper))

  const wanted = inTime(rightSide)
  let solution = start
  let residual = plus(wanted, -1, times(gram, start))
  let direction = start
  let previous = Infinity
  for (let step = 0; step < stop.iterations; step++) {
    const correction = tapered(times(preconditioner, tapered(residual)))
    const error = dot(residual, correction)
    if (error <= stop.tolerance ** 2 * dot(solution, wanted)) break
    direction = plus(correction, error / previous, direction)
    const image = times(gram, direction)
    const distance = error / dot(direction, image)
    solution = plus(solution, distance, direction)
    residual = plus(residual, -distance, image)
    previous = error
  }
  return solution
}

function plus(a: Taps, gain: number, b: Taps): Taps {
  return perSide((side) => {
    const [sum, added] = [a[side].slice(), b[side]]
    for (let n = 0; n < sum.length; n++) sum[n] += gain * added[n]
    return sum
  })
}

function dot([a, b]: Taps, [c, d]: Taps): number {
  let sum = 0
  for (let n = 0; n < a.length; n++) sum += a[n] * c[n] + b[n] * d[n]
  return sum
}
