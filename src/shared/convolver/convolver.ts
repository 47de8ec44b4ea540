import { type Audio, commonRate, framesOf } from '../signal/audio'
import { lengthOf, type PathSet } from '../signal/paths'
import { smoothStep } from '../signal/windows'
import { createPackedSpectra, pairsIn, type Responses } from './packed-spectra'

/** A convolver plays one fixed set of responses, or a weighted sum of those in its grid. */
export type Choice = PathSet | 'grid'

/**
 * A streaming convolver from any number of sources to any number of destinations. It adds no delay, allocates
 * nothing per block, and needs no disposal.
 */
export interface Convolver {
  readonly blockFrames: number
  readonly destinations: number
  /**
   * One for each set of the grid. Over the next block they move in a straight line to the values written here.
   * Changing them transforms nothing, and a set costs time only while its weight is not zero.
   */
  readonly weights: Float64Array
  /** Filters one block. Each array holds `blockFrames` samples, and an output may be an input. */
  process(inputs: readonly Float32Array[], outputs: readonly Float32Array[]): void
  /**
   * Fades to other responses from the next block on. They act on the input so far as if they had always been
   * there. During a fade the latest request waits its turn. A fade of 0 frames switches at once.
   */
  setFilters(next: Choice, fadeFrames?: number): void
}

interface ConvolverOptions {
  /** Makes room for longer fixed responses to come. */
  readonly maxTaps?: number
  /** Responses for many poses or directions, which are all transformed at the start. */
  readonly grid?: readonly Responses[]
}

/** Fixed responses take turns in slots 0 and 1, so that one can fade into the other. The grid's follow. */
const GRID = 2

export async function createConvolver(
  first: Choice,
  blockFrames: number,
  { maxTaps = 0, grid = [] }: ConvolverOptions = {},
): Promise<Convolver> {
  const shape = first === 'grid' ? grid[0] : first.paths
  const [sources, destinations] = [shape.length, shape[0].length]
  const taps = Math.max(maxTaps, first === 'grid' ? 0 : lengthOf(first))
  const slotTaps = [taps, taps, ...grid.map((set) => set[0][0].length)]
  const spectra = await createPackedSpectra({ sources, destinations }, slotTaps, blockFrames)
  const { output } = spectra
  grid.forEach((set, index) => spectra.load(GRID + index, set))
  const weights = new Float64Array(grid.length)
  const earlierWeights = new Float64Array(grid.length)
  /** These hold a block of one pair of destinations, with the two channels in turn. */
  const [heard, fading] = [0, 1].map(() => new Float32Array(2 * blockFrames))
  let slot = 1
  let oldSlot = slot
  let fadeLength = 0
  let fadePosition = 0
  let isFirstBlock = true
  let waiting: { choice: Choice; fadeFrames: number } | undefined

  function choose(choice: Choice, fadeFrames: number): void {
    oldSlot = slot
    slot = choice === 'grid' ? GRID : Number(oldSlot === 0)
    if (choice !== 'grid') spectra.load(slot, choice.paths)
    fadeLength = fadeFrames
    fadePosition = 0
  }

  function convolveInto(frames: Float32Array, from: number, pair: number): void {
    if (from !== GRID) {
      spectra.convolve(from, pair)
      return frames.set(output)
    }
    frames.fill(0)
    for (let index = 0; index < weights.length; index++) {
      const start = earlierWeights[index]
      if (start === 0 && weights[index] === 0) continue
      const slope = (weights[index] - start) / blockFrames
      spectra.convolve(GRID + index, pair)
      for (let n = 0; n < blockFrames; n++) {
        const weight = start + slope * (n + 1)
        frames[2 * n] += weight * output[2 * n]
        frames[2 * n + 1] += weight * output[2 * n + 1]
      }
    }
  }

  function mixInOldSlot(pair: number): void {
    convolveInto(fading, oldSlot, pair)
    for (let n = 0; n < blockFrames && fadePosition + n < fadeLength; n++) {
      const old = 1 - smoothStep((fadePosition + n + 1) / fadeLength)
      for (let at = 2 * n; at < 2 * n + 2; at++) heard[at] += old * (fading[at] - heard[at])
    }
  }

  choose(first, 0)
  return {
    blockFrames,
    destinations,
    weights,
    process(inputs, outputs) {
      if (waiting && fadePosition >= fadeLength) {
        choose(waiting.choice, waiting.fadeFrames)
        waiting = undefined
      }
      if (isFirstBlock) earlierWeights.set(weights)
      isFirstBlock = false
      for (let source = 0; source < sources; source++) {
        const samples = inputs[source]
        const packed = spectra.inputs[source >> 1]
        for (let n = 0, at = source & 1; n < blockFrames; n++, at += 2) packed[at] = samples[n]
      }
      spectra.advance()
      for (let pair = 0; pair < pairsIn(destinations); pair++) {
        convolveInto(heard, slot, pair)
        if (fadePosition < fadeLength) mixInOldSlot(pair)
        for (let destination = 2 * pair; destination < Math.min(2 * pair + 2, destinations); destination++) {
          const samples = outputs[destination]
          for (let n = 0, at = destination & 1; n < blockFrames; n++, at += 2) samples[n] = heard[at]
        }
      }
      fadePosition = Math.min(fadeLength, fadePosition + blockFrames)
      earlierWeights.set(weights)
    },
    setFilters(choice, fadeFrames = blockFrames) {
      if (choice !== 'grid' && lengthOf(choice) > taps)
        throw new Error(`Room for ${taps} taps, not for ${lengthOf(choice)}`)
      waiting = { choice, fadeFrames }
    },
  }
}

const WHOLE_SIGNAL_BLOCK_FRAMES = 8192

/** A short sound through filters or a plant, with its tail. A single channel feeds every source. */
export async function convolveAudio(audio: Audio, set: PathSet): Promise<Audio> {
  const sampleRateHz = commonRate('Sound and filters', [audio, set])
  const convolver = await createConvolver(set, WHOLE_SIGNAL_BLOCK_FRAMES)
  const { blockFrames } = convolver
  const frames = framesOf(audio) + lengthOf(set) - 1
  const [inputs, outputs] = [set.paths, set.paths[0]].map((channels) =>
    channels.map(() => new Float32Array(frames + blockFrames)),
  )
  inputs.forEach((samples, source) => samples.set(audio.channels[audio.channels.length > 1 ? source : 0]))
  for (let start = 0; start < frames; start += blockFrames) {
    const blockOf = (samples: Float32Array): Float32Array => samples.subarray(start, start + blockFrames)
    convolver.process(inputs.map(blockOf), outputs.map(blockOf))
  }
  return { sampleRateHz, channels: outputs.map((samples) => new Float64Array(samples.subarray(0, frames))) }
}
