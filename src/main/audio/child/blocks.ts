/** A stretch of sound: equally many samples for each channel. */
export type Block = readonly Float32Array[]

export const SAMPLE_BYTES = Float32Array.BYTES_PER_ELEMENT

/** Takes stretches of any length, and passes them on as blocks of exactly `blockFrames`. */
export function inBlocks(blockFrames: number, onBlock: (block: Block) => void): (stretch: Block) => void {
  let block: Float32Array[] = []
  let filled = 0
  return (stretch) => {
    for (let start = 0; start < stretch[0].length;) {
      if (filled === 0) block = stretch.map(() => new Float32Array(blockFrames))
      const end = Math.min(stretch[0].length, start + blockFrames - filled)
      stretch.forEach((samples, channel) => block[channel].set(samples.subarray(start, end), filled))
      filled = (filled + end - start) % blockFrames
      start = end
      if (filled === 0) onBlock(block)
    }
  }
}

/**
 * Returns a function from a block to frames of `width` float samples, with the block on `channels`, which count from 1,
 * and silence on the others. Its answer is the same buffer every time.
 */
export function interleaver(
  blockFrames: number,
  channels: readonly number[],
  width: number,
): (block: Block) => Buffer {
  const frames = new Float32Array(blockFrames * width)
  const bytes = Buffer.from(frames.buffer)
  return (block) => {
    for (let index = 0; index < channels.length; index++) {
      const samples = block[index]
      for (let n = 0, at = channels[index] - 1; n < blockFrames; n++, at += width) frames[at] = samples[n]
    }
    return bytes
  }
}

/** The `channels` of whole frames of `width` float samples. */
export function deinterleave(bytes: Buffer, channels: readonly number[], width: number): Block {
  const frames = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  return channels.map((channel) => {
    const samples = new Float32Array(bytes.length / SAMPLE_BYTES / width)
    for (let n = 0; n < samples.length; n++) {
      samples[n] = frames.getFloat32((n * width + channel - 1) * SAMPLE_BYTES, true)
    }
    return samples
  })
}
