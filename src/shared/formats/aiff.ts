import { Refusal } from '../refusal'
import { type ReadAt, tagAt, viewOf } from './bytes'
import { CONVERT_TO_WAV } from './foreign'
import {
  type Chunk,
  cutShort,
  findChunks,
  pcmFormat,
  type PcmFormat,
  type PcmLayout,
  READ_TO_END,
} from './pcm-layout'

type Storage = Pick<PcmFormat, 'coding'> & Partial<Pick<PcmFormat, 'bitsPerSample' | 'littleEndian'>>

/** AIFF-C's uncompressed types, in lower case. Where a type fixes the word length, the header may give another. */
const TYPES: Partial<Record<string, Storage>> = {
  none: { coding: 'signed pcm' },
  twos: { coding: 'signed pcm' },
  sowt: { coding: 'signed pcm', littleEndian: true },
  in24: { coding: 'signed pcm', bitsPerSample: 24 },
  in32: { coding: 'signed pcm', bitsPerSample: 32 },
  '42ni': { coding: 'signed pcm', bitsPerSample: 24, littleEndian: true },
  '23ni': { coding: 'signed pcm', bitsPerSample: 32, littleEndian: true },
  'raw ': { coding: 'pcm', bitsPerSample: 8 },
  fl32: { coding: 'float', bitsPerSample: 32 },
  fl64: { coding: 'float', bitsPerSample: 64 },
  alaw: { coding: 'a-law', bitsPerSample: 8 },
  ulaw: { coding: 'mu-law', bitsPerSample: 8 },
}
const COMMON_BYTES: Record<string, number> = { AIFF: 18, AIFC: 22 }
/** The sound chunk starts with an offset and a block size. */
const SOUND_HEADER_BYTES = 8

/** Finds the format and the samples of an AIFF or AIFF-C file, reading nothing but chunk headers. */
export function findAiffLayout(sizeBytes: number, readAt: ReadAt): PcmLayout | undefined {
  const form = /^FORM.{4}(AIF[FC])/s.exec(tagAt(readAt(0, 12), 0, 12))?.[1]
  if (!form) return undefined
  const chunkAt = (offset: number): Chunk | undefined => {
    const header = readAt(offset + (offset % 2), 8)
    if (header.length < 8) return undefined
    return { id: tagAt(header, 0), offset: offset + (offset % 2) + 8, size: viewOf(header).getUint32(4) }
  }
  const [common, sound] = findChunks('AIFF', ['COMM', 'SSND'], 12, chunkAt)
  const needed = COMMON_BYTES[form]
  const fields = readAt(common.offset, needed)
  if (fields.length < needed) throw cutShort('AIFF', '"COMM" chunk', needed, fields.length)
  const view = viewOf(fields)
  const type = form === 'AIFC' ? tagAt(fields, 18) : 'none'
  const storage = TYPES[type.toLowerCase()]
  if (!storage)
    throw new Refusal(`The AIFF-C file is compressed (${JSON.stringify(type)}). ${CONVERT_TO_WAV}`)
  const format = pcmFormat('AIFF', {
    // The rate is an 80-bit float: an exponent biased by 16383, then 64 bits with the point after the first.
    sampleRateHz: Number(view.getBigUint64(10)) * 2 ** (view.getUint16(8) - 16383 - 63),
    channelCount: view.getUint16(0),
    bitsPerSample: view.getUint16(6),
    littleEndian: false,
    ...storage,
  })

  const header = readAt(sound.offset, SOUND_HEADER_BYTES)
  if (header.length < SOUND_HEADER_BYTES) throw cutShort('AIFF', '"SSND" chunk', sound.size, header.length)
  const dataOffset = sound.offset + SOUND_HEADER_BYTES + viewOf(header).getUint32(0)
  const heldBytes = Math.max(0, sizeBytes - dataOffset)
  const dataBytes = view.getUint32(2) * format.frameBytes
  if (dataBytes > heldBytes) throw cutShort('AIFF', '"COMM" chunk', dataBytes, heldBytes)
  // A writer to a pipe leaves both the count of frames and the chunk's size at zero.
  const streamed = dataBytes === 0 && sound.size === 0
  const frames = Math.floor((streamed ? heldBytes : dataBytes) / format.frameBytes)
  return { kind: 'aiff', ...format, dataOffset, frames, warnings: streamed ? [READ_TO_END] : [] }
}
