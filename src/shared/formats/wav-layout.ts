import { Refusal } from '../refusal'
import { type ReadAt, tagAt, viewOf } from './bytes'
import { requireAtMost } from '../limits'
import {
  type Chunk,
  cutShort,
  MAX_CHUNKS,
  missingChunk,
  pcmFormat,
  type PcmFormat,
  type PcmLayout,
  READ_TO_END,
} from './pcm-layout'

const CONTAINERS = ['RIFF', 'RIFX', 'RF64', 'BW64']
const CODINGS: Partial<Record<number, PcmFormat['coding']>> = {
  1: 'pcm',
  3: 'float',
  6: 'a-law',
  7: 'mu-law',
}
const EXTENSIBLE = 0xfffe
const UNKNOWN_SIZE = 0xffffffff
/** The sizes that GStreamer, SoX, LAME and arecord write to a pipe. SoX rounds its own down to whole frames. */
const PIPE_SIZES = [0x7fff0000, 0x7ffff000, 0x7fffffff, 0x80000000]

export function isWav(head: Uint8Array): boolean {
  return CONTAINERS.includes(tagAt(head, 0)) && tagAt(head, 8) === 'WAVE'
}

/** Finds the format and the samples of a WAV file, reading nothing but chunk headers. */
export function readWavLayout(sizeBytes: number, readAt: ReadAt): PcmLayout {
  const head = readAt(0, 12)
  if (!isWav(head)) throw new Refusal('This is not a WAV file: it does not start with a RIFF WAVE header.')
  const littleEndian = tagAt(head, 0) !== 'RIFX'
  const riffSize = viewOf(head).getUint32(4, littleEndian)

  const chunkAt = (offset: number): Chunk | undefined => {
    const header = offset + 8 <= sizeBytes ? readAt(offset, 8) : undefined
    if (!header || !/^[ -~]{4}$/.test(tagAt(header, 0))) return undefined
    return { id: tagAt(header, 0), offset: offset + 8, size: viewOf(header).getUint32(4, littleEndian) }
  }
  const fits = (chunk: Chunk | undefined): boolean => !!chunk && chunk.offset + chunk.size <= sizeBytes
  const after = ({ offset, size }: Chunk): Chunk | undefined => {
    const unpadded = chunkAt(offset + size)
    // Some writers leave out the pad byte after a chunk of odd size.
    return size % 2 === 0 || unpadded?.id === 'data' || fits(unpadded) ? unpadded : chunkAt(offset + size + 1)
  }

  const warnings: string[] = []
  let format: PcmFormat | undefined
  let data: Chunk | undefined
  let longSize: number | undefined
  let chunk = chunkAt(12)
  for (let count = 1; chunk && !(format && data); count++) {
    requireAtMost(count, MAX_CHUNKS, 'chunks')
    if (chunk.id === 'data') {
      chunk = data = { ...chunk, size: chunk.size === UNKNOWN_SIZE ? (longSize ?? chunk.size) : chunk.size }
    } else if (!fits(chunk)) {
      throw cutShort('WAV', `"${chunk.id}" chunk`, chunk.size, sizeBytes - chunk.offset)
    } else if (chunk.id === 'fmt ') {
      format = readFormat(viewOf(readAt(chunk.offset, Math.min(chunk.size, 40))), littleEndian, warnings)
    } else if (chunk.id === 'ds64' && chunk.size >= 16) {
      const size = viewOf(readAt(chunk.offset, 16)).getBigUint64(8, true)
      longSize = size === 2n ** 64n - 1n ? undefined : Number(size)
    }
    chunk = after(chunk)
  }
  if (!format || !data) throw missingChunk('WAV', format ? 'data' : 'fmt')

  const { frameBytes } = format
  const { offset, size } = data
  const heldBytes = sizeBytes - offset
  const isPipeSize = PIPE_SIZES.some((mark) => size === mark || size === mark - (mark % frameBytes))
  const streamed =
    size === 0
      ? heldBytes > 0 && !fits(chunkAt(offset))
      : size === UNKNOWN_SIZE || (size > heldBytes && isPipeSize && riffSize >= size)
  if (streamed) warnings.push(READ_TO_END)
  else if (size > heldBytes) throw cutShort('WAV', '"data" chunk', size, heldBytes)
  const dataBytes = streamed ? heldBytes : size
  if (!streamed && dataBytes % frameBytes > 0) warnings.push('The last frame is incomplete and was left out.')
  return { kind: 'wav', ...format, dataOffset: offset, frames: Math.floor(dataBytes / frameBytes), warnings }
}

function readFormat(view: DataView, littleEndian: boolean, warnings: string[]): PcmFormat {
  const word = (offset: number): number => view.getUint16(offset, littleEndian)
  const needed = view.byteLength >= 2 && word(0) === EXTENSIBLE ? 40 : 16
  if (view.byteLength < needed) {
    throw new Refusal(`The WAV file's "fmt" chunk must hold ${needed} bytes; found ${view.byteLength}.`)
  }
  // Big-endian writers disagree on which half of the sub-format's first field holds the tag.
  const tag = word(0) === EXTENSIBLE ? word(24) || word(26) : word(0)
  const coding = CODINGS[tag]
  if (!coding) {
    throw new Refusal(
      `The WAV file is compressed or in an unknown coding (format tag 0x${tag.toString(16)}). ` +
        'Save it as PCM or float.',
    )
  }
  const [channelCount, frameBytes, bitsPerSample] = [word(2), word(12), word(14)]
  const sampleRateHz = view.getUint32(4, littleEndian)
  if (view.getUint32(8, littleEndian) !== sampleRateHz * frameBytes) {
    warnings.push(
      `The header's byte rate contradicts its sample rate. Check that ${sampleRateHz} Hz is right.`,
    )
  }
  return pcmFormat('WAV', { sampleRateHz, channelCount, coding, bitsPerSample, frameBytes, littleEndian })
}
