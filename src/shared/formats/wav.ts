import { joined } from '../joined'
import { type Audio, framesOf } from '../signal/audio'
import { packText, packUnsigned } from './byte-packing'
import { readerOf } from './bytes'
import { LIMITS, requireAtMost } from '../limits'
import type { PcmLayout } from './pcm-layout'
import { decodeWavFrames, encodeWavFrames, SAMPLE_BYTES, type WavEncoding } from './wav-frames'
import { readWavLayout } from './wav-layout'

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
  const [channelCount, frames] = [audio.channels.length, framesOf(audio)]
  const header = wavHeader({ sampleRateHz: audio.sampleRateHz, channelCount, frames }, encoding)
  const dataBytes = frames * channelCount * SAMPLE_BYTES[encoding]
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
  // The RIFF size counts the header after its own field, and floating point has a longer format and a fact chunk.
  const riffSize = (isFloat ? 50 : 36) + dataBytes + (dataBytes % 2)
  const isLong = riffSize >= MAX_RIFF_SIZE
  const tag = (id: string, ...sizes: number[]): Uint8Array[] => [packText(id), packUnsigned(4, sizes)]
  const inRiff = (size: number): number => (isLong ? MAX_RIFF_SIZE : size)
  const longSizes = [packUnsigned(8, [riffSize + DS64_BYTES, dataBytes, frames]), new Uint8Array(4)]
  return joined(Uint8Array, [
    ...tag(isLong ? 'RF64' : 'RIFF', inRiff(riffSize)),
    ...tag('WAVE'),
    ...(isLong ? [...tag('ds64', DS64_BYTES - 8), ...longSizes] : []),
    ...tag('fmt ', isFloat ? 18 : 16),
    packUnsigned(2, [isFloat ? 3 : 1, channelCount]),
    packUnsigned(4, [Math.round(sampleRateHz), Math.round(sampleRateHz) * frameBytes]),
    packUnsigned(2, [frameBytes, 8 * SAMPLE_BYTES[encoding]]),
    ...(isFloat ? [packUnsigned(2, [0]), ...tag('fact', 4, inRiff(frames))] : []),
    ...tag('data', inRiff(dataBytes)),
  ])
}
