import { readAudio } from '../formats/audio'
import { requireAtMost } from '../limits'
import { Refusal } from '../refusal'
import { framesOf, peakOf } from '../signal/audio'
import { PLAYBACK_LIMITS } from './limits'
import type { Clip } from './sources'

/** A whole sound file, ready to be played. */
export async function readClip(bytes: Uint8Array): Promise<Clip> {
  requireAtMost(bytes.length, PLAYBACK_LIMITS.fileBytes, 'bytes')
  const audio = await readAudio(bytes)
  const { sampleRateHz, channels } = audio
  requireAtMost(framesOf(audio), PLAYBACK_LIMITS.clipFrames, 'frames')
  if (channels.length > 2) throw new Refusal(`Expected one or two channels; found ${channels.length}.`)
  if (framesOf(audio) === 0) throw new Refusal('It holds no samples.')
  if (!channels.map(peakOf).every(Number.isFinite)) throw new Refusal('It holds a non-finite value.')
  return { sampleRateHz, channels: channels.map((samples) => new Float32Array(samples)) }
}
