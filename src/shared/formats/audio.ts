import { joined } from '../joined'
import { Refusal } from '../refusal'
import type { Audio } from '../signal/audio'
import { findAiffLayout } from './aiff'
import { type ReadAt, readerOf } from './bytes'
import { findCafLayout } from './caf'
import type { CodedLayout } from './coded-layout'
import { findFlacLayout } from './flac'
import { refuseForeign } from './foreign'
import { LIMITS, requireAtMost } from '../limits'
import { findMp3Layout } from './mp3'
import type { PcmLayout } from './pcm-layout'
import { decodePcm } from './wav'
import { isWav, readWavLayout } from './wav-layout'

export type AudioLayout = CodedLayout | PcmLayout

/** What the headers say about a sound file, told apart by its content. Any other file gives undefined. */
export function findAudioLayout(sizeBytes: number, readAt: ReadAt): AudioLayout | undefined {
  if (isWav(readAt(0, 12))) return readWavLayout(sizeBytes, readAt)
  const uncompressed = findAiffLayout(sizeBytes, readAt) ?? findCafLayout(sizeBytes, readAt)
  return uncompressed ?? findFlacLayout(sizeBytes, readAt) ?? findMp3Layout(sizeBytes, readAt)
}

/** As `findAudioLayout`, but any other file is refused, by the name of its format where that is known. */
export function readAudioLayout(sizeBytes: number, readAt: ReadAt): AudioLayout {
  const layout = findAudioLayout(sizeBytes, readAt)
  if (layout) return layout
  if (sizeBytes === 0) throw new Refusal('The file is empty.')
  refuseForeign(readAt)
  throw new Refusal('This is neither a WAV nor a FLAC file. AIFF, CAF and MP3 are read too.')
}

/** Refuses a file that is too long to be held in memory, or whose channels are longer than `maxFrames`. */
export function requireLoadable(
  { frames, channelCount }: Pick<AudioLayout, 'frames' | 'channelCount'>,
  maxFrames = Infinity,
): void {
  requireAtMost(frames * channelCount, LIMITS.samples, 'samples')
  requireAtMost(frames, maxFrames, 'samples in each channel')
}

/** A WAV, AIFF, CAF, FLAC or MP3 file. One that is past the limits is refused before it is decoded. */
export async function readAudio(bytes: Uint8Array, maxFrames?: number): Promise<Audio> {
  const layout = readAudioLayout(bytes.length, readerOf(bytes))
  requireLoadable(layout, maxFrames)
  if (!('blocks' in layout)) return decodePcm(layout, bytes)
  const { sampleRateHz, channelCount } = layout
  const channels = Array.from({ length: channelCount }, (): Float32Array[] => [])
  let frames = 0
  for await (const block of layout.blocks()) {
    block.forEach((samples, channel) => channels[channel].push(samples))
    frames += block[0].length
    requireLoadable({ frames, channelCount }, maxFrames)
  }
  return { sampleRateHz, channels: channels.map((pieces) => joined(Float64Array, pieces)) }
}
