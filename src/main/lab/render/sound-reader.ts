import { fstatSync } from 'node:fs'
import { type FileHandle, open } from 'node:fs/promises'
import { createKernels } from '#shared/convolver/kernels'
import { type AudioLayout, readAudioLayout } from '#shared/formats/audio'
import type { CodedLayout } from '#shared/formats/coded-layout'
import { bytesOf } from '#shared/formats/byte-packing'
import type { PcmLayout } from '#shared/formats/pcm-layout'
import { decodeWavFrames } from '#shared/formats/wav-frames'
import { about, Refusal } from '#shared/refusal'
import { fileError, fileReader } from '../../store/files'

/** A mono or stereo sound file of any length, read from start to end in bounded memory. */
export interface SoundReader {
  readonly sampleRateHz: number
  readonly frames: number
  readonly warnings: readonly string[]
  /**
   * Fills `block` with the next frames, left and right in turn, and with silence past the end. Mono goes to both
   * sides. One call must finish before the next.
   */
  read(block: Float32Array): Promise<void>
  close(): Promise<void>
}

interface Decoder extends Pick<SoundReader, 'sampleRateHz' | 'frames' | 'warnings'> {
  readonly channelCount: number
  /** Fills `samples` with the file's next ones, as they are interleaved there. */
  decode(samples: Float32Array): Promise<void>
}

const PIECE_SAMPLES = 2 ** 18
export const NO_SAMPLES = 'The file holds no samples.'

export async function openSound(path: string): Promise<SoundReader> {
  const explain = (error: unknown): never => {
    throw fileError('read', path, about(path, error))
  }
  const file = await open(path).catch(explain)
  const { decode, channelCount, ...facts } = await openDecoder(file).catch(async (error: unknown) => {
    await file.close()
    return explain(error)
  })
  let framesLeft = facts.frames
  return {
    ...facts,
    async read(block) {
      const frames = Math.min(framesLeft, block.length / 2)
      framesLeft -= frames
      await decode(block.subarray(0, frames * channelCount)).catch(explain)
      if (channelCount === 1) for (let n = frames - 1; n >= 0; n--) block[2 * n] = block[2 * n + 1] = block[n]
      block.fill(0, 2 * frames)
    },
    close: () => file.close(),
  }
}

/** What the headers say about a mono or stereo file. Any other is refused. */
export function readSoundLayout(file: FileHandle): AudioLayout {
  const status = fstatSync(file.fd)
  if (!status.isFile())
    throw new Refusal(`Expected a file; found a ${status.isDirectory() ? 'folder' : 'pipe or device'}.`)
  const layout = readAudioLayout(status.size, fileReader(file.fd, status.size))
  if (layout.channelCount > 2)
    throw new Refusal(`Expected one or two channels; found ${layout.channelCount}. Mix it down to stereo.`)
  if (layout.frames === 0 && !('blocks' in layout)) throw new Refusal(NO_SAMPLES)
  return layout
}

async function openDecoder(file: FileHandle): Promise<Decoder> {
  const layout = readSoundLayout(file)
  const decoder = 'blocks' in layout ? await blockDecoder(layout) : pcmDecoder(file, layout)
  if (decoder.frames === 0) throw new Refusal(NO_SAMPLES)
  return decoder
}

export async function readFully(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    const { bytesRead } = await file.read(bytes, done, bytes.length - done, position + done)
    if (bytesRead === 0) throw new Refusal('The file became shorter while it was being read.')
    done += bytesRead
  }
}

function pcmDecoder(file: FileHandle, layout: PcmLayout): Decoder {
  const { sampleRateHz, frames, warnings, channelCount, coding, littleEndian } = layout
  const width = layout.frameBytes / channelCount
  const { kernels, arrays } = createKernels({ raw: 2 * PIECE_SAMPLES, wide: PIECE_SAMPLES })
  let position = layout.dataOffset
  const readNext = (bytes: Uint8Array): Promise<void> =>
    readFully(file, bytes, (position += bytes.length) - bytes.length)

  async function decode(samples: Float32Array): Promise<void> {
    if (littleEndian && coding === 'float' && width === 4) return readNext(bytesOf(samples))
    for (let start = 0; start < samples.length; start += PIECE_SAMPLES) {
      const piece = samples.subarray(start, start + PIECE_SAMPLES)
      const bytes = bytesOf(arrays.raw).subarray(0, piece.length * width)
      await readNext(bytes)
      if (littleEndian && coding === 'pcm' && width >= 2 && width <= 4) {
        kernels.widen(bytes.byteOffset, width, arrays.wide.byteOffset, piece.length)
        piece.set(arrays.wide.subarray(0, piece.length))
      } else {
        // Read as mono, the samples stay interleaved.
        decodeWavFrames({ ...layout, channelCount: 1, frameBytes: width }, bytes, [piece])
      }
    }
  }
  return { sampleRateHz, frames, warnings, channelCount, decode }
}

async function blockDecoder(layout: CodedLayout): Promise<Decoder> {
  const { sampleRateHz, channelCount, warnings, isLengthExact } = layout
  let frames = isLengthExact ? layout.frames : 0
  if (!isLengthExact) for await (const [first] of layout.blocks()) frames += first.length

  const blocks = layout.blocks()
  let block: readonly Float32Array[] = [new Float32Array(0)]
  let used = 0
  let framesLeft = frames
  async function decode(samples: Float32Array): Promise<void> {
    for (let at = 0; at < samples.length;) {
      if (used === block[0].length) [block, used] = [(await blocks.next()).value, 0]
      const count = Math.min(block[0].length - used, (samples.length - at) / channelCount)
      block.forEach((channel, side) => {
        for (let n = 0; n < count; n++) samples[at + n * channelCount + side] = channel[used + n]
      })
      used += count
      at += count * channelCount
      // Only its end tells whether the file holds more than it promised.
      if ((framesLeft -= count) === 0) while (!(await blocks.next()).done);
    }
  }
  return { sampleRateHz, frames, warnings, channelCount, decode }
}
