/** Within this, two clocks count as one and no sample is changed. It is well above the error of a measured delay. */
export const SAME_CLOCK_SECONDS = 0.002
/** Real clocks differ by a hundredth of this. */
const MOST_DRIFT = 0.01
/** No drift moves the delay so far from one measurement to the next, so a device has lost some sound. */
const STEP_SECONDS = 0.003
/** The loop averages over all the time since it began, within these bounds: it locks quickly, and then holds still. */
const MEMORY_SECONDS = { least: 4, most: 60 }
/** Each of the two lags that smooth the ratio lasts this share of the memory, which leaves the loop stable. */
const SMOOTHING_SHARE = 0.05
/** Another delay is approached with this time constant, at a change of pitch of under two cents. */
const GLIDE = { seconds: 4, most: 0.001, smoothingSeconds: 0.3 }

/** Chooses the resampling ratio that holds the delay from an input to an output whose clocks differ. */
interface RateControl {
  /** The next measurement follows a jump in the sound, and so says nothing of the clocks. */
  restart(): void
  /** Takes the delay as it is now, `elapsedSeconds` after the last measurement. */
  measure(delaySeconds: number, wantedSeconds: number, elapsedSeconds: number): void
  /** The input's frames for each of the output's, over the next `seconds`. */
  advance(seconds: number): number
}

const within = (most: number, value: number): number => Math.max(-most, Math.min(most, value))

/** A value that follows `wanted` through two lags, since any step of the ratio would spread a tone. */
interface Smoothed {
  wanted: number
  half: number
  value: number
}

const resting = (value: number): Smoothed => ({ wanted: value, half: value, value })

function follow(smoothed: Smoothed, timeConstants: number): number {
  const share = 1 - Math.exp(-timeConstants)
  smoothed.half += share * (smoothed.wanted - smoothed.half)
  return (smoothed.value += share * (smoothed.half - smoothed.value))
}

/**
 * A proportional and integral loop. Its gains, 4/T and 6/T² for a memory of T, are those of a straight line fitted by
 * least squares to the measurements of that time.
 */
export function createRateControl(): RateControl {
  const loop = { isOn: false, isFresh: true, ageSeconds: 0, aimSeconds: 0, errorSeconds: 0, drift: 0 }
  const glide = resting(0)
  let correction = resting(0)
  const memorySeconds = (): number =>
    Math.min(MEMORY_SECONDS.most, Math.max(MEMORY_SECONDS.least, loop.ageSeconds))

  return {
    restart: () => void (loop.isFresh = true),
    measure(delaySeconds, wantedSeconds, elapsedSeconds) {
      const hasStepped = Math.abs(delaySeconds - loop.aimSeconds - loop.errorSeconds) > STEP_SECONDS
      if (loop.isFresh || hasStepped) loop.aimSeconds = delaySeconds - loop.errorSeconds
      else loop.ageSeconds += elapsedSeconds
      loop.isFresh = false
      loop.errorSeconds = delaySeconds - loop.aimSeconds
      if (!loop.isOn) {
        if (Math.abs(delaySeconds - wantedSeconds) < SAME_CLOCK_SECONDS) return
        const drift = within(MOST_DRIFT, loop.errorSeconds / Math.max(elapsedSeconds, loop.ageSeconds))
        Object.assign(loop, { isOn: true, drift, aimSeconds: delaySeconds, errorSeconds: 0 })
        correction = resting(drift)
      }
      const memory = memorySeconds()
      loop.drift = within(MOST_DRIFT, loop.drift + (6 * loop.errorSeconds * elapsedSeconds) / memory ** 2)
      correction.wanted = within(MOST_DRIFT, loop.drift + (4 * loop.errorSeconds) / memory)
      glide.wanted = within(GLIDE.most, (loop.aimSeconds - wantedSeconds) / GLIDE.seconds)
    },
    advance(seconds) {
      loop.aimSeconds -= seconds * follow(glide, seconds / GLIDE.smoothingSeconds)
      return 1 + glide.value + follow(correction, seconds / (SMOOTHING_SHARE * memorySeconds()))
    },
  }
}
