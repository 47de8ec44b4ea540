import { Refusal } from '../refusal'
import { type ReadAt, viewOf } from './bytes'
import { ID3_HEADER_BYTES, id3Bytes } from './id3'
import { grouped } from '../limits'

export interface Mp3Layout {
  readonly sampleRateHz: number
  readonly channelCount: number
  /** The decoder takes the encoder's delay and padding off this count, where the file states them. */
  readonly mostFrames: number
  readonly dataOffset: number
  readonly dataEnd: number
  readonly warnings: readonly string[]
}

interface Header extends Pick<Mp3Layout, 'sampleRateHz' | 'channelCount'> {
  readonly frames: number
  readonly bytes: number
}

/** The tables of layer III (ISO/IEC 11172-3 and 13818-3), by the header's two bits of version. */
const LOW_RATE_KBPS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160]
const VERSIONS = [
  { ratesHz: [11025, 12000, 8000], kbps: LOW_RATE_KBPS, frames: 576 },
  undefined,
  { ratesHz: [22050, 24000, 16000], kbps: LOW_RATE_KBPS, frames: 576 },
  {
    ratesHz: [44100, 48000, 32000],
    kbps: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
    frames: 1152,
  },
]
const SYNC_AND_LAYER = { mask: 0xffe6, value: 0xffe2 }
const MONO_MODE = 3
/** Taggers leave padding before the first block, and a stream that was cut starts within one. */
const SEARCHED_BYTES = 4096
const FEED_BYTES = 2 ** 14
/** The headers are read through a window of this size, since an hour has 140,000 of them. */
const WINDOW_BYTES = 2 ** 18

function headerIn(bytes: Uint8Array): Header | undefined {
  if (bytes.length < 4 || (viewOf(bytes).getUint16(0) & SYNC_AND_LAYER.mask) !== SYNC_AND_LAYER.value)
    return undefined
  const version = VERSIONS[(bytes[1] >> 3) & 3]
  const [kbps, sampleRateHz] = [version?.kbps[bytes[2] >> 4], version?.ratesHz[(bytes[2] >> 2) & 3]]
  if (!version || !kbps || !sampleRateHz) return undefined
  return {
    sampleRateHz,
    channelCount: bytes[3] >> 6 === MONO_MODE ? 1 : 2,
    frames: version.frames,
    bytes: Math.floor((125 * version.frames * kbps) / sampleRateHz) + ((bytes[2] >> 1) & 1),
  }
}

/** The first block at or soon after `from` that two more follow, which chance does not bring about. */
function findBlock(readAt: ReadAt, from: number): (Header & { offset: number }) | undefined {
  const bytes = readAt(from, 2 * SEARCHED_BYTES)
  for (let at = 0; at < Math.min(bytes.length, SEARCHED_BYTES); at++) {
    const first = headerIn(bytes.subarray(at))
    const second = first && headerIn(bytes.subarray(at + first.bytes))
    if (second && headerIn(bytes.subarray(at + first.bytes + second.bytes)))
      return { ...first, offset: from + at }
  }
  return undefined
}

/** Without a tag in front, the file must start with a block: other containers hold MP3 blocks too. */
function firstBlock(readAt: ReadAt): ReturnType<typeof findBlock> {
  const start = id3Bytes(readAt(0, ID3_HEADER_BYTES))
  const block = findBlock(readAt, start)
  return start > 0 || block?.offset === 0 ? block : undefined
}

export function isMp3(readAt: ReadAt): boolean {
  return firstBlock(readAt) !== undefined
}

const damaged = (cause: string): Refusal =>
  new Refusal(`The MP3 file is damaged: ${cause}. Copy it again, or record as WAV.`)

/** Returns a function that reads the headers at rising offsets. */
function headerReader(readAt: ReadAt): (offset: number) => Header | undefined {
  let window: { offset: number; bytes: Uint8Array } = { offset: 0, bytes: new Uint8Array(0) }
  return (offset) => {
    if (offset + 4 > window.offset + window.bytes.length)
      window = { offset, bytes: readAt(offset, WINDOW_BYTES) }
    return headerIn(window.bytes.subarray(offset - window.offset))
  }
}

/** Walks the blocks. A decoder would pass over a gap among them, and all that follows would come too early. */
export function readMp3Layout(sizeBytes: number, readAt: ReadAt): Mp3Layout {
  const first = firstBlock(readAt)
  if (!first) throw new Refusal('This is not an MP3 file.')
  const { sampleRateHz, channelCount, offset: dataOffset } = first
  let [dataEnd, mostFrames] = [dataOffset, 0]
  let header: Header | undefined = first
  const headerAt = headerReader(readAt)
  for (; header && dataEnd + header.bytes <= sizeBytes; header = headerAt(dataEnd)) {
    if (header.sampleRateHz !== sampleRateHz || header.channelCount !== channelCount)
      throw damaged(`its rate or channels change at byte ${grouped(dataEnd)}`)
    dataEnd += header.bytes
    mostFrames += header.frames
  }
  if (!header && findBlock(readAt, dataEnd)) throw damaged(`its sound breaks off at byte ${grouped(dataEnd)}`)
  const warnings = [
    'MP3 is a lossy coding, which changes the waveform.',
    ...(header ? ['The file is cut short, and its last block was left out.'] : []),
  ]
  return { sampleRateHz, channelCount, mostFrames, dataOffset, dataEnd, warnings }
}

/** The part of the file from the block that holds `frame`, and the frame at which that starts. */
export function mp3From(layout: Mp3Layout, readAt: ReadAt, frame: number): [Mp3Layout, number] {
  const headerAt = headerReader(readAt)
  let [dataOffset, startFrame] = [layout.dataOffset, 0]
  for (let header; (header = headerAt(dataOffset)) && startFrame + header.frames <= frame;) {
    dataOffset += header.bytes
    startFrame += header.frames
  }
  return [{ ...layout, dataOffset }, startFrame]
}

/** The samples in blocks of any length, one array for each channel. */
export async function* mp3Blocks(layout: Mp3Layout, readAt: ReadAt): AsyncGenerator<Float32Array[]> {
  const { channelCount, dataOffset, dataEnd } = layout
  const { MPEGDecoder } = await import('mpg123-decoder')
  const decoder = new MPEGDecoder()
  await decoder.ready
  try {
    for (let at = dataOffset; at < dataEnd; at += FEED_BYTES) {
      const block = decoder.decode(readAt(at, Math.min(FEED_BYTES, dataEnd - at)))
      if (block.errors.length > 0) throw damaged(`it cannot be decoded after byte ${grouped(at)}`)
      // The decoder gives mono twice.
      if (block.samplesDecoded > 0) yield block.channelData.slice(0, channelCount)
    }
  } finally {
    decoder.free()
  }
}
