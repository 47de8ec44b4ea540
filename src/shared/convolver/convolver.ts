import { type Audio, commonRate, framesOf } from '../signal/audio'
import { lengthOf, type PathSet } from '../signal/paths'
import { smoothStep } from '../signal/windows'
import { type Bank, createPackedSpectra } from './packed-spectra'

/** A streaming 2×2 convolver that adds no delay and allocates nothing per block. It needs no disposal. */
export interface Convolver {
  readonly blockFrames: number
  /** Filters one block. Each array holds `blockFrames` samples, and an output may be an input. */
  process(inLeft: Float32Array, inRight: Float32Array, outLeft: Float32Array, outRight: Float32Array): void
  /**
   * Fades to other filters from the next block on. They act on the input so far as if they had always been
   * there. During a fade the latest request waits its turn. A fade of 0 frames switches at once.
   */
  setFilters(filters: PathSet, fadeFrames?: number): void
  /** Forgets the input so far. */
  reset(): void
}

/** `maxTaps` makes room for longer filters to come. Every block then costs what those would. */
export async function createConvolver(
  filters: PathSet,
  blockFrames: number,
  maxTaps = 0,
): Promise<Convolver> {
  const taps = Math.max(1, maxTaps, lengthOf(filters))
  const spectra = await createPackedSpectra(taps, blockFrames)
  const { input, output } = spectra
  let bank: Bank = 0
  let fadeLength = 0
  let fadePosition = 0
  let waiting: { filters: PathSet; fadeFrames: number } | undefined
  spectra.load(bank, filters)

  function mixInOldBank(left: Float32Array, right: Float32Array): void {
    spectra.convolve(bank ? 0 : 1)
    for (let n = 0; n < blockFrames && fadePosition < fadeLength; n++) {
      const old = 1 - smoothStep(++fadePosition / fadeLength)
      left[n] += old * (output[2 * n] - left[n])
      right[n] += old * (output[2 * n + 1] - right[n])
    }
  }

  return {
    blockFrames,
    process(inLeft, inRight, outLeft, outRight) {
      if (waiting && fadePosition >= fadeLength) {
        bank = bank ? 0 : 1
        spectra.load(bank, waiting.filters)
        fadeLength = waiting.fadeFrames
        fadePosition = 0
        waiting = undefined
      }
      for (let n = 0; n < blockFrames; n++) {
        input[2 * n] = inLeft[n]
        input[2 * n + 1] = inRight[n]
      }
      spectra.advance()
      spectra.convolve(bank)
      for (let n = 0; n < blockFrames; n++) {
        outLeft[n] = output[2 * n]
        outRight[n] = output[2 * n + 1]
      }
      if (fadePosition < fadeLength) mixInOldBank(outLeft, outRight)
    },
    setFilters(next, fadeFrames = blockFrames) {
      if (lengthOf(next) > taps) throw new Error(`Room for ${taps} taps, not for ${lengthOf(next)}`)
      waiting = { filters: next, fadeFrames }
    },
    reset: spectra.forget,
  }
}

const WHOLE_SIGNAL_BLOCK_FRAMES = 8192

/** A short sound through the filters, with its tail. A single channel feeds both inputs. */
export async function convolveAudio(audio: Audio, filters: PathSet): Promise<Audio> {
  const sampleRateHz = commonRate('Sound and filters', [audio, filters])
  const convolver = await createConvolver(filters, WHOLE_SIGNAL_BLOCK_FRAMES)
  const { blockFrames } = convolver
  const frames = framesOf(audio) + lengthOf(filters) - 1
  const padded = [0, 1].map((channel) => {
    const samples = new Float32Array(frames + blockFrames)
    samples.set(audio.channels[channel] ?? audio.channels[0])
    return samples
  })
  for (let start = 0; start < frames; start += blockFrames) {
    const [left, right] = padded.map((samples) => samples.subarray(start, start + blockFrames))
    convolver.process(left, right, left, right)
  }
  return { sampleRateHz, channels: padded.map((samples) => new Float64Array(samples.subarray(0, frames))) }
}
