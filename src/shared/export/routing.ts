import type { NamedBytes } from '../formats/named-bytes'
import { writeWav } from '../formats/wav'
import type { WavEncoding } from '../formats/wav-frames'
import { Refusal } from '../refusal'
import type { UsedLoudspeaker } from '../rig/loudspeakers'
import type { Setup } from '../rig/setup'
import { loudspeakerCount, pathNames, type PathSet } from '../signal/paths'

export const SIDES = ['L', 'R'] as const

/** One path of a set. Its channel in a file, its source and its destination count from 0. */
export interface Route {
  readonly name: string
  readonly channel: number
  readonly source: number
  readonly destination: number
  readonly samples: Float64Array
}

/** The paths in file order. */
export function routesOf(set: PathSet): Route[] {
  const [names, destinations] = [pathNames(set), set.paths[0].length]
  return set.paths.flat().map((samples, channel) => ({
    name: names[channel],
    channel,
    source: Math.floor(channel / destinations),
    destination: channel % destinations,
    samples,
  }))
}

/** A source or destination as the paths' names have it: L and R of two, and otherwise its number. */
export const labelOf = (index: number, count: number): string =>
  count === 2 ? SIDES[index] : String(index + 1)

/** One output of a player, from the first to the last in use. One that feeds no loudspeaker stays silent. */
export interface Output {
  /** It is fit for any configuration, as in `outL`, `out3` or `unused2`. */
  readonly name: string
  /** The paths whose sum it plays. */
  readonly routes: readonly Route[]
}

export function playerOutputs(routes: readonly Route[], outputs: readonly number[]): Output[] {
  return Array.from({ length: Math.max(...outputs) }, (_, index) => {
    const loudspeaker = outputs.indexOf(index + 1)
    return {
      name: loudspeaker < 0 ? `unused${index + 1}` : `out${labelOf(loudspeaker, outputs.length)}`,
      routes: routes.filter(({ destination }) => destination === loudspeaker),
    }
  })
}

/** The output of each loudspeaker, counted from 1. Unless they are given, those are the first outputs in order. */
export function checkedOutputs(set: PathSet, given?: readonly number[]): readonly number[] {
  const count = loudspeakerCount(set)
  if (!given) return Array.from({ length: count }, (_, index) => index + 1)
  if (given.length !== count)
    throw new Refusal(`The filters drive ${count} loudspeakers, but ${given.length} outputs were given.`)
  const twice = given.find((output, index) => given.indexOf(output) < index)
  if (twice) throw new Refusal(`Two loudspeakers would play on output ${twice}. Give each its own.`)
  return given
}

/** Filters follow their loudspeakers to the outputs that those have now. One that has left the rig keeps its last. */
export function asWiredNow(setup: Setup, loudspeakers: readonly UsedLoudspeaker[]): UsedLoudspeaker[] {
  return loudspeakers.map((used) => setup.loudspeakers.find(({ id }) => id === used.id) ?? used)
}

export function wavFile(
  name: string,
  { sampleRateHz }: PathSet,
  channels: readonly Float64Array[],
  encoding?: WavEncoding,
): NamedBytes {
  return { name: `${name}.wav`, bytes: writeWav({ sampleRateHz, channels }, encoding) }
}

/** One file with all the paths. */
export function matrixWav({ stem, set }: { stem: string; set: PathSet }, encoding?: WavEncoding): NamedBytes {
  return wavFile(stem, set, set.paths.flat(), encoding)
}

/** As in "LL, LR, RL and RR". */
export function listed(items: readonly (string | number)[]): string {
  return new Intl.ListFormat('en-GB').format(items.map(String))
}
