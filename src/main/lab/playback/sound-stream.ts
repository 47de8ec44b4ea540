import type { FileHandle } from 'node:fs/promises'
import type { AudioLayout } from '#shared/formats/audio'
import { decodeWavFrames } from '#shared/formats/wav-frames'
import { joined } from '#shared/joined'
import type { FilePiece } from '#shared/playback/sources'
import { about, Refusal } from '#shared/refusal'
import { peakOf } from '#shared/signal/audio'
import { fileError } from '../../store/files'
import { NO_SAMPLES, readFully, readSoundLayout } from '../render/sound-reader'

/** A piece takes a millisecond or two to decode, so a tracker's packets hardly wait for it. */
const PIECE_SECONDS = 0.1
/** A file of up to this length is decoded only once, because a decoder takes long to start. */
const KEPT_SECONDS = 10

/** Unlike a device's failure, this does not pass by waiting. */
export class FileRefusal extends Refusal {}

type Stretch = readonly Float32Array[]

/** A mono or stereo file of any length, which is decoded as it plays. */
export interface SoundStream {
  readonly sampleRateHz: number
  readonly channelCount: number
  /** It may be off by one of the file's blocks where the headers give no exact length. */
  readonly seconds: number
  /** The sound from there on, over and over. */
  pieces(startSeconds: number): AsyncGenerator<FilePiece>
}

async function* stretchesFrom(file: FileHandle, layout: AudioLayout, frame: number): AsyncGenerator<Stretch> {
  if ('blocks' in layout) {
    const { startFrame, blocks } = layout.seek(frame)
    let unwanted = frame - startFrame
    for await (const block of blocks) {
      yield block.map((samples) => samples.subarray(unwanted))
      unwanted = Math.max(0, unwanted - block[0].length)
    }
    return
  }
  const { frames, frameBytes, dataOffset, channelCount, sampleRateHz } = layout
  const most = Math.ceil(PIECE_SECONDS * sampleRateHz)
  for (let start = frame; start < frames; start += most) {
    const count = Math.min(most, frames - start)
    const bytes = new Uint8Array(count * frameBytes)
    await readFully(file, bytes, dataOffset + start * frameBytes)
    const channels = Array.from({ length: channelCount }, () => new Float32Array(count))
    decodeWavFrames(layout, bytes, channels)
    yield channels
  }
}

/** Reads only the headers. The file stays the caller's to close, and every refusal starts with `name`. */
export function streamSound(file: FileHandle, name: string): SoundStream {
  const explain = (error: unknown): never => {
    const explained = fileError('read', name, about(name, error))
    throw explained instanceof Refusal ? new FileRefusal(explained.message) : explained
  }
  let layout: AudioLayout
  try {
    layout = readSoundLayout(file)
  } catch (error) {
    return explain(error)
  }
  const { sampleRateHz, channelCount } = layout
  let fileFrames = layout.frames || ('seek' in layout ? layout.seek(Infinity).startFrame + 1 : 0)
  let whole: Stretch | undefined
  const together = (stretches: readonly Stretch[]): Stretch =>
    stretches[0].map((_, side) =>
      joined(
        Float32Array,
        stretches.map((stretch) => stretch[side]),
      ),
    )

  async function* repeatedFrom(firstFrame: number): AsyncGenerator<Stretch> {
    if (firstFrame > 0) yield* stretchesFrom(file, layout, firstFrame)
    while (!whole) {
      const kept: Stretch[] = []
      let frames = 0
      for await (const stretch of stretchesFrom(file, layout, 0)) {
        frames += stretch[0].length
        if (frames <= KEPT_SECONDS * sampleRateHz) kept.push(stretch)
        yield stretch
      }
      if (frames === 0) throw new Refusal(NO_SAMPLES)
      fileFrames = frames
      if (frames <= KEPT_SECONDS * sampleRateHz) whole = together(kept)
    }
    for (;;) yield whole
  }

  async function* pieces(startSeconds: number): AsyncGenerator<FilePiece> {
    const pieceFrames = Math.ceil(PIECE_SECONDS * sampleRateHz)
    let startFrame: number | undefined = Math.round(startSeconds * sampleRateHz) % fileFrames
    let [waiting, frames] = [[] as Stretch[], 0]
    try {
      for await (const stretch of repeatedFrom(startFrame)) {
        waiting.push(stretch)
        if ((frames += stretch[0].length) < pieceFrames) continue
        const all = together(waiting)
        if (!all.map(peakOf).every(Number.isFinite)) throw new Refusal('It holds a non-finite value.')
        for (let at = 0; at < frames; at += pieceFrames, startFrame = undefined)
          yield {
            channels: all.map((samples) => samples.slice(at, at + pieceFrames)),
            fileFrames,
            startFrame,
          }
        ;[waiting, frames] = [[], 0]
      }
    } catch (error) {
      explain(error)
    }
  }

  return { sampleRateHz, channelCount, seconds: fileFrames / sampleRateHz, pieces }
}
