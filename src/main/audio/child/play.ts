import { createChain } from '#shared/playback/chain'
import { peakOf } from '#shared/signal/audio'
import { gainToDb } from '#shared/signal/decibels'
import { steadySeconds } from '../clock'
import type { Jobs } from '../protocol'
import { raisePriority } from './priority'
import { blocksIn, type JobContext, REPORT_SECONDS } from './stream'

const FEWEST_QUEUED_BLOCKS = 2
/** The device counts a block a little after it has called for it. */
const SLACK_BLOCKS = 2
/**
 * Calls come unevenly, and their jitter would shake a predicted pose. So the time counts blocks, and is pulled towards
 * the real one with this time constant.
 */
const CLOCK_PULL_SECONDS = 0.5

/** Keeps the device's queue `bufferSeconds` ahead, by making one block for each that it takes. */
export async function play(request: Jobs['play']['request'], context: JobContext<'play'>): Promise<void> {
  const { sampleRateHz } = request.connection
  const chain = await createChain(request.source, request.settings, sampleRateHz, request.tracking)
  context.onUpdate(chain.update)
  const stream = await context.open(request)
  raisePriority()
  const bufferBlocks = Math.max(FEWEST_QUEUED_BLOCKS, blocksIn(request.bufferSeconds, stream, sampleRateHz))
  const blocksPerReport = blocksIn(request.reportSeconds ?? REPORT_SECONDS, stream, sampleRateHz)
  const block = request.outputs.map(() => new Float32Array(stream.blockFrames))
  /** The device's count of blocks at which the queue runs dry. */
  let dryAt = 0
  let underruns = 0
  let calls = 0
  const blockSeconds = stream.blockFrames / sampleRateHz
  const clock = { seconds: steadySeconds() }
  const inputPeaks = new Float64Array(request.inputs.length)

  function feed(inputs: readonly Float32Array[]): void {
    chain.process(inputs, block, clock.seconds)
    // audify hides the driver's underflow flag, but a device that has counted past the queue's end played silence.
    const now = stream.elapsedBlocks()
    if (now > dryAt) underruns++
    dryAt = Math.max(dryAt, now)
    // The input that piled up during an underrun would otherwise stay as latency.
    if (dryAt - now >= bufferBlocks + SLACK_BLOCKS) return
    const pose = chain.pose()
    if (pose) stream.moveHead?.(pose)
    stream.write(block)
    dryAt++
  }

  while (dryAt < bufferBlocks) feed([])
  stream.start((inputs) => {
    const pull = calls === 0 ? 1 : Math.min(1, blockSeconds / CLOCK_PULL_SECONDS)
    clock.seconds += blockSeconds + pull * (steadySeconds() - clock.seconds - blockSeconds)
    feed(inputs)
    for (let input = 0; input < inputs.length; input++)
      inputPeaks[input] = Math.max(inputPeaks[input], peakOf(inputs[input]))
    if (++calls % blocksPerReport > 0) return
    context.report({
      ...chain.read(),
      underruns,
      dropouts: stream.dropouts?.() ?? 0,
      playedSeconds: stream.elapsedBlocks() * blockSeconds,
      inputPeakDb: Array.from(inputPeaks, gainToDb),
    })
    inputPeaks.fill(0)
  })
}
