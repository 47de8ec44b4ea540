// Each input's filters can be designed without the other input's, so the solvers work on vectors over the loudspeakers.
import type { Spectrum } from '../../signal/fft'
import type { PathSpectra } from '../../signal/path-spectra'
import { conjugate, powerOf, sumOfProducts } from '../../signal/spectrum'

/** One spectrum for each loudspeaker: an input's filters, or the paths to an ear. */
export type Vector = readonly Spectrum[]

/** Side 0 is the left input or ear, and side 1 the right. */
export function perSide<T>(make: (side: number) => T): [T, T] {
  return [make(0), make(1)]
}

export function pathsToEar(plant: PathSpectra, ear: number): Vector {
  return plant.map((paths) => paths[ear])
}

/** hᴴ: the filters that are matched to an ear's paths. */
export function matched(paths: Vector): Vector {
  return paths.map(conjugate)
}

/** The power of each input at its intended ear. */
export function wantedPowers(plant: PathSpectra, filters: PathSpectra): [Float64Array, Float64Array] {
  return perSide((side) => powerOf(sumOfProducts(pathsToEar(plant, side), filters[side])))
}

/** The power of each input at the other ear. */
export function leakedPowers(plant: PathSpectra, filters: PathSpectra): [Float64Array, Float64Array] {
  return perSide((side) => powerOf(sumOfProducts(pathsToEar(plant, 1 - side), filters[side])))
}
