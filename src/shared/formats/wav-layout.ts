import { Refusal } from '../refusal'
import { type ReadAt, tagAt, viewOf } from './bytes'
import { grouped, LIMITS, requireAtMost, requireSampleRate } from '../limits'

export interface WavFormat {
  readonly sampleRateHz: number
  readonly channelCount: number
  readonly coding: 'pcm' | 'float' | 'a-law' | 'mu-law'
  readonly bitsPerSample: number
  readonly frameBytes: number
  readonly littleEndian: boolean
}

export interface WavLayout extends WavFormat {
  /** Frame n starts at `dataOffset + n · frameBytes`. */
  readonly dataOffset: number
  readonly frames: number
  readonly warnings: readonly string[]
}

interface Chunk {
  readonly id: string
  readonly offset: number
  readonly size: number
}

const CONTAINERS = ['RIFF', 'RIFX', 'RF64', 'BW64']
const CODINGS: Partial<Record<number, WavFormat['coding']>> = {
  1: 'pcm',
  3: 'float',
  6: 'a-law',
  7: 'mu-law',
}
const EXTENSIBLE = 0xfffe
const UNKNOWN_SIZE = 0xffffffff
/** The sizes that GStreamer, SoX, LAME and arecord write to a pipe. SoX rounds its own down to whole frames. */
const PIPE_SIZES = [0x7fff0000, 0x7ffff000, 0x7fffffff, 0x80000000]
const MAX_CHUNKS = 10_000

export function isWav(head: Uint8Array): boolean {
  return CONTAINERS.includes(tagAt(head, 0)) && tagAt(head, 8) === 'WAVE'
}

/** Finds the format and the samples of a WAV file, reading nothing but chunk headers. */
export function readWavLayout(sizeBytes: number, readAt: ReadAt): WavLayout {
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
  let format: WavFormat | undefined
  let data: Chunk | undefined
  let longSize: number | undefined
  let chunk = chunkAt(12)
  for (let count = 1; chunk && !(format && data); count++) {
    requireAtMost(count, MAX_CHUNKS, 'chunks')
    if (chunk.id === 'data') {
      chunk = data = { ...chunk, size: chunk.size === UNKNOWN_SIZE ? (longSize ?? chunk.size) : chunk.size }
    } else if (!fits(chunk)) {
      throw cutShort(`"${chunk.id}" chunk`, chunk.size, sizeBytes - chunk.offset)
    } else if (chunk.id === 'fmt ') {
      format = readFormat(viewOf(readAt(chunk.offset, Math.min(chunk.size, 40))), littleEndian, warnings)
    } else if (chunk.id === 'ds64' && chunk.size >= 16) {
      const size = viewOf(readAt(chunk.offset, 16)).getBigUint64(8, true)
      longSize = size === 2n ** 64n - 1n ? undefined : Number(size)
    }
    chunk = after(chunk)
  }
  if (!format || !data) {
    throw new Refusal(`The WAV file has no "${format ? 'data' : 'fmt'}" chunk. It is cut short or damaged.`)
  }

  const { frameBytes } = format
  const { offset, size } = data
  const heldBytes = sizeBytes - offset
  const isPipeSize = PIPE_SIZES.some((mark) => size === mark || size === mark - (mark % frameBytes))
  const streamed =
    size === 0
      ? heldBytes > 0 && !fits(chunkAt(offset))
      : size === UNKNOWN_SIZE || (size > heldBytes && isPipeSize && riffSize >= size)
  if (streamed) warnings.push('The header gives no length, so the samples were read to the end of the file.')
  else if (size > heldBytes) throw cutShort('"data" chunk', size, heldBytes)
  const dataBytes = streamed ? heldBytes : size
  if (!streamed && dataBytes % frameBytes > 0) warnings.push('The last frame is incomplete and was left out.')
  return { ...format, dataOffset: offset, frames: Math.floor(dataBytes / frameBytes), warnings }
}

function cutShort(what: string, promised: number, held: number): Refusal {
  return new Refusal(
    `The WAV file is cut short or damaged: its ${what} promises ${grouped(promised)} bytes, ` +
      `but only ${grouped(held)} follow. Copy or export it again.`,
  )
}

function readFormat(view: DataView, littleEndian: boolean, warnings: string[]): WavFormat {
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
  if (channelCount === 0) throw new Refusal('The WAV header is damaged: it gives 0 channels.')
  requireAtMost(channelCount, LIMITS.channels, 'channels')
  const width = frameBytes / channelCount
  const consistent =
    coding === 'pcm'
      ? Number.isInteger(width) && width <= 8 && bitsPerSample > 0 && bitsPerSample <= 8 * width
      : bitsPerSample === 8 * width && (coding === 'float' ? width === 4 || width === 8 : width === 1)
  if (!consistent) {
    throw new Refusal(
      `The WAV header is damaged or unusual: ${channelCount} channels of ${bitsPerSample}-bit ${coding} ` +
        `in frames of ${frameBytes} bytes. Expected PCM of 8 to 64 bits, or float of 32 or 64.`,
    )
  }
  const sampleRateHz = requireSampleRate(view.getUint32(4, littleEndian))
  if (view.getUint32(8, littleEndian) !== sampleRateHz * frameBytes) {
    warnings.push(
      `The header's byte rate contradicts its sample rate. Check that ${sampleRateHz} Hz is right.`,
    )
  }
  return { sampleRateHz, channelCount, coding, bitsPerSample, frameBytes, littleEndian }
}
