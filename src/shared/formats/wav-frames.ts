import { viewOf } from './bytes'
import type { PcmFormat } from './pcm-layout'

export const SAMPLE_BYTES = { float32: 4, pcm16: 2, pcm24: 3, pcm32: 4 } as const
export type WavEncoding = keyof typeof SAMPLE_BYTES

type Samples = Float32Array | Float64Array

/** Decodes the whole frames in `bytes` into the start of `channels`. Full scale is 1. */
export function decodeWavFrames(format: PcmFormat, bytes: Uint8Array, channels: readonly Samples[]): void {
  const { coding, frameBytes: step, littleEndian: little } = format
  const width = step / format.channelCount
  const frames = Math.floor(bytes.length / step)
  const view = viewOf(bytes)
  // One loop for each coding: a call per sample would take several times as long.
  channels.forEach((out, channel) => {
    let at = channel * width
    if (coding === 'float' && width === 4) {
      for (let n = 0; n < frames; n++, at += step) out[n] = view.getFloat32(at, little)
    } else if (coding === 'float') {
      for (let n = 0; n < frames; n++, at += step) out[n] = view.getFloat64(at, little)
    } else if (width === 1) {
      const table = BYTE_VALUES[coding]
      for (let n = 0; n < frames; n++, at += step) out[n] = table[bytes[at]]
    } else if (width === 2) {
      for (let n = 0; n < frames; n++, at += step) out[n] = view.getInt16(at, little) / 2 ** 15
    } else if (width === 3) {
      const [high, low] = little ? [1, 0] : [0, 2]
      for (let n = 0; n < frames; n++, at += step) {
        out[n] = ((view.getInt16(at + high, little) << 8) | bytes[at + low]) / 2 ** 23
      }
    } else {
      const high = little ? width - 4 : 0
      for (let n = 0; n < frames; n++, at += step) {
        let fraction = 0
        for (let k = 0; k < width - 4; k++)
          fraction = (fraction + bytes[at + (little ? k : width - 1 - k)]) / 256
        out[n] = (view.getInt32(at + high, little) + fraction) / 2 ** 31
      }
    }
  })
}

const tableOf = (value: (byte: number) => number): Float64Array =>
  new Float64Array(256).map((_, n) => value(n))

/** The two laws are those of ITU-T G.711: a sign, three bits of segment, four of step. */
const BYTE_VALUES = {
  pcm: tableOf((byte) => (byte - 128) / 128),
  'signed pcm': tableOf((byte) => ((byte ^ 128) - 128) / 128),
  'mu-law': tableOf((byte) => {
    const code = ~byte
    const size = ((2 * (code & 15) + 33) << ((code >> 4) & 7)) - 33
    return (code & 128 ? 0 - size : size) / 8192
  }),
  'a-law': tableOf((byte) => {
    const code = byte ^ 0x55
    const segment = (code >> 4) & 7
    const size = segment === 0 ? 2 * (code & 15) + 1 : (2 * (code & 15) + 33) << (segment - 1)
    return (code & 128 ? size : -size) / 4096
  }),
}

/** Interleaves `channels` into the start of `bytes`. PCM is rounded without dither, and clipped at full scale. */
export function encodeWavFrames(
  channels: readonly Samples[],
  encoding: WavEncoding,
  bytes: Uint8Array,
): void {
  const width = SAMPLE_BYTES[encoding]
  const step = width * channels.length
  const fullScale = 2 ** (8 * width - 1)
  const view = viewOf(bytes)
  channels.forEach((samples, channel) => {
    let at = channel * width
    if (encoding === 'float32') {
      for (let n = 0; n < samples.length; n++, at += step) view.setFloat32(at, samples[n], true)
      return
    }
    for (let n = 0; n < samples.length; n++, at += step) {
      const value = Math.max(-fullScale, Math.min(fullScale - 1, Math.round(samples[n] * fullScale)))
      for (let k = 0; k < width; k++) bytes[at + k] = value >> (8 * k)
    }
  })
}
