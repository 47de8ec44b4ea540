import { pathMatrix, type PathSet } from '#shared/signal/paths'
import { directConvolution, errorDb, noise } from './signals'

/** Responses of noise that all differ, so that any exchange of two shows. */
export const randomPaths = (taps: number, sources = 2, destinations = 2, seed = 0): PathSet => ({
  kind: sources === 2 ? 'filters' : 'plant',
  sampleRateHz: 48000,
  paths: pathMatrix(sources, destinations, (from, to) =>
    noise(taps, 10 + sources * destinations * seed + from * destinations + to),
  ),
})

/** What each destination gets, path by path. A single channel feeds every source. */
export function through({ paths }: PathSet, channels: readonly ArrayLike<number>[], how = directConvolution) {
  return paths[0].map((_, to) =>
    paths
      .map((row, from) => how(channels[from] ?? channels[0], row[to]))
      .reduce((sum, part) => sum.map((value, n) => value + part[n])),
  )
}

export const worstErrorDb = (actual: readonly ArrayLike<number>[], expected: readonly ArrayLike<number>[]) =>
  Math.max(...expected.map((samples, channel) => errorDb(actual[channel], samples)))
