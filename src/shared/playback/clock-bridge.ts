import { HALF_WIDTH } from '../signal/resample'
import { createRateControl, SAME_CLOCK_SECONDS } from './rate-control'
import { createSoundQueue, fadeIn } from './sound-queue'

/** Within this time nearly always one call of each device comes on time, however busy the computer is. */
const WINDOW_SECONDS = 0.25
/** An output that has lost more time than this would take a minute to make it up, so the sound skips. */
const MOST_LOST_SECONDS = 0.05
/** This is more than the longest buffer. */
const KEPT_SECONDS = 3

/** Carries a live input to an output that has another clock. Times are in seconds, on any one steady clock. */
export interface ClockBridge {
  /** Takes what has just come in: one channel or two. */
  write(channels: readonly Float32Array[], timeSeconds: number): void
  /** Notes how many frames the output has taken by now. */
  noteOutput(takenFrames: number, timeSeconds: number): void
  /** The output has played a gap, after which the sound goes on with the wanted delay. */
  restart(): void
  /** False while the input for the next block is due, but has not come. */
  isReady(): boolean
  /** Fills the block that starts at the output's `frame`, which is made `bufferSeconds` ahead. */
  read(frame: number, bufferSeconds: number, outputs: readonly Float32Array[]): void
  /** From a frame's arrival until the output takes it. */
  delaySeconds(): number
  /** The longest buffer that the present delay can keep full. */
  heldSeconds(): number
  /** How often the input came too late. */
  gaps(): number
  /** How often sound was left out, because the output had stood still. */
  skips(): number
}

/**
 * When a device's frame 0 was due. A call can come late but never early, so the earliest that the calls of the last
 * two windows imply is free of the scheduler's jitter.
 */
interface Origin {
  latest: number
  earlier: number
}

const secondsOf = ({ latest, earlier }: Origin): number => Math.min(latest, earlier)

/**
 * Both channels are resampled at one ratio. We use our own windowed sinc, because libsamplerate-js starts afresh at
 * each change of ratio.
 */
export function createClockBridge(
  sampleRateHz: number,
  inputBlockFrames: number,
  blockFrames: number,
): ClockBridge {
  const queue = createSoundQueue(KEPT_SECONDS * sampleRateHz)
  const control = createRateControl()
  const [input, output] = [0, 1].map((): Origin => ({ latest: Infinity, earlier: Infinity }))
  const marginSeconds = (inputBlockFrames + HALF_WIDTH) / sampleRateHz + SAME_CLOCK_SECONDS
  const now = {
    position: -Infinity,
    step: 1,
    isPlaying: false,
    windowFrames: 0,
    delay: 0,
    wanted: 0,
    gaps: 0,
    skips: 0,
  }

  /** The input's position that lies `delaySeconds` before the output's frame. */
  const positionFor = (frame: number, delaySeconds: number): number =>
    frame + (secondsOf(output) - secondsOf(input) - delaySeconds) * sampleRateHz

  function endWindow(frame: number): void {
    if (now.isPlaying) {
      const before = now.delay
      now.delay = (positionFor(frame, 0) - now.position) / sampleRateHz
      now.isPlaying = now.delay - before <= MOST_LOST_SECONDS
      if (now.isPlaying) control.measure(now.delay, now.wanted, now.windowFrames / sampleRateHz)
      else now.skips++
    }
    now.windowFrames = 0
    for (const origin of [input, output]) {
      origin.earlier = origin.latest
      origin.latest = Infinity
    }
  }

  /** Nothing is played twice, so a longer delay is waited for in silence. */
  function resume(frame: number): boolean {
    const position = Math.round(positionFor(frame, now.wanted))
    if (!(position >= now.position && queue.holds(position, now.step, blockFrames))) return false
    Object.assign(now, { position, delay: now.wanted, isPlaying: true })
    control.restart()
    return true
  }

  const isReady = (): boolean => !now.isPlaying || queue.holds(now.position, now.step, blockFrames)

  return {
    write(channels, timeSeconds) {
      queue.write(channels)
      input.latest = Math.min(input.latest, timeSeconds - queue.writtenFrames() / sampleRateHz)
    },
    noteOutput(takenFrames, timeSeconds) {
      output.latest = Math.min(output.latest, timeSeconds - takenFrames / sampleRateHz)
    },
    restart() {
      now.isPlaying = false
      output.latest = output.earlier = Infinity
    },
    isReady,
    read(frame, bufferSeconds, outputs) {
      now.wanted = bufferSeconds + marginSeconds
      now.windowFrames += blockFrames
      const hasBothClocks = input.latest < Infinity && output.latest < Infinity
      if (hasBothClocks && now.windowFrames >= WINDOW_SECONDS * sampleRateHz) endWindow(frame)
      if (!isReady()) {
        now.gaps++
        now.isPlaying = false
      }
      const wasPlaying = now.isPlaying
      if (!wasPlaying && !resume(frame)) return outputs.forEach((samples) => samples.fill(0))
      queue.read(now.position, now.step, outputs)
      if (!wasPlaying) fadeIn(outputs)
      now.position += blockFrames * now.step
      now.step = control.advance(blockFrames / sampleRateHz)
    },
    delaySeconds: () => (now.isPlaying ? now.delay : now.wanted),
    heldSeconds: () => (now.isPlaying ? now.delay - marginSeconds : Infinity),
    gaps: () => now.gaps,
    skips: () => now.skips,
  }
}
