import { createBufferSize } from '#shared/playback/buffer-size'
import { createChain } from '#shared/playback/chain'
import { createClockBridge } from '#shared/playback/clock-bridge'
import { fadeIn } from '#shared/playback/sound-queue'
import { peakOf } from '#shared/signal/audio'
import { gainToDb } from '#shared/signal/decibels'
import { SYSTEM_TIME } from '../clock'
import type { Jobs } from '../protocol'
import type { Block } from './blocks'
import { openToPlay } from './play-streams'
import { blocksIn, deviceFailure, type JobContext, REPORT_SECONDS, STANDSTILL_SECONDS } from './stream'

/** At the start a driver fills its own buffers at once, and our code is still being compiled. */
const FIRST_QUEUED_SECONDS = 0.15
/**
 * Calls come unevenly, and their jitter would shake a predicted pose. So the time counts blocks, and is pulled towards
 * the real one with this time constant. The delay is smoothed alike, so that their sum is when a block will sound.
 */
const CLOCK_PULL_SECONDS = 0.5
/** A sound that comes back by itself must not startle. */
const RETURN_FADE_SECONDS = 1

/** Keeps the device's queue a buffer ahead. The output's clock sets the pace, and a live input is resampled to it. */
export async function play(
  request: Jobs['play']['request'],
  context: JobContext<'play'>,
  time = SYSTEM_TIME,
): Promise<void> {
  const { sampleRateHz } = request.connection
  const chain = await createChain(request.source, request.settings, sampleRateHz, request.tracking)
  context.onUpdate(chain.update)
  const { output, input } = await openToPlay(request, context)
  const { blockFrames } = output
  const blockSeconds = blockFrames / sampleRateHz
  const buffer = createBufferSize(request.bufferSeconds, blockSeconds)
  const isLive = input && request.source.kind === 'input'
  const bridge = isLive ? createClockBridge(sampleRateHz, input.blockFrames, blockFrames) : undefined
  const live = bridge ? [0, 1].map(() => new Float32Array(blockFrames)) : []
  const block = request.outputs.map(() => new Float32Array(blockFrames))
  const blocksPerReport = blocksIn(request.reportSeconds ?? REPORT_SECONDS, output, sampleRateHz)
  const fadeBlocks = request.resumes ? blocksIn(RETURN_FADE_SECONDS, output, sampleRateHz) : 0
  const inputPeaks = new Float64Array(request.inputs.length)
  /** These count the device's blocks. The queue runs dry at `dry`, and `silent` ones went by without a call. */
  const blocks = { called: 0, taken: 0, silent: 0, dry: 0, nextReport: blocksPerReport, atLastInput: 0 }
  const gaps = { underruns: 0, dropouts: 0, underflows: 0, ofInput: 0, ofBridge: 0 }
  const clock = { seconds: 0, delaySeconds: 0, isAdrift: true, lastInputSeconds: time.seconds() }
  let isWaking = false
  let isWaitingForInput = false
  let isFilled = true
  const queuedBlocks = (): number => blocks.dry - blocks.taken
  /** A live input can fill a longer buffer only as its delay glides up to that. */
  const heldBlocks = (): number =>
    Math.min(buffer.blocks(), Math.round((bridge?.heldSeconds() ?? Infinity) / blockSeconds))

  // If this process wakes while the device is overdue and the queue should still hold sound, it is not the late one.
  const overdue = { cancel(): void {}, drySeconds: 0, wasAwake: false }
  function expectCall(): void {
    const queuedSeconds = queuedBlocks() * blockSeconds
    overdue.drySeconds = time.seconds() + queuedSeconds
    overdue.wasAwake = false
    overdue.cancel()
    const waitSeconds = (blockSeconds + queuedSeconds) / 2
    overdue.cancel = time.after(waitSeconds, () => (overdue.wasAwake = time.seconds() < overdue.drySeconds))
  }

  function makeBlock(): void {
    const pull = clock.isAdrift ? 1 : Math.min(1, blockSeconds / CLOCK_PULL_SECONDS)
    const queuedSeconds = queuedBlocks() * blockSeconds
    clock.seconds += blockSeconds + pull * (time.seconds() - clock.seconds - blockSeconds)
    clock.delaySeconds += pull * (queuedSeconds + blockSeconds - clock.delaySeconds)
    if (request.tracking) chain.update({ delayMs: untilHeardMs(clock.delaySeconds) })
    bridge?.read(blocks.dry * blockFrames, buffer.blocks() * blockSeconds, live)
    chain.process(live, block, clock.seconds)
    if (blocks.dry < fadeBlocks) fadeIn(block, blocks.dry / fadeBlocks, (blocks.dry + 1) / fadeBlocks)
    const pose = chain.pose()
    if (pose) output.moveHead?.(pose)
    output.write(block)
    blocks.dry++
  }

  function untilHeardMs(untilTakenSeconds: number): number {
    return 1000 * (untilTakenSeconds + chain.delaySeconds + (output.outputDelaySeconds?.() ?? 0))
  }

  /** audify hides the driver's underflow flag, but a device that has counted past the queue's end played silence. */
  function findGap(): boolean {
    const underflows = output.underflows?.() ?? 0
    if (blocks.taken <= blocks.dry && underflows === gaps.underflows) return false
    gaps.underflows = underflows
    // Whoever was waited for is to blame only if this process was awake to see that.
    gaps[!overdue.wasAwake ? 'underruns' : isWaitingForInput ? 'ofInput' : 'dropouts']++
    if (input !== output) blocks.silent += Math.max(0, blocks.taken - blocks.dry)
    blocks.dry = Math.max(blocks.dry, blocks.taken)
    clock.isAdrift = true
    bridge?.restart()
    bridge?.noteOutput(blocks.taken * blockFrames, time.seconds())
    return true
  }

  /** The buffer also covers an input that is late: its blocks are waited for while the queue holds any. */
  function refill(): void {
    isWaking = false
    const size = buffer.blocks()
    const hasGap = findGap() || (bridge?.gaps() ?? 0) > gaps.ofBridge
    gaps.ofBridge = bridge?.gaps() ?? 0
    if (isFilled) buffer.note(hasGap ? Infinity : heldBlocks() - queuedBlocks(), blocks.taken * blockSeconds)
    const canGoOn = (): boolean => !bridge || bridge.isReady() || queuedBlocks() === 0
    const { dry } = blocks
    while (queuedBlocks() < buffer.blocks() && canGoOn()) makeBlock()
    clock.isAdrift &&= blocks.dry === dry
    // One stall must not count twice, so a buffer that has grown is not judged until it has been filled.
    isFilled = (isFilled && buffer.blocks() === size) || queuedBlocks() >= heldBlocks()
    isWaitingForInput = queuedBlocks() < buffer.blocks()
    expectCall()
    if (blocks.taken >= blocks.nextReport) report()
  }

  function report(): void {
    const stillSeconds = Math.min(
      (blocks.taken - blocks.atLastInput) * blockSeconds,
      time.seconds() - clock.lastInputSeconds,
    )
    if (input && stillSeconds > STANDSTILL_SECONDS) throw deviceFailure('the input stopped responding')
    blocks.nextReport = blocks.taken + blocksPerReport
    const reading = chain.read()
    context.report({
      ...reading,
      underruns: gaps.underruns,
      dropouts: gaps.dropouts + (output.dropouts?.() ?? bridge?.skips() ?? 0),
      sourceGaps: gaps.ofInput + gaps.ofBridge + (reading.file?.gaps ?? 0),
      bufferMs: 1000 * buffer.blocks() * blockSeconds,
      delayMs: untilHeardMs(clock.delaySeconds),
      inputDelayMs: bridge ? untilHeardMs(bridge.delaySeconds() + blockSeconds) : null,
      remarks: output.remarks ?? [],
      identity: output.identity,
      playedSeconds: blocks.taken * blockSeconds,
      inputPeakDb: Array.from(inputPeaks, gainToDb),
    })
    inputPeaks.fill(0)
  }

  /** After a stall, all that is waiting from both devices is read before the queue is judged. */
  function wake(): void {
    if (!isWaking) time.soon(refill)
    isWaking = true
  }

  function onInput(inputs: Block): void {
    clock.lastInputSeconds = time.seconds()
    blocks.atLastInput = blocks.taken
    bridge?.write(inputs, clock.lastInputSeconds)
    for (let index = 0; index < inputs.length; index++)
      inputPeaks[index] = Math.max(inputPeaks[index], peakOf(inputs[index]))
    if (isWaitingForInput) wake()
  }

  function onOutput(inputs: Block): void {
    // The device counts a block a little after it has called for it.
    blocks.taken = Math.max(output.elapsedBlocks(), ++blocks.called + blocks.silent)
    bridge?.noteOutput(blocks.taken * blockFrames, time.seconds())
    if (input === output) onInput(inputs)
    wake()
  }

  const firstBlocks = Math.max(buffer.blocks(), blocksIn(FIRST_QUEUED_SECONDS, output, sampleRateHz))
  while (blocks.dry < firstBlocks) makeBlock()
  if (input !== output) input?.start(onInput)
  output.start(onOutput)
}
