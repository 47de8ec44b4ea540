import { dbToGain } from '../signal/decibels'
import { createPinkNoise } from '../signal/pink-noise'
import { smoothStep } from '../signal/windows'
import { createSoundQueue, fadeIn } from './sound-queue'

/** About as loud as commercial music, so that changing the source needs no change of volume. */
const NOISE_RMS_DB = -18
/** A file is decoded this far ahead of the sound, which outlasts a slow disk or a busy lab. */
export const READ_AHEAD_SECONDS = 4

/** The next stretch of a file that repeats without end. */
export interface FilePiece {
  /** One channel or two. */
  readonly channels: readonly Float32Array[]
  readonly fileFrames: number
  /** Where in the file it starts, unless it follows the last piece. The sound then goes there at once. */
  readonly startFrame?: number
}

export type SourceRequest =
  | { readonly kind: 'noise' }
  | { readonly kind: 'input' }
  | { readonly kind: 'file'; readonly sampleRateHz: number }

export interface FileReading {
  /** How many of the pieces' frames are done with. */
  readonly usedFrames: number
  /** How often the next piece came too late. */
  readonly gaps: number
}

export interface Source {
  /** The arrays arrive holding the live input, and leave holding the source's next block. */
  fill(left: Float32Array, right: Float32Array): void
  positionSeconds?(): number
  append?(piece: FilePiece): void
  read?(): FileReading
}

function noiseSource(sampleRateHz: number): Source {
  const fillNoise = createPinkNoise(sampleRateHz, dbToGain(NOISE_RMS_DB), 1)
  return {
    fill(left, right) {
      fillNoise(left)
      right.set(left)
    },
  }
}

/** Plays the pieces that it is given, and resamples as it goes. */
function fileSource(fileRateHz: number, sampleRateHz: number): Source {
  // After a jump, the queue holds the sound ahead of both places.
  const queue = createSoundQueue(3 * READ_AHEAD_SECONDS * fileRateHz)
  const step = fileRateHz / sampleRateHz
  const now = { position: 0, fileOffset: 0, fileFrames: 1, isPlaying: false, gaps: 0 }
  let jump: Pick<typeof now, 'position' | 'fileOffset'> | null = null

  return {
    fill(left, right) {
      const [block, { length }] = [[left, right], left]
      const wasPlaying = now.isPlaying
      now.isPlaying = queue.holds(now.position, step, length)
      if (now.isPlaying) queue.read(now.position, step, block)
      else for (const samples of block) samples.fill(0)
      if (wasPlaying && !now.isPlaying) now.gaps++
      if (!wasPlaying && now.position > 0) fadeIn(block)
      if (jump && queue.holds(jump.position, step, length)) {
        const next = block.map(() => new Float32Array(length))
        queue.read(jump.position, step, next)
        block.forEach((samples, side) => {
          for (let n = 0; n < length; n++) samples[n] += smoothStep(n / length) * (next[side][n] - samples[n])
        })
        Object.assign(now, jump, { isPlaying: true })
        jump = null
      }
      if (now.isPlaying) now.position += length * step
    },
    append({ channels, fileFrames, startFrame }) {
      const position = queue.writtenFrames()
      if (startFrame !== undefined) jump = { position, fileOffset: startFrame - position }
      now.fileFrames = fileFrames
      queue.write(channels)
    },
    positionSeconds() {
      const { position, fileOffset } = jump ?? now
      return ((position + fileOffset) % now.fileFrames) / fileRateHz
    },
    read: () => ({ usedFrames: (jump ?? now).position, gaps: now.gaps }),
  }
}

export function createSource(request: SourceRequest, sampleRateHz: number): Source {
  if (request.kind === 'noise') return noiseSource(sampleRateHz)
  if (request.kind === 'file') return fileSource(request.sampleRateHz, sampleRateHz)
  return { fill() {} }
}
