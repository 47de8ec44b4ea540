import { Refusal } from '../refusal'
import type { CodedLayout } from './coded-layout'
import { type ReadAt, tagAt, viewOf } from './bytes'
import { findFlacBlock, type FlacStream } from './flac-seek'
import { id3Bytes } from './id3'
import { grouped, requireAtMost, requireSampleRate } from '../limits'

/** Silence packs several thousandfold, so the decoder is fed little at a time. */
const FEED_BYTES = 1024
/** No block of 65,535 frames takes fewer bytes. */
const MAX_FRAMES_PER_BYTE = 65535 / 11
const STREAM_INFO_END = 42
const ID3V1_BYTES = 128
const MAX_METADATA_BLOCKS = 10_000

const damaged = (cause: string): Refusal =>
  new Refusal(`The FLAC file is cut short or damaged: ${cause}. Copy or export it again.`)

/** Reads the STREAMINFO block (RFC 9639, section 8.2) and steps over the other metadata. */
export function findFlacLayout(sizeBytes: number, readAt: ReadAt): CodedLayout | undefined {
  const start = id3Bytes(readAt)
  const head = readAt(start, STREAM_INFO_END)
  if (tagAt(head, 0) !== 'fLaC') return undefined
  if (head.length < STREAM_INFO_END) throw damaged('it ends within its header')
  const packed = viewOf(head).getUint32(18)
  const frames = (packed & 15) * 2 ** 32 + viewOf(head).getUint32(22)
  if (frames > sizeBytes * MAX_FRAMES_PER_BYTE) {
    throw damaged(`its header promises ${grouped(frames)} frames in ${grouped(sizeBytes)} bytes`)
  }
  let dataOffset = start + 4
  for (let isLast = false, count = 1; !isLast; count++) {
    requireAtMost(count, MAX_METADATA_BLOCKS, 'blocks of metadata')
    if (dataOffset + 4 > sizeBytes) throw damaged('it ends within its header')
    const header = viewOf(readAt(dataOffset, 4)).getUint32(0)
    isLast = header >= 2 ** 31
    dataOffset += 4 + (header & 0xffffff)
  }
  const hasEndTag =
    sizeBytes > dataOffset + ID3V1_BYTES && tagAt(readAt(sizeBytes - ID3V1_BYTES, 3), 0) === 'TAG'
  const stream = {
    channelCount: ((packed >>> 9) & 7) + 1,
    bitsPerSample: ((packed >>> 4) & 31) + 1,
    blockFrames: viewOf(head).getUint16(10),
    frames,
    dataOffset,
    dataEnd: hasEndTag ? sizeBytes - ID3V1_BYTES : sizeBytes,
  }
  return {
    ...stream,
    kind: 'flac',
    sampleRateHz: requireSampleRate(packed >>> 12),
    isLengthExact: frames > 0,
    warnings: frames > 0 ? [] : ['The header gives no length, so a missing part would go unnoticed.'],
    blocks: () => flacBlocks(stream, readAt),
    seek(frame) {
      const found = findFlacBlock(stream, readAt, frame)
      const rest = { ...stream, dataOffset: found.offset, frames: frames && frames - found.frame }
      return { startFrame: found.frame, blocks: flacBlocks(rest, readAt) }
    },
  }
}

/** The samples in blocks of any length, one array for each channel. A file that is cut short throws at its end. */
async function* flacBlocks(stream: FlacStream, readAt: ReadAt): AsyncGenerator<Float32Array[]> {
  const { channelCount, bitsPerSample, frames, dataOffset, dataEnd } = stream
  const { FLACDecoder } = await import('@wasm-audio-decoders/flac')
  const decoder = new FLACDecoder()
  await decoder.ready
  const fullScale = 2 ** (bitsPerSample - 1)
  let found = 0
  try {
    for (let at = dataOffset; at < dataEnd + FEED_BYTES; at += FEED_BYTES) {
      // The decoder keeps what it is given, and `readAt` may reuse its buffer.
      const decoding =
        at < dataEnd
          ? decoder.decode(new Uint8Array(readAt(at, Math.min(FEED_BYTES, dataEnd - at))))
          : decoder.flush()
      const block = await decoding.catch(() => undefined)
      if (!block || block.errors.length > 0)
        throw damaged(`it cannot be decoded after frame ${grouped(found)}`)
      if (block.samplesDecoded === 0) continue
      if (block.channelData.length !== channelCount || block.bitDepth !== bitsPerSample) {
        throw damaged('its frames contradict its header')
      }
      // The decoder divides by the largest code. Full scale is one more, as in a WAV file.
      for (const samples of block.channelData) {
        for (let n = 0; n < samples.length; n++)
          samples[n] = Math.round(samples[n] * (fullScale - 1)) / fullScale
      }
      found += block.samplesDecoded
      if (frames > 0 && found > frames)
        throw damaged(`it holds more than the ${grouped(frames)} frames of its header`)
      yield block.channelData
    }
  } finally {
    decoder.free()
  }
  if (found === 0) throw damaged('it holds no samples')
  if (frames > 0 && found !== frames) {
    throw damaged(`its header promises ${grouped(frames)} frames, but it holds ${grouped(found)}`)
  }
}
