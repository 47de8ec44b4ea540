import type { Pose } from '#shared/geometry'
import { Refusal } from '#shared/refusal'
import type { AudioApi } from '#shared/audio-device'
import { BACK_ENDS } from '../back-ends'
import type { JobName, Jobs, StreamRequest } from '../protocol'

/** What sound servers call us and our streams. */
export const CLIENT_NAME = 'Transaural Lab'

export type Direction = 'input' | 'output'

export interface StreamFormat {
  readonly sampleRateHz: number
  /** A wish: a driver may choose another size. */
  readonly blockFrames: number
}

/** An open device, real or simulated. It plays from a queue, and plays silence when that is empty. */
export interface Stream {
  readonly blockFrames: number
  /** From the queue to the inputs, as far as the driver knows. */
  readonly latencyFrames: number
  /** Queues a copy of one block: `blockFrames` samples for each output. */
  write(block: readonly Float32Array[]): void
  /** `onBlock` gets each block that came in. Without inputs it is called for each queued block that went out. */
  start(onBlock: (inputs: readonly Float32Array[]) => void): void
  /** How many blocks the device has asked for since the start, whether or not the queue had them. */
  elapsedBlocks(): number
  /** How often the device has lost sound since the start, as far as that can be told without looking at the sound. */
  dropouts?(): number
  /** How often a sound server found the queue empty. It then waits, so `elapsedBlocks` does not show the gap. */
  underflows?(): number
  /** From taking a block to playing it, as far as the device tells. */
  outputDelaySeconds?(): number
  /** What the system's mixer does to the output that spoils the sound. */
  readonly remarks?: readonly string[]
  /** A sound server's own name for the device, with its channels' positions. An output and its monitor share it. */
  readonly identity?: string
  /** A simulated device's head is at this pose by the end of the next block that is written. */
  moveHead?(pose: Pose): void
  /** Empties the queue. */
  silence(): void
  close(): void
}

export interface JobContext<Name extends JobName> {
  /** Each stream is silenced and closed when the job ends. */
  open(request: StreamRequest): Promise<Stream>
  /** The parent takes a lack of reports for a dead device, so call this only when the device has called. */
  report(report: Jobs[Name]['report']): void
  /** Updates that came earlier are handed over at once. */
  onUpdate(listener: (update: Jobs[Name]['update']) => void): void
  /** It runs however the job ends, unless the process is killed. */
  beforeExit(tidy: () => Promise<void>): void
  finish(): void
}

export const REPORT_SECONDS = 0.05

export function blocksIn(seconds: number, stream: Stream, sampleRateHz: number): number {
  return Math.ceil((seconds * sampleRateHz) / stream.blockFrames)
}

export function requireChannels(
  device: string,
  side: Direction,
  channels: readonly number[],
  count: number,
): void {
  for (const [index, channel] of channels.entries()) {
    if (!Number.isInteger(channel) || channel < 1 || channel > count) {
      const has = count > 1 ? `${side}s 1 to ${count}` : `only ${side} 1`
      throw new Refusal(`"${device}" has ${has}; there is no ${side} ${channel}.`)
    }
    if (channels.indexOf(channel) < index) {
      throw new Refusal(`The ${side} channels must differ; found ${side} ${channel} twice.`)
    }
  }
}

export function noSuchDevice(
  api: AudioApi,
  direction: Direction,
  name: string,
  names: readonly string[],
): Refusal {
  const found = names.map((each) => `"${each}"`).join(', ')
  const advice = found ? `It has: ${found}.` : `It has none. ${BACK_ENDS[api].noDevicesAdvice}`
  return new Refusal(`The audio API ${api} has no ${direction} device "${name}". ${advice}`)
}

export function deviceFailure(cause: string): Refusal {
  return new Refusal(
    `The audio device failed (${cause}). The sound is off; check its connection and try again.`,
  )
}

/** Ends the audio process' job with `error`, from a callback whose caller would drop an exception. */
export function failWith(error: unknown): void {
  process.emit('uncaughtException', error as Error)
}

/** Node drops an exception that is thrown in an addon's callback, and so does the PulseAudio client. */
export function loudly<Args extends unknown[]>(callback: (...args: Args) => void): (...args: Args) => void {
  return (...args) => {
    try {
      callback(...args)
    } catch (error) {
      failWith(error)
    }
  }
}

/** An input or output is taken for dead when it stands still for this long while the other one runs. */
export const STANDSTILL_SECONDS = 3
