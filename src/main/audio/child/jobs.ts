import { energyOf, peakOf } from '#shared/signal/audio'
import { gainToDb, powerToDb } from '#shared/signal/decibels'
import type { JobName, Jobs } from '../protocol'
import { listDevicesOf } from './device'
import { blocksIn, type JobContext, REPORT_SECONDS } from './stream'

/** A take runs on after its last sound, by this and a few blocks, for the latency that drivers do not declare. */
const TAIL_SECONDS = 0.1
const TAIL_BLOCKS = 3
const RUN_ON_SECONDS = 1
/** Latency does not matter to a take, and long blocks carry it through the pauses of a busy computer. */
const TAKE_BLOCK_SECONDS = 0.04

type Job<Name extends JobName> = (request: Jobs[Name]['request'], context: JobContext<Name>) => Promise<void>

/** Joins every `count` blocks into one. */
function gathered(
  count: number,
  onGathered: (channels: Float32Array[]) => void,
): (block: readonly Float32Array[]) => void {
  let blocks: (readonly Float32Array[])[] = []
  return (block) => {
    if (blocks.push(block) < count) return
    const channels = block.map(({ length }, channel) => {
      const samples = new Float32Array(count * length)
      blocks.forEach((each, index) => samples.set(each[channel], index * length))
      return samples
    })
    blocks = []
    onGathered(channels)
  }
}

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
  for (let start = 0; start < blocks * blockFrames + RUN_ON_SECONDS * sampleRateHz; start += blockFrames) {
    block.forEach((samples, channel) =>
      samples.fill(0).set(request.stimulus[channel].subarray(start, start + blockFrames)),
    )
    stream.write(block)
  }
  let reported = 0
  stream.start(
    gathered(blocksPerReport, (recorded) => {
      const fraction = Math.min(1, ++reported / reports)
      context.report({ fraction, recorded, blockFrames, dropouts: stream.dropouts?.() ?? 0 })
      // Such an output also starts later than the input. A driver counts a block just after it has called for it.
      if (fraction === 1 && stream.elapsedBlocks() >= blocks - 1) context.finish()
    }),
  )
}

const meters: Job<'meters'> = async (request, context) => {
  const stream = await context.open(request)
  stream.start(
    gathered(blocksIn(REPORT_SECONDS, stream, request.connection.sampleRateHz), (channels) =>
      context.report({
        peakDb: channels.map((samples) => gainToDb(peakOf(samples))),
        rmsDb: channels.map((samples) => powerToDb(energyOf(samples) / samples.length)),
      }),
    ),
  )
}

const list: Job<'list'> = async ({ api }, context) => {
  context.report(await listDevicesOf(api))
  context.finish()
}

const play: Job<'play'> = async (request, context) => (await import('./play')).play(request, context)

export const JOBS: { readonly [Name in JobName]: Job<Name> } = { list, take, meters, play }
