import { type AudioLayout, readAudioLayout, requireLoadable } from '#shared/formats/audio'
import type { ReadAt } from '#shared/formats/bytes'
import { decodeWavFrames } from '#shared/formats/wav-frames'
import { planFromAudio } from '#shared/measurement/plan-from-audio'
import type { StimulusPlan } from '#shared/measurement/stimulus'

/** A block of sixteen channels then takes 4 MB. */
const BLOCK_FRAMES = 2 ** 16

/** The file is read in blocks, because the stimulus for sixteen loudspeakers can take 2 GB once it is decoded. */
export function planInFile(sizeBytes: number, readAt: ReadAt): Promise<StimulusPlan> {
  const layout = readAudioLayout(sizeBytes, readAt)
  requireLoadable(layout)
  return planFromAudio({ ...layout, blocks: () => blocksOf(layout, readAt) })
}

async function* blocksOf(layout: AudioLayout, readAt: ReadAt): AsyncGenerator<Float32Array[]> {
  if ('blocks' in layout) return yield* layout.blocks()
  const { frames, frameBytes, dataOffset, channelCount } = layout
  for (let start = 0; start < frames; start += BLOCK_FRAMES) {
    const length = Math.min(BLOCK_FRAMES, frames - start)
    const block = Array.from({ length: channelCount }, () => new Float32Array(length))
    decodeWavFrames(layout, readAt(dataOffset + start * frameBytes, length * frameBytes), block)
    yield block
  }
}
