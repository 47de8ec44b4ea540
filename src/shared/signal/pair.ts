// A pair of loudspeakers has four paths with names of their own, in which the papers write their methods.
import { Refusal } from '../refusal'
import type { FilterSet, PathMatrix, PathSet, Plant } from './paths'

/** Source first, in file order: LR runs from the left loudspeaker (or input) to the right ear (or loudspeaker). */
export const PATH_NAMES = ['LL', 'LR', 'RL', 'RR'] as const
export type PathName = (typeof PATH_NAMES)[number]
export type PerPath<T> = Readonly<Record<PathName, T>>

export function perPath<T>(make: (name: PathName, index: number) => T): PerPath<T> {
  return { LL: make('LL', 0), LR: make('LR', 1), RL: make('RL', 2), RR: make('RR', 3) }
}

/** The one guard of all that exists only for a pair. `what` names that, as in "The symmetric method". */
export function requirePair<T>(matrix: PathMatrix<T>, what = 'This'): PerPath<T> {
  const loudspeakers = Math.max(matrix.length, matrix[0].length)
  if (loudspeakers !== 2) throw new Refusal(whyOnlyAPair(what, loudspeakers))
  const [[LL, LR], [RL, RR]] = matrix
  return { LL, LR, RL, RR }
}

export function whyOnlyAPair(what: string, loudspeakers: number): string {
  return `${what} works only for a pair of loudspeakers; found ${loudspeakers}. Choose two of them.`
}

export function pairPaths(set: PathSet, what?: string): PerPath<Float64Array> {
  return requirePair(set.paths, what)
}

export function pairMatrix<T>({ LL, LR, RL, RR }: PerPath<T>): PathMatrix<T> {
  return [
    [LL, LR],
    [RL, RR],
  ]
}

export function pairPlant(sampleRateHz: number, paths: PerPath<Float64Array>): Plant {
  return { kind: 'plant', sampleRateHz, paths: pairMatrix(paths) }
}

export function pairFilters(sampleRateHz: number, paths: PerPath<Float64Array>): FilterSet {
  return { kind: 'filters', sampleRateHz, paths: pairMatrix(paths) }
}
