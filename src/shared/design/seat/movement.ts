// The mean of hᴴh over the poses near a take, at one ear.
//
// At an offset δ from the take, with k = 2πf/c, a path is d·exp(−jk·g·δ) + r·m(δ) + noise. The direct sound d moves by its
// gradient g. The rest r comes from every direction, so it keeps m = exp(−k²|δ|²/6) of its amplitude, which is close to
// sin(k|δ|)/(k|δ|), and what it loses returns as noise of its own smoothed power. δ is normal along each direction, so the
// means have closed forms, and being those of a real process they always give a positive definite matrix.
import { SPEED_OF_SOUND_M_PER_S } from '../../geometry'
import { dot, moved, NO_OFFSET, type Offset } from '../../interpolation/pose-space'
import type { Spectrum } from '../../signal/fft'
import { conjugate, multiply, powerAt } from '../../signal/spectrum'
import type { Gram } from '../algebra/gram'
import type { Vector } from '../algebra/loudspeaker-vectors'
import type { Arrival } from './arrivals'
import type { Cell, Spread } from './cells'

/** One take's paths to one ear, at the model's frequencies. */
export interface EarPaths {
  readonly direct: Vector
  readonly rest: Vector
  /** The power of each path's rest, smoothed over frequency. */
  readonly restPowers: readonly Float64Array[]
  readonly arrivals: readonly Arrival[]
}

/** The mean of exp(−β|δ|² + jk·slope·δ) at each k, where β = fading·k²/6. */
function meanTurn(
  frequenciesHz: Float64Array,
  spreads: readonly Spread[],
  slope: Offset,
  fading: number,
): Spectrum {
  const [re, im] = [0, 1].map(() => new Float64Array(frequenciesHz.length))
  const means = Float64Array.from(spreads, ({ meanM }) => meanM)
  const variances = Float64Array.from(spreads, ({ varianceM2 }) => varianceM2)
  const slopes = Float64Array.from(spreads, ({ direction }) => dot(direction, slope))
  for (let bin = 0; bin < re.length; bin++) {
    const k = frequenciesHz[bin] * ((2 * Math.PI) / SPEED_OF_SOUND_M_PER_S)
    const beta = (fading * k * k) / 6
    let decay = 0
    let phase = 0
    let widths = 1
    for (let axis = 0; axis < means.length; axis++) {
      const width = 1 + 2 * beta * variances[axis]
      const turn = k * slopes[axis]
      decay += (beta * means[axis] * means[axis] + (turn * turn * variances[axis]) / 2) / width
      phase += (turn * means[axis]) / width
      widths *= width
    }
    const gain = Math.exp(-decay) / Math.sqrt(widths)
    re[bin] = gain * Math.cos(phase)
    im[bin] = gain * Math.sin(phase)
  }
  return { re, im }
}

/** The share of the reflections' power that is still as in the take. */
export function keptShare(frequenciesHz: Float64Array, spreads: readonly Spread[]): Float64Array {
  return meanTurn(frequenciesHz, spreads, NO_OFFSET, 2).re
}

/** Adds the cell's share of the mean to `gram`, whose bins beyond `frequenciesHz` are left alone. */
export function addMovingHead(
  gram: Gram,
  paths: EarPaths,
  frequenciesHz: Float64Array,
  { weight, spreads }: Cell,
): void {
  const { direct, rest, restPowers, arrivals } = paths
  const kept = keptShare(frequenciesHz, spreads)
  // The direct sound as the rest of any path meets it on average.
  const met = direct.map((path, speaker) =>
    multiply(conjugate(meanTurn(frequenciesHz, spreads, arrivals[speaker].gradient, 1)), path),
  )
  arrivals.forEach(({ gradient }, row) => {
    const [d, r, m] = [direct[row], rest[row], met[row]]
    const [diagonal, noise] = [gram.diagonal[row], restPowers[row]]
    for (let k = 0; k < kept.length; k++) {
      const mixed = 2 * (m.re[k] * r.re[k] + m.im[k] * r.im[k])
      diagonal[k] += weight * (powerAt(d, k) + mixed + kept[k] * powerAt(r, k) + (1 - kept[k]) * noise[k])
    }
    gram.below[row].forEach((entry, column) => {
      const turn = meanTurn(frequenciesHz, spreads, moved(gradient, -1, arrivals[column].gradient), 0)
      const [turned, otherRest, otherMet] = [multiply(turn, direct[column]), rest[column], met[column]]
      for (let k = 0; k < kept.length; k++) {
        // d*·turned + m*·otherRest + r*·(otherMet + kept·otherRest)
        const sumRe = otherMet.re[k] + kept[k] * otherRest.re[k]
        const sumIm = otherMet.im[k] + kept[k] * otherRest.im[k]
        const ofDirectRe = d.re[k] * turned.re[k] + d.im[k] * turned.im[k]
        const ofDirectIm = d.re[k] * turned.im[k] - d.im[k] * turned.re[k]
        const ofMetRe = m.re[k] * otherRest.re[k] + m.im[k] * otherRest.im[k]
        const ofMetIm = m.re[k] * otherRest.im[k] - m.im[k] * otherRest.re[k]
        entry.re[k] += weight * (ofDirectRe + ofMetRe + r.re[k] * sumRe + r.im[k] * sumIm)
        entry.im[k] += weight * (ofDirectIm + ofMetIm + r.re[k] * sumIm - r.im[k] * sumRe)
      }
    })
  })
}
