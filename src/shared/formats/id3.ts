import { type ReadAt, tagAt } from './bytes'

const HEADER_BYTES = 10

/** The size of the ID3v2 tag that taggers put in front of a file, or 0. It is written in four groups of seven bits. */
export function id3Bytes(readAt: ReadAt): number {
  const head = readAt(0, HEADER_BYTES)
  if (tagAt(head, 0, 3) !== 'ID3') return 0
  return HEADER_BYTES + head.subarray(6, 10).reduce((size, byte) => 128 * size + (byte & 127), 0)
}
