import { emptySpectrum, fft, fftSizeOf, ifft } from '../../signal/fft'
import { product } from './bin-algebra'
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
  // Spectra are needed only until the next transform, so all of them share this memory.
  const spectra = start.map(() => emptySpectrum(size))
  const inFrequency = (taps: Taps): Vector => taps.map((entry, speaker) => fft(entry, size, spectra[speaker]))
  const inTime = (vector: Vector): Taps => vector.map((entry) => ifft(entry, new Float64Array(taper.length)))
  const timesGram = (taps: Taps): Taps => inTime(applied(gram, inFrequency(taps)))
  const tapered = (taps: Taps): Taps => taps.map((entry) => product(entry, taper))

  const wanted = inTime(rightSide)
  let solution = start
  let residual = plus(wanted, -1, timesGram(start))
  let direction = start
  let previous = Infinity
  for (let step = 0; step < stop.iterations; step++) {
    const correction = tapered(inTime(precondition(inFrequency(tapered(residual)))))
    const error = dot(residual, correction)
    if (error <= stop.tolerance ** 2 * dot(solution, wanted)) break
    direction = plus(correction, error / previous, direction)
    const image = timesGram(direction)
    const distance = error / dot(direction, image)
    solution = plus(solution, distance, direction)
    residual = plus(residual, -distance, image)
    previous = error
  }
  return solution
}

function plus(a: Taps, gain: number, b: Taps): Taps {
  return a.map((entry, speaker) => {
    const sum = entry.slice()
    const added = b[speaker]
    for (let n = 0; n < sum.length; n++) sum[n] += gain * added[n]
    return sum
  })
}

function dot(a: Taps, b: Taps): number {
  let sum = 0
  a.forEach((entry, speaker) => {
    const other = b[speaker]
    let part = 0
    for (let n = 0; n < entry.length; n++) part += entry[n] * other[n]
    sum += part
  })
  return sum
}
