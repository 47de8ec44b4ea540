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

/** Frames of `width` float samples, with `block` on `channels`, which count from 1, and silence on the others. */
export function interleave(block: Block, channels: readonly number[], width: number): Buffer {
  const frames = new Float32Array(block[0].length * width)
  channels.forEach((channel, index) => {
    const samples = block[index]
    for (let n = 0; n < samples.length; n++) frames[n * width + channel - 1] = samples[n]
  })
  return Buffer.from(frames.buffer)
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
