import { emptySpectrum, fft, fftSizeOf, ifft } from '../../signal/fft'
import { applied, type Gram } from './gram'
import type { Vector } from './loudspeaker-vectors'

/** An input's filters in time, one for each loudspeaker. */
export type Taps = readonly Float64Array[]

/** The normal equations of min Σ_f cᴴAc − 2·Re(cᴴb) over filters c of finite length: a block-Toeplitz system. */
export interface ToeplitzSystem {
  /** A */
  readonly gram: Gram
  /** Multiplies by a matrix that is close to A⁻¹. */
  readonly precondition: (vector: Vector) => Vector
  /** One value per tap. Corrections are faded by it, so a solution that stops early keeps soft ends. */
  readonly taper: Float64Array
}

export interface Stop {
  readonly iterations: number
  /** The size of the next correction relative to the solution, both weighted by A. */
  readonly tolerance: number
}

/** Preconditioned conjugate gradients from `start`. Every product goes through the FFT: O(n log n) a step. */
export function solveToeplitz(system: ToeplitzSystem, rightSide: Vector, start: Taps, stop: Stop): Taps {
  const { gram, precondition, taper } = system
  const size = fftSizeOf(rightSide[0])
  // The steps work in place, because fresh memory costs as much as the arithmetic on it.
  const spectra = start.map(() => emptySpectrum(size))
  const solution = start.map((entry) => entry.slice())
  const [wanted, residual, direction, correction, image] = [0, 1, 2, 3, 4].map(() =>
    start.map(() => new Float64Array(taper.length)),
  )
  const inFrequency = (taps: Taps): Vector => taps.map((entry, speaker) => fft(entry, size, spectra[speaker]))
  const inTime = (vector: Vector, target: Taps): Taps =>
    vector.map((entry, speaker) => ifft(entry, target[speaker]))
  const timesGram = (taps: Taps): Taps => inTime(applied(gram, inFrequency(taps)), image)

  combine(residual, inTime(rightSide, wanted), -1, timesGram(start))
  let previous = Infinity
  for (let step = 0; step < stop.iterations; step++) {
    fade(correction, residual, taper)
    fade(correction, inTime(precondition(inFrequency(correction)), correction), taper)
    const error = dot(residual, correction)
    if (error <= stop.tolerance ** 2 * dot(solution, wanted)) break
    combine(direction, correction, error / previous, direction)
    const distance = error / dot(direction, timesGram(direction))
    combine(solution, solution, distance, direction)
    combine(residual, residual, -distance, image)
    previous = error
  }
  return solution
}

/** target = a + gain·b */
function combine(target: Taps, a: Taps, gain: number, b: Taps): void {
  for (let speaker = 0; speaker < target.length; speaker++) {
    const [result, first, second] = [target[speaker], a[speaker], b[speaker]]
    for (let n = 0; n < result.length; n++) result[n] = first[n] + gain * second[n]
  }
}

/** target = taps·taper */
function fade(target: Taps, taps: Taps, taper: Float64Array): void {
  for (let speaker = 0; speaker < target.length; speaker++) {
    const [result, source] = [target[speaker], taps[speaker]]
    for (let n = 0; n < result.length; n++) result[n] = source[n] * taper[n]
  }
}

function dot(a: Taps, b: Taps): number {
  let sum = 0
  for (let speaker = 0; speaker < a.length; speaker++) {
    const [first, second] = [a[speaker], b[speaker]]
    for (let n = 0; n < first.length; n++) sum += first[n] * second[n]
  }
  return sum
}
