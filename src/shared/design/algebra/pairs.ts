import type { Spectrum } from '../../signal/fft'
import type { PerPath } from '../../signal/pair'
import type { PairSpectra } from '../../signal/pair-spectra'
import { addProduct, multiply } from '../../signal/spectrum'
import { conjugate } from './bin-algebra'

// Each input's two filters can be designed without the other's, so the solvers work on vectors of two.

/** One entry per loudspeaker, left first: an input's two filters, or the two paths to an ear. */
export type Pair = readonly [Spectrum, Spectrum]

/** 0 is the left input, loudspeaker or ear, and 1 the right. */
export function perSide<T>(make: (side: number) => T): [T, T] {
  return [make(0), make(1)]
}

export function pathsToEar(plant: PairSpectra, ear: number): Pair {
  return ear === 0 ? [plant.LL, plant.RL] : [plant.LR, plant.RR]
}

export function filtersOfInput(filters: PairSpectra, input: number): Pair {
  return input === 0 ? [filters.LL, filters.LR] : [filters.RL, filters.RR]
}

export function joinInputs<T>([[LL, LR], [RL, RR]]: readonly (readonly [T, T])[]): PerPath<T> {
  return { LL, LR, RL, RR }
}

/** hᴴ: the filters that are matched to an ear's paths. */
export function matched([left, right]: Pair): Pair {
  return [conjugate(left), conjugate(right)]
}

/** What an ear hears of an input. */
export function heard(paths: Pair, filters: Pair): Spectrum {
  return addProduct(multiply(paths[0], filters[0]), paths[1], filters[1])
}

/** The power of `heard`, without the spectrum in between. It is written to `power`. */
export function heardPower([a, b]: Pair, [c, d]: Pair, power = new Float64Array(a.re.length)): Float64Array {
  for (let k = 0; k < power.length; k++) {
    const re = a.re[k] * c.re[k] - a.im[k] * c.im[k] + b.re[k] * d.re[k] - b.im[k] * d.im[k]
    const im = a.re[k] * c.im[k] + a.im[k] * c.re[k] + b.re[k] * d.im[k] + b.im[k] * d.re[k]
    power[k] = re * re + im * im
  }
  return power
}

/** The power of each input at its intended ear. */
export function wantedPowers(plant: PairSpectra, filters: PairSpectra): [Float64Array, Float64Array] {
  return perSide((side) => heardPower(pathsToEar(plant, side), filtersOfInput(filters, side)))
}

/** The power of each input at the other ear. */
export function leakedPowers(plant: PairSpectra, filters: PairSpectra): [Float64Array, Float64Array] {
  return perSide((side) => heardPower(pathsToEar(plant, 1 - side), filtersOfInput(filters, side)))
}
