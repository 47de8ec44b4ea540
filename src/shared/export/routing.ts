import type { NamedBytes } from '../formats/named-bytes'
import { writeWav, type WavEncoding } from '../formats/wav'
import { pairPaths, PATH_NAMES, type PathName } from '../signal/pair'
import type { Delivery } from './target'

export const SIDES = ['L', 'R'] as const

/** The four paths in file order. `input`, `output` and `channel` count from 0. */
export const ROUTES = PATH_NAMES.map((name, channel) => ({
  name,
  channel,
  input: channel >> 1,
  output: channel & 1,
}))

function wavFile(
  name: string,
  { set }: Delivery,
  paths: readonly PathName[],
  encoding?: WavEncoding,
): NamedBytes {
  const channels = paths.map((path) => pairPaths(set)[path])
  return { name: `${name}.wav`, bytes: writeWav({ sampleRateHz: set.sampleRateHz, channels }, encoding) }
}

export function fourChannelWav(delivery: Delivery, encoding?: WavEncoding): NamedBytes {
  return wavFile(delivery.stem, delivery, PATH_NAMES, encoding)
}

/** One file for each source, with a channel for each destination. */
export function stereoWavs(delivery: Delivery, encoding?: WavEncoding): NamedBytes[] {
  return SIDES.map((side) =>
    wavFile(`${delivery.stem}_from_${side}`, delivery, [`${side}L`, `${side}R`], encoding),
  )
}

export function monoWavs(delivery: Delivery, encoding?: WavEncoding): NamedBytes[] {
  return PATH_NAMES.map((path) => wavFile(`${delivery.stem}_${path}`, delivery, [path], encoding))
}
