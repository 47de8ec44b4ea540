import type { ReadAt } from './bytes'

export interface FlacStream {
  readonly channelCount: number
  readonly bitsPerSample: number
  /** The frames in the longest block. */
  readonly blockFrames: number
  /** 0 where the encoder wrote to a pipe and did not know. */
  readonly frames: number
  readonly dataOffset: number
  readonly dataEnd: number
}

/** No block of one or two channels is longer, so a stretch of this length holds a header. */
const SEARCHED_BYTES = 2 ** 20
const HEADER_BYTES = 16
/** The bytes that a header spends on an unusual block size and on an unusual rate, by their codes. */
const SIZE_BYTES: Readonly<Record<number, number>> = { 6: 1, 7: 2 }
const RATE_BYTES: Readonly<Record<number, number>> = { 12: 1, 13: 2, 14: 2 }

function crc8(bytes: Uint8Array): number {
  let crc = 0
  for (const byte of bytes) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x07 : 0)) & 0xff
  }
  return crc
}

/** The number in a block's header (RFC 9639, section 9.1), if the bytes are a header of the same stream as `first`. */
function numberIn(bytes: Uint8Array, first: Uint8Array): number | undefined {
  const isAlike = bytes[1] === first[1] && ((bytes[2] ^ first[2]) | (bytes[3] ^ first[3])) % 16 === 0
  if (!isAlike) return undefined
  // The number is coded as UTF-8 codes a character.
  const ones = Math.clz32(~(bytes[4] << 24))
  const end = 4 + Math.max(1, ones)
  const number = bytes
    .subarray(5, end)
    .reduce((sum, byte) => 64 * sum + (byte & 63), bytes[4] & (0x7f >> ones))
  const crcAt = end + (SIZE_BYTES[bytes[2] >> 4] ?? 0) + (RATE_BYTES[bytes[2] & 15] ?? 0)
  return crc8(bytes.subarray(0, crcAt)) === bytes[crcAt] ? number : undefined
}

type BlockStart = { readonly offset: number; readonly frame: number }

/** Where the block that holds `frame` starts. It is found by halving. */
export function findFlacBlock(stream: FlacStream, readAt: ReadAt, frame: number): BlockStart {
  const first = readAt(stream.dataOffset, HEADER_BYTES).slice()
  // Blocks of one size carry their own number, and others that of their first frame.
  const framesPerNumber = first[1] & 1 ? 1 : stream.blockFrames

  function blockAfter(offset: number): BlockStart | undefined {
    const bytes = readAt(offset, SEARCHED_BYTES)
    for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
      const number = numberIn(bytes.subarray(at, at + HEADER_BYTES), first)
      if (number !== undefined) return { offset: offset + at, frame: number * framesPerNumber }
    }
    return undefined
  }

  let found = { offset: stream.dataOffset, frame: 0 }
  for (let end = stream.dataEnd; frame > 0 && end - found.offset > 1;) {
    const middle = Math.ceil((found.offset + end) / 2)
    const block = blockAfter(middle)
    if (block && block.frame <= frame) found = block
    else end = middle
  }
  return found
}
