import type { JobName, Jobs } from '../protocol'
import { type Block, inBlocks } from './blocks'
import { listDevicesOf } from './device'
import { raisePriority } from './priority'
import { blocksIn, type JobContext, REPORT_SECONDS } from './stream'

/** A take runs on after its last sound, by this and a few blocks, for the latency that drivers do not declare. */
const TAIL_SECONDS = 0.1
const TAIL_BLOCKS = 3
/** The queue is kept this far ahead of the recording, which outlasts a pause of this thread or a second clock's lead. */
const QUEUED_AHEAD_SECONDS = 1
/** Latency does not matter to a take, and long blocks carry it through the pauses of a busy computer. */
const TAKE_BLOCK_SECONDS = 0.04

type Job<Name extends JobName> = (request: Jobs[Name]['request'], context: JobContext<Name>) => Promise<void>

const take: Job<'take'> = async (request, context) => {
  const { sampleRateHz } = request.connection
  const stream = await context.open({ blockSeconds: TAKE_BLOCK_SECONDS, ...request })
  const { blockFrames, latencyFrames } = stream
  const lastSound = Math.max(
    ...request.stimulus.map((samples) => samples.findLastIndex((value) => value !== 0)),
  )
  const tailFrames = TAIL_SECONDS * sampleRateHz + TAIL_BLOCKS * blockFrames
  const frames = latencyFrames + Math.max(request.stimulus[0].length, lastSound + tailFrames)
  const blocksPerReport = blocksIn(REPORT_SECONDS, stream, sampleRateHz)
  const reports = Math.ceil(blocksIn(frames / sampleRateHz, stream, sampleRateHz) / blocksPerReport)

  const blocks = reports * blocksPerReport

  // All of it is queued beforehand, so that no pause of this thread can break the stream. Silence follows, because
  // an output with a clock of its own may run ahead of the input.
  const block = request.stimulus.map(() => new Float32Array(blockFrames))
  // JACK makes connections between its cycles, so a stream's first block may still go nowhere.
  if (request.connection.kind === 'rtaudio' && request.connection.api === 'jack') stream.write(block)
  for (
    let start = 0;
    start < blocks * blockFrames + QUEUED_AHEAD_SECONDS * sampleRateHz;
    start += blockFrames
  ) {
    block.forEach((samples, channel) =>
      samples.fill(0).set(request.stimulus[channel].subarray(start, start + blockFrames)),
    )
    stream.write(block)
  }
  let reported = 0
  function report(recorded: Block): void {
    const fraction = Math.min(1, ++reported / reports)
    const dropouts = (stream.dropouts?.() ?? 0) + (stream.underflows?.() ?? 0)
    context.report({ fraction, recorded, blockFrames, dropouts, remarks: stream.remarks ?? [] })
    // Such an output also starts later than the input. A driver counts a block just after it has called for it.
    if (fraction === 1 && stream.elapsedBlocks() >= blocks - 1) context.finish()
  }
  let played = 0
  const reportPlayed = (): unknown => ++played % blocksPerReport === 0 && report([])
  stream.start(request.inputs.length > 0 ? inBlocks(blocksPerReport * blockFrames, report) : reportPlayed)
}

const listen: Job<'listen'> = async ({ loop, ...request }, context) => {
  const { sampleRateHz } = request.connection
  const plays = loop.length > 0
  const stream = await context.open(plays ? { blockSeconds: TAKE_BLOCK_SECONDS, ...request } : request)
  const { blockFrames } = stream
  const aheadBlocks = blocksIn(QUEUED_AHEAD_SECONDS, stream, sampleRateHz)
  let written = 0
  function feed(): void {
    for (; plays && written < stream.elapsedBlocks() + aheadBlocks; written++) {
      const start = written * blockFrames
      stream.write(
        loop.map((samples) =>
          new Float32Array(blockFrames).map((_, n) => samples[(start + n) % samples.length]),
        ),
      )
    }
  }
  feed()
  stream.start(
    inBlocks(blocksIn(REPORT_SECONDS, stream, sampleRateHz) * blockFrames, (recorded) => {
      feed()
      context.report(recorded)
    }),
  )
}

const list: Job<'list'> = async ({ api }, context) => {
  // Whoever looks for devices must not be left with an output that plays nothing.
  if (api === 'pulse') await (await import('./own-sink')).removeLeftoverSink().catch(() => {})
  context.report(await listDevicesOf(api))
  context.finish()
}

const play: Job<'play'> = async (request, context) => {
  await (await import('./play')).play(request, context)
  raisePriority()
}

const output: Job<'output'> = async (request, context) =>
  (await import('./own-sink')).keepOwnSink(request, context)

export const JOBS: { readonly [Name in JobName]: Job<Name> } = { list, take, listen, play, output }
