import { constants, setPriority } from 'node:os'
import { createChain } from '#shared/playback/chain'
import type { Jobs } from '../protocol'
import { blocksIn, type JobContext, REPORT_SECONDS } from './stream'

const FEWEST_QUEUED_BLOCKS = 2
/** The device counts a block a little after it has called for it. */
const SLACK_BLOCKS = 2

/** Keeps the device's queue `bufferSeconds` ahead, by making one block for each that it takes. */
export async function play(request: Jobs['play']['request'], context: JobContext<'play'>): Promise<void> {
  try {
    setPriority(constants.priority.PRIORITY_HIGH)
  } catch {
    // Most users may not raise it, and the buffer is long enough without.
  }
  const { sampleRateHz } = request.connection
  const chain = await createChain(request.source, request.settings, sampleRateHz)
  context.onUpdate(chain.update)
  const stream = await context.open(request)
  const bufferBlocks = Math.max(FEWEST_QUEUED_BLOCKS, blocksIn(request.bufferSeconds, stream, sampleRateHz))
  const blocksPerReport = blocksIn(REPORT_SECONDS, stream, sampleRateHz)
  const block = request.outputs.map(() => new Float32Array(stream.blockFrames))
  /** The device's count of blocks at which the queue runs dry. */
  let dryAt = 0
  let underruns = 0
  let calls = 0

  function feed(inputs: readonly Float32Array[]): void {
    chain.process(inputs, block)
    // audify hides the driver's underflow flag, but a device that has counted past the queue's end played silence.
    const now = stream.elapsedBlocks()
    if (now > dryAt) underruns++
    dryAt = Math.max(dryAt, now)
    // The input that piled up during an underrun would otherwise stay as latency.
    if (dryAt - now >= bufferBlocks + SLACK_BLOCKS) return
    stream.write(block)
    dryAt++
  }

  while (dryAt < bufferBlocks) feed([])
  stream.start((inputs) => {
    feed(inputs)
    if (++calls % blocksPerReport > 0) return
    const playedSeconds = (stream.elapsedBlocks() * stream.blockFrames) / sampleRateHz
    context.report({ ...chain.read(), underruns, playedSeconds })
  })
}
