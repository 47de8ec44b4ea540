import { Refusal } from '../refusal'
import { type ReadAt, tagAt, viewOf } from './bytes'
import { CONVERT_TO_WAV } from './foreign'
import { type Chunk, cutShort, findChunks, pcmFormat, type PcmFormat, type PcmLayout } from './pcm-layout'

const CODINGS: Partial<Record<string, PcmFormat['coding']>> = {
  lpcm: 'signed pcm',
  alaw: 'a-law',
  ulaw: 'mu-law',
}
const COMPRESSIONS: Partial<Record<string, string>> = { 'aac ': 'AAC', alac: 'Apple Lossless' }
const FLAGS = { float: 1, littleEndian: 2 }
const DESCRIPTION_BYTES = 32
/** The data chunk starts with a count of edits. */
const EDIT_COUNT_BYTES = 4

/** Finds the format and the samples of a Core Audio file, reading nothing but chunk headers. */
export function findCafLayout(sizeBytes: number, readAt: ReadAt): PcmLayout | undefined {
  if (tagAt(readAt(0, 6), 0, 6) !== 'caff\0\x01') return undefined
  const chunkAt = (offset: number): Chunk | undefined => {
    const header = readAt(offset, 12)
    if (header.length < 12) return undefined
    // By the format's rules, a size of −1 runs to the end of the file.
    const size = Number(viewOf(header).getBigInt64(4))
    return { id: tagAt(header, 0), offset: offset + 12, size: size < 0 ? sizeBytes - offset - 12 : size }
  }
  const [description, data] = findChunks('CAF', ['desc', 'data'], 8, chunkAt)
  const fields = readAt(description.offset, DESCRIPTION_BYTES)
  if (fields.length < DESCRIPTION_BYTES)
    throw cutShort('CAF', '"desc" chunk', DESCRIPTION_BYTES, fields.length)
  const type = tagAt(fields, 8)
  const coding = CODINGS[type]
  if (!coding) {
    const compression = COMPRESSIONS[type] ?? JSON.stringify(type)
    throw new Refusal(`The CAF file is compressed (${compression}). ${CONVERT_TO_WAV}`)
  }
  const view = viewOf(fields)
  const [flags, packetBytes, channelCount, bitsPerSample] = [12, 16, 24, 28].map((at) => view.getUint32(at))
  const format = pcmFormat('CAF', {
    sampleRateHz: view.getFloat64(0),
    channelCount,
    coding: type === 'lpcm' && flags & FLAGS.float ? 'float' : coding,
    bitsPerSample,
    frameBytes: packetBytes,
    littleEndian: (flags & FLAGS.littleEndian) > 0,
  })
  if (data.offset + data.size > sizeBytes)
    throw cutShort('CAF', '"data" chunk', data.size, sizeBytes - data.offset)
  const frames = Math.floor(Math.max(0, data.size - EDIT_COUNT_BYTES) / format.frameBytes)
  return { kind: 'caf', ...format, dataOffset: data.offset + EDIT_COUNT_BYTES, frames, warnings: [] }
}
