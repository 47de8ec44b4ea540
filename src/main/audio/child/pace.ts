/** A driver may fill its own buffers at once, but none holds this much. */
const HEAD_START_SECONDS = 1
/** Real clocks differ by parts per million, and a stream with no device behind it runs hundreds of times too fast. */
const MOST_SPEED = 1.5
/** The least lag within a window of both these sizes is free of the scheduler's jitter. */
const WINDOW_SECONDS = 0.25
const WINDOW_BLOCKS = 8
/** A driver loses whole blocks, so a step of most of one is a dropout. */
const DROPOUT_BLOCKS = 0.9

interface PaceWatch {
  /** Takes the device's count of blocks, and says whether a sound card could have got so far. */
  isPlausible(elapsedBlocks: number, seconds: number): boolean
  /** How often the device has fallen behind the clock for good. */
  dropouts(): number
  /** How much it took at the start to fill buffers of its own, which WASAPI does without declaring them. */
  headStartSeconds(): number
}

/** Compares a device's progress with the time since its start, because audify hides the driver's own status. */
export function watchPace(blockSeconds: number): PaceWatch {
  let window = { startSeconds: 0, readings: 0, leastLagSeconds: Infinity }
  let earlierLagSeconds = Infinity
  let lastBlocks = 0
  let dropouts = 0
  let headStartSeconds = 0

  function note(lagSeconds: number, seconds: number): void {
    if (seconds < HEAD_START_SECONDS) headStartSeconds = Math.max(headStartSeconds, -lagSeconds)
    window.leastLagSeconds = Math.min(window.leastLagSeconds, lagSeconds)
    if (++window.readings < WINDOW_BLOCKS || seconds - window.startSeconds < WINDOW_SECONDS) return
    if (window.leastLagSeconds - earlierLagSeconds > DROPOUT_BLOCKS * blockSeconds) dropouts++
    earlierLagSeconds = window.leastLagSeconds
    window = { startSeconds: seconds, readings: 0, leastLagSeconds: Infinity }
  }

  return {
    isPlausible(elapsedBlocks, seconds) {
      if (elapsedBlocks > lastBlocks) note(seconds - elapsedBlocks * blockSeconds, seconds)
      lastBlocks = elapsedBlocks
      return (elapsedBlocks - WINDOW_BLOCKS) * blockSeconds <= MOST_SPEED * seconds + HEAD_START_SECONDS
    },
    dropouts: () => dropouts,
    headStartSeconds: () => headStartSeconds,
  }
}
