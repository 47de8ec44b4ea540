import { LIMITS, requireAtMost, requireResponseRate } from '../limits'
import { Refusal } from '../refusal'
import { type Audio, energyOf, excerpt } from './audio'
import { times } from './spectrum'

export const MOST_LOUDSPEAKERS = 16

/** One value for each path, indexed [source][destination]. Read row by row, that is the order of a file. */
export type PathMatrix<T> = readonly (readonly T[])[]

export type PathKind = 'plant' | 'filters'

/** Impulse responses of equal length with one time origin. Crop, shift and scale them together. */
export interface PathSet<Kind extends PathKind = PathKind> {
  readonly kind: Kind
  readonly sampleRateHz: number
  readonly paths: PathMatrix<Float64Array>
}

/** H, indexed [loudspeaker][ear]. Heard through filters, the two inputs take the loudspeakers' place. */
export type Plant = PathSet<'plant'>
/** C, indexed [input][loudspeaker]. */
export type FilterSet = PathSet<'filters'>

export function pathMatrix<T>(
  sources: number,
  destinations: number,
  make: (source: number, destination: number) => T,
): PathMatrix<T> {
  return Array.from({ length: sources }, (_, source) =>
    Array.from({ length: destinations }, (_, destination) => make(source, destination)),
  )
}

export function mapMatrix<T, U>(
  matrix: PathMatrix<T>,
  change: (value: T, source: number, destination: number) => U,
): PathMatrix<U> {
  return matrix.map((row, source) => row.map((value, destination) => change(value, source, destination)))
}

export function mapPaths<Kind extends PathKind>(
  { kind, sampleRateHz, paths }: PathSet<Kind>,
  change: (samples: Float64Array, source: number, destination: number) => Float64Array,
): PathSet<Kind> {
  return { kind, sampleRateHz, paths: mapMatrix(paths, change) }
}

export function lengthOf(set: PathSet): number {
  return set.paths[0][0].length
}

export function loudspeakerCount({ kind, paths }: PathSet): number {
  return kind === 'plant' ? paths.length : paths[0].length
}

/** The paths of these loudspeakers alone, in this order. They count from 0. */
export function selectLoudspeakers<Kind extends PathKind>(
  { kind, sampleRateHz, paths }: PathSet<Kind>,
  loudspeakers: readonly number[],
): PathSet<Kind> {
  const pick = <T>(items: readonly T[]): T[] => loudspeakers.map((index) => items[index])
  return { kind, sampleRateHz, paths: kind === 'plant' ? pick(paths) : paths.map(pick) }
}

/** Source first, in file order: LL, LR, RL and RR for a pair, and otherwise as in 3L (a plant) or L3 (filters). */
export function pathNames(set: PathSet): string[] {
  return pathNamesFor(set.kind, loudspeakerCount(set))
}

export function pathNamesFor(kind: PathKind, loudspeakers: number): string[] {
  const [sources, destinations] = kind === 'plant' ? [loudspeakers, 2] : [2, loudspeakers]
  const label = (index: number, count: number): string => (count === 2 ? 'LR'[index] : String(index + 1))
  const name = (from: number, to: number): string => label(from, sources) + label(to, destinations)
  return pathMatrix(sources, destinations, name).flat()
}

export function cropPaths<Kind extends PathKind>(
  set: PathSet<Kind>,
  startSample: number,
  lengthSamples: number,
): PathSet<Kind> {
  return mapPaths(set, (samples) => excerpt(samples, startSample, lengthSamples))
}

export function scalePaths<Kind extends PathKind>(set: PathSet<Kind>, gain: number): PathSet<Kind> {
  return mapPaths(set, (samples) => times(samples, gain))
}

export function pathsToAudio(set: PathSet): Audio {
  return { sampleRateHz: set.sampleRateHz, channels: set.paths.flat() }
}

/** Reads two channels for each loudspeaker, source first, and refuses what no later stage could use. */
export function pathsFromAudio<Kind extends PathKind>(
  { sampleRateHz, channels }: Audio,
  kind: Kind,
): PathSet<Kind> {
  const loudspeakers = channels.length / 2
  if (!Number.isInteger(loudspeakers) || loudspeakers < 2 || loudspeakers > MOST_LOUDSPEAKERS) {
    throw new Refusal(
      `Expected four channels (LL, LR, RL, RR); found ${channels.length}. ` +
        `Each further loudspeaker, up to ${MOST_LOUDSPEAKERS} in all, adds two.`,
    )
  }
  requireAtMost(channels[0].length, LIMITS.responseFrames, 'samples in each channel')
  requireResponseRate(sampleRateHz)
  const [sources, destinations] = kind === 'plant' ? [loudspeakers, 2] : [2, loudspeakers]
  const paths = pathMatrix(sources, destinations, (from, to) => channels[from * destinations + to])
  const set = { kind, sampleRateHz, paths }
  requireSignal(set)
  return set
}

export function requireSignal(set: PathSet): void {
  const paths = set.paths.flat()
  pathNames(set).forEach((name, path) => {
    const index = paths[path].findIndex((value) => !Number.isFinite(value))
    if (index >= 0) throw new Refusal(`Path ${name} holds a non-finite value at sample ${index}.`)
  })
  if (paths.every((samples) => energyOf(samples) === 0)) {
    throw new Refusal(`All ${paths.length === 4 ? 'four' : paths.length} paths are silent.`)
  }
}

/** Refuses filters and a plant that are for different numbers of loudspeakers. */
export function requireSameLoudspeakers(filters: PathMatrix<unknown>, plant: PathMatrix<unknown>): void {
  if (filters[0].length !== plant.length) {
    throw new Refusal(
      `The filters drive ${filters[0].length} loudspeakers, but the plant has ${plant.length}.`,
    )
  }
}
