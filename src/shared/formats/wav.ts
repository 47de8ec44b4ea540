import { type Audio, framesOf } from '../signal/audio'
import { readerOf, viewOf } from './bytes'
import { LIMITS, requireAtMost } from '../limits'
import type { PcmLayout } from './pcm-layout'
import { decodeWavFrames, encodeWavFrames, SAMPLE_BYTES, type WavEncoding } from './wav-frames'
import { readWavLayout } from './wav-layout'

export { decodeWavFrames, encodeWavFrames, SAMPLE_BYTES, type WavEncoding } from './wav-frames'

export function readWav(bytes: Uint8Array): Audio {
  return decodePcm(readWavLayout(bytes.length, readerOf(bytes)), bytes)
}

/** All the samples of an uncompressed file. */
export function decodePcm(layout: PcmLayout, bytes: Uint8Array): Audio {
  const { sampleRateHz, channelCount, frames, frameBytes, dataOffset } = layout
  requireAtMost(channelCount * frames, LIMITS.samples, 'samples')
  const channels = Array.from({ length: channelCount }, () => new Float64Array(frames))
  decodeWavFrames(layout, bytes.subarray(dataOffset, dataOffset + frames * frameBytes), channels)
  return { sampleRateHz, channels }
}

export function writeWav(audio: Audio, encoding: WavEncoding = 'float32'): Uint8Array {
  const shape = {
    sampleRateHz: audio.sampleRateHz,
    channelCount: audio.channels.length,
    frames: framesOf(audio),
  }
  const header = wavHeader(shape, encoding)
  const dataBytes = shape.frames * shape.channelCount * SAMPLE_BYTES[encoding]
  const bytes = new Uint8Array(header.length + dataBytes + (dataBytes % 2))
  bytes.set(header)
  encodeWavFrames(audio.channels, encoding, bytes.subarray(header.length))
  return bytes
}

const MAX_RIFF_SIZE = 0xffffffff
const DS64_BYTES = 36

/**
 * All that comes before the samples: RIFF, or RF64 (EBU Tech 3306) past 4 GB. It has no channel mask and no chunk
 * of odd size, since players remix by the one and stumble over the other. An odd count of data bytes must be
 * followed by one zero byte.
 */
export function wavHeader(
  { sampleRateHz, channelCount, frames }: Pick<PcmLayout, 'sampleRateHz' | 'channelCount' | 'frames'>,
  encoding: WavEncoding = 'float32',
): Uint8Array {
  const isFloat = encoding === 'float32'
  const frameBytes = channelCount * SAMPLE_BYTES[encoding]
  const dataBytes = frames * frameBytes
  const plainBytes = isFloat ? 58 : 44
  const riffSize = plainBytes - 8 + dataBytes + (dataBytes % 2)
  const isLong = riffSize >= MAX_RIFF_SIZE

  const bytes = new Uint8Array(plainBytes + (isLong ? DS64_BYTES : 0))
  const view = viewOf(bytes)
  let at = 0
  const put = (width: number, ...values: number[]): void => {
    for (const value of values) {
      if (width === 2) view.setUint16(at, value, true)
      else if (width === 4) view.setUint32(at, value, true)
      else view.setBigUint64(at, BigInt(value), true)
      at += width
    }
  }
  const tag = (id: string, ...values: number[]): void => {
    for (const character of id) bytes[at++] = character.charCodeAt(0)
    put(4, ...values)
  }

  tag(isLong ? 'RF64' : 'RIFF', isLong ? MAX_RIFF_SIZE : riffSize)
  tag('WAVE')
  if (isLong) {
    tag('ds64', DS64_BYTES - 8)
    put(8, riffSize + DS64_BYTES, dataBytes, frames)
    put(4, 0)
  }
  tag('fmt ', isFloat ? 18 : 16)
  put(2, isFloat ? 3 : 1, channelCount)
  put(4, Math.round(sampleRateHz), Math.round(sampleRateHz) * frameBytes)
  put(2, frameBytes, 8 * SAMPLE_BYTES[encoding])
  if (isFloat) {
    put(2, 0)
    tag('fact', 4, isLong ? MAX_RIFF_SIZE : frames)
  }
  tag('data', isLong ? MAX_RIFF_SIZE : dataBytes)
  return bytes
}
