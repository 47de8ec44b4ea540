import { peakOf } from '../signal/audio'
import { pairFilters, perPath } from '../signal/pair'
import type { PathSet } from '../signal/paths'
import { blocks, type Matrix, product, timesTransposed, transpose, zeros } from './matrix'

/** x(n+1) = a·x(n) + b·u(n), y(n) = c·x(n) + d·u(n). Index 0 is left and 1 is right. */
export interface StateSpace {
  readonly a: Matrix
  readonly b: Matrix
  readonly c: Matrix
  readonly d: Matrix
}

/** One product with a power of `a` gives this many samples, and seven squarings make that power. */
const STRIDE_SAMPLES = 128
/** A response that rings for longer, 11 s at 48 kHz, counts as unstable. */
const LONGEST_SAMPLES = 2 ** 19
/** The response ends when the state has fallen to this share of its peak. */
const DIED_AWAY = 1e-9

/** The response of a system with two inputs and two outputs until it has died away, or null if it does not. */
export function impulseResponse({ a, b, c, d }: StateSpace, sampleRateHz: number): PathSet | null {
  // c, c·a, …, c·a¹²⁷ give 128 samples from one state, and a¹²⁸ then leaps to the next.
  let outputs = c
  let leap = a
  while (outputs.rows < 2 * STRIDE_SAMPLES) {
    outputs = blocks([[outputs], [product(outputs, leap)]])
    leap = product(leap, leap)
  }
  const strides: Matrix[] = []
  let states = transpose(b)
  for (let peak = 0; !(peakOf(states.data) <= DIED_AWAY * peak); states = timesTransposed(states, leap)) {
    peak = Math.max(peak, peakOf(states.data))
    if (!(peak < 1e100) || strides.length * STRIDE_SAMPLES >= LONGEST_SAMPLES) return null
    strides.push(timesTransposed(states, outputs))
  }
  const paths = perPath((_, index) => {
    const [source, destination] = [index >> 1, index & 1]
    const samples = new Float64Array(1 + strides.length * STRIDE_SAMPLES)
    samples[0] = d.data[2 * destination + source]
    strides.forEach(({ data }, stride) => {
      for (let n = 0; n < STRIDE_SAMPLES; n++)
        samples[1 + stride * STRIDE_SAMPLES + n] = data[2 * (source * STRIDE_SAMPLES + n) + destination]
    })
    return samples
  })
  return pairFilters(sampleRateHz, paths)
}

export function gainSystem(d: Matrix): StateSpace {
  return { a: zeros(0, 0), b: zeros(0, d.columns), c: zeros(d.rows, 0), d }
}

/** A signal passes `first`, then `second`. */
export function series(first: StateSpace, second: StateSpace): StateSpace {
  return {
    a: blocks([
      [first.a, 0],
      [product(second.b, first.c), second.a],
    ]),
    b: blocks([[first.b], [product(second.b, first.d)]]),
    c: blocks([[product(second.d, first.c), second.c]]),
    d: product(second.d, first.d),
  }
}
