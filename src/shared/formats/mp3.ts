import { Refusal } from '../refusal'
import type { CodedLayout } from './coded-layout'
import { type ReadAt, viewOf } from './bytes'
import { id3Bytes } from './id3'
import { grouped } from '../limits'

interface Header extends Pick<CodedLayout, 'sampleRateHz' | 'channelCount'> {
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

const damaged = (cause: string): Refusal =>
  new Refusal(`The MP3 file is damaged: ${cause}. Copy it again, or record as WAV.`)

/** Walks the blocks. A decoder would pass over a gap among them, and all that follows would come too early. */
export function findMp3Layout(sizeBytes: number, readAt: ReadAt): CodedLayout | undefined {
  const start = id3Bytes(readAt)
  const first = findBlock(readAt, start)
  // Without a tag in front, the file must start with a block: other containers hold MP3 blocks too.
  if (!first || (start === 0 && first.offset > 0)) return undefined
  const { sampleRateHz, channelCount } = first
  const offsets: number[] = []
  let dataEnd = first.offset
  let header: Header | undefined = first
  let window = { offset: dataEnd, bytes: readAt(dataEnd, WINDOW_BYTES) }
  while (header && dataEnd + header.bytes <= sizeBytes) {
    if (header.sampleRateHz !== sampleRateHz || header.channelCount !== channelCount)
      throw damaged(`its rate or channels change at byte ${grouped(dataEnd)}`)
    offsets.push(dataEnd)
    dataEnd += header.bytes
    if (dataEnd + 4 > window.offset + WINDOW_BYTES)
      window = { offset: dataEnd, bytes: readAt(dataEnd, WINDOW_BYTES) }
    header = headerIn(window.bytes.subarray(dataEnd - window.offset))
  }
  if (!header && findBlock(readAt, dataEnd)) throw damaged(`its sound breaks off at byte ${grouped(dataEnd)}`)
  const warnings = ['MP3 is a lossy coding, which changes the waveform.']
  if (header) warnings.push('The file is cut short, and its last block was left out.')

  const seek: CodedLayout['seek'] = (frame) => {
    const index = Math.min(Math.floor(frame / first.frames), offsets.length - 1)
    return {
      startFrame: index * first.frames,
      blocks: mp3Blocks(readAt, offsets[index], dataEnd, channelCount),
    }
  }
  // The decoder takes the encoder's delay and padding off this count, where the file states them.
  const length = { frames: offsets.length * first.frames, isLengthExact: false }
  return { kind: 'mp3', sampleRateHz, channelCount, ...length, warnings, seek, blocks: () => seek(0).blocks }
}

async function* mp3Blocks(
  readAt: ReadAt,
  from: number,
  to: number,
  channels: number,
): AsyncGenerator<Float32Array[]> {
  const { MPEGDecoder } = await import('mpg123-decoder')
  const decoder = new MPEGDecoder()
  await decoder.ready
  try {
    for (let at = from; at < to; at += FEED_BYTES) {
      const block = decoder.decode(readAt(at, Math.min(FEED_BYTES, to - at)))
      if (block.errors.length > 0) throw damaged(`it cannot be decoded after byte ${grouped(at)}`)
      // The decoder gives mono twice.
      if (block.samplesDecoded > 0) yield block.channelData.slice(0, channels)
    }
  } finally {
    decoder.free()
  }
}
