import { createConvolver } from '#shared/convolver/convolver'
import { bankResponses } from '#shared/playback/bank-responses'
import { createSteering, trackedBlockFrames } from '#shared/playback/steering'
import type { Track } from '#shared/tracker/track'
import type { Bank } from '#shared/bank/bank'
import type { BlockFilter } from './block-filter'

/** The live player's convolver and steering, in the same blocks. The track's time is that of the output. */
export async function trackedFilter(
  bank: Bank,
  track: Track,
  sampleRateHz: number,
  gain: number,
): Promise<BlockFilter> {
  const { responses, addedDelaySamples } = bankResponses(bank, { sampleRateHz, isForFile: true })
  const blockFrames = trackedBlockFrames(sampleRateHz)
  const blockSeconds = blockFrames / sampleRateHz
  const convolver = await createConvolver('grid', blockFrames, { grid: responses })
  const course = { grid: bank.grid, gain, motion: { kind: 'track', track } } as const
  const steering = createSteering(course, { filters: convolver.weights }, blockSeconds)
  const channelCount = bank.loudspeakers
  const channels = Array.from({ length: channelCount }, () => new Float32Array(blockFrames))
  let frames = 0
  let blocksBeyondEdge = 0

  // The weights start where the track does, and not at the end of its first block.
  steering.advance(0, 0)
  convolver.process(channels, channels)
  return {
    blockFrames,
    channelCount,
    taps: responses[0][0][0].length,
    addedDelaySamples,
    secondsBeyondEdge: () => blocksBeyondEdge * blockSeconds,
    process(input, output) {
      for (let n = 0; n < blockFrames; n++) {
        channels[0][n] = input[2 * n]
        channels[1][n] = input[2 * n + 1]
      }
      frames += blockFrames
      steering.advance(0, (frames - 1) / sampleRateHz)
      if (steering.head.isBeyondEdge) blocksBeyondEdge++
      convolver.process(channels, channels)
      for (let channel = 0; channel < channelCount; channel++)
        for (let n = 0; n < blockFrames; n++) output[n * channelCount + channel] = channels[channel][n]
    },
  }
}
