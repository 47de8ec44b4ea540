import { energyOf } from '#shared/signal/audio'
import { pairPlant, PATH_NAMES, type PathName, perPath } from '#shared/signal/pair'
import { type FilterSet, mapPaths, type PathKind, type PathSet, pathsFromAudio } from '#shared/signal/paths'
import { seededRandom, whiteNoise } from '#shared/signal/random'

export const noise = (length: number, seed = 1, rms = 1) => whiteNoise(length, rms, seededRandom(seed))

/** The convolution sum, as the reference for everything faster. */
export function directConvolution(a: ArrayLike<number>, b: ArrayLike<number>) {
  const result = new Float64Array(a.length + b.length - 1)
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) result[i + j] += a[i] * b[j]
  return result
}

/** The energy of the difference relative to that of `expected`, in dB. Missing samples count as zero. */
export function errorDb(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  let error = 0
  for (let n = 0; n < Math.max(actual.length, expected.length); n++)
    error += ((actual[n] ?? 0) - (expected[n] ?? 0)) ** 2
  return 10 * Math.log10(error / energyOf(expected))
}

export const worstPathErrorDb = (actual: PathSet, expected: PathSet) =>
  Math.max(
    ...expected.paths.flatMap((row, from) => row.map((path, to) => errorDb(actual.paths[from][to], path))),
  )

/** Four different paths, so that a transposition shows: a direct sound each, then a decaying random tail. */
export function asymmetricPaths({ sampleRateHz = 48000, length = 512, seed = 1, tail = 0.02 } = {}): PathSet {
  const direct = { LL: [20, 0.5], LR: [33, 0.22], RL: [38, 0.17], RR: [27, 0.42] }
  return pairPlant(
    sampleRateHz,
    perPath((name, index) => {
      const [delay, gain] = direct[name]
      return noise(length, 4 * seed + index).map((value, n) =>
        n < delay ? 0 : n === delay ? gain : tail * gain * value * Math.exp((-8 * (n - delay)) / length),
      )
    }),
  )
}

/** `mapPaths` for a pair, with each path's name. */
export const mapPair = <Kind extends PathKind>(
  set: PathSet<Kind>,
  change: (samples: Float64Array, name: PathName) => Float64Array,
) => mapPaths(set, (samples, source, destination) => change(samples, PATH_NAMES[2 * source + destination]))

export const asFilters = ({ sampleRateHz, paths }: PathSet): FilterSet => ({
  kind: 'filters',
  sampleRateHz,
  paths,
})

/** Paths for any number of loudspeakers, all different: the rows of several pairs, one after the other. */
export function differentPaths<Kind extends PathKind>(kind: Kind, loudspeakers: number, length = 512) {
  const pairs = Array.from({ length: loudspeakers }, (_, n) =>
    asymmetricPaths({ length, seed: n + 1, tail: 0.1 }),
  )
  const channels = pairs.flatMap(({ paths }) => paths.flat()).slice(0, 2 * loudspeakers)
  return pathsFromAudio({ sampleRateHz: 48000, channels }, kind)
}
