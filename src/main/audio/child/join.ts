import { inBlocks } from './blocks'
import { deviceFailure, STANDSTILL_SECONDS, type Stream } from './stream'

/**
 * One stream from an output and an input that each keep their own clock. A driver that serves two devices from one
 * callback repeats or drops whole blocks as they drift apart, whereas the analysis removes a steady drift.
 */
export function joinStreams(output: Stream, input: Stream, sampleRateHz: number): Stream {
  const { blockFrames } = output
  return {
    ...output,
    latencyFrames: output.latencyFrames + input.latencyFrames + input.blockFrames,
    start(onBlock) {
      let started = false
      let advance = { elapsedBlocks: 0, atMs: 0, framesSince: 0 }
      input.start(
        inBlocks(blockFrames, (block) => {
          const elapsedBlocks = output.elapsedBlocks()
          if (!started || elapsedBlocks > advance.elapsedBlocks) {
            advance = { elapsedBlocks, atMs: performance.now(), framesSince: 0 }
          }
          // The output waits for the input, so that the recording misses nothing and a dead input makes no sound.
          if (!started) output.start(() => {})
          started = true
          advance.framesSince += blockFrames
          const stillSeconds = Math.min(
            advance.framesSince / sampleRateHz,
            (performance.now() - advance.atMs) / 1000,
          )
          if (stillSeconds > STANDSTILL_SECONDS) throw deviceFailure('the output stopped responding')
          onBlock(block)
        }),
      )
    },
    dropouts: () => (output.dropouts?.() ?? 0) + (input.dropouts?.() ?? 0),
    close() {
      output.close()
      input.close()
    },
  }
}
