import { METRES_PER_DEGREE, wrapDegrees } from '../geometry'

/** A step of a centimetre is always believed, since a still tracker that smooths or rounds may start with one. */
const LEAST_JUMP_M = 0.012
/** A seated head seldom gains speed faster than this, in m/s². A quicker start is believed one reading later. */
const BRISK_ACCELERATION = 6
/** A step may exceed the last by this many times the mean roughness, which is about six standard deviations of jitter. */
const ROUGHNESS_MARGIN = 3
/** The roughness is a running mean over about ten readings. */
const ROUGHNESS_SHARE = 0.1
/** A reading that goes on by this share of a jump shows that the jump was the start of a quick move. */
const ONWARD_SHARE = 0.3
/** No move is that quick: it is 2 m/s, sent at 2.5 times its size, 25 times a second. */
const LONGEST_STEP_M = 0.2
/** A jump that stays is believed once a head could have got there at this speed, in m/s, or after the longest doubt. */
const LEISURELY_SPEED = 0.2
const LONGEST_DOUBT_SECONDS = 1.5
/** opentrack repeats each camera frame until the next, so only a longer repeat shows that the head is still. */
const LONGEST_FRAME_SECONDS = 0.1
/** A tracker jitters if this many values came within the time, all different, and turned back as often as given. */
const JITTER = { values: 9, seconds: 2, reversals: 2 }
/** A tracker that jitters never repeats a value for this long while it sees the head. */
const FROZEN_AFTER_SECONDS = 1.5
/** The range that an axis has covered is taken after smoothing by this time constant, so that jitter does not count. */
const RANGE_SMOOTHING_SECONDS = 0.3

export interface AxisActivity {
  /** How long the value has stayed exactly as it is. */
  readonly unchangedSeconds: number
  /** It jittered, and now repeats one value. */
  readonly isFrozen: boolean
  /** In the tracker's own metres, with an angle as the arc of an ear. */
  readonly rangeM: number
}

export interface AxisWatch {
  /** Whether a head could have given this value. `scale` is the calibration's. */
  believes(value: number, timeSeconds: number, scale: number): boolean
  isJittering(): boolean
  activity(timeSeconds: number): AxisActivity
}

/**
 * Judges the values of one of a tracker's axes. Speed alone cannot tell a false frame from a quick move, since trackers
 * magnify movement and their packets come in bunches. A head, though, gathers speed and carries on, while a false frame
 * jumps and then stays or comes back.
 */
export function watchAxis(isAngle: boolean): AxisWatch {
  const span = (from: number, to: number): number =>
    isAngle ? METRES_PER_DEGREE * wrapDegrees(to - from) : to - from
  /** The last different values that were believed. */
  const changes: { readonly value: number; readonly seconds: number }[] = []
  const range = { travelledM: 0, smoothM: 0, lowM: 0, highM: 0 }
  let suspect: { readonly value: number; readonly sinceSeconds: number } | null = null
  let [stepM, roughnessM, heardSeconds, trustedSinceSeconds] = [0, 0, -Infinity, 0]

  function isJittering(): boolean {
    const values = changes.map(({ value }) => value)
    if (new Set(values).size < JITTER.values) return false
    const steps = values.slice(1).map((value, n) => span(values[n], value))
    const reversals = steps.filter((step, n) => n > 0 && step * steps[n - 1] < 0).length
    return (
      reversals >= JITTER.reversals &&
      changes[JITTER.values - 1].seconds - changes[0].seconds < JITTER.seconds
    )
  }

  function activity(timeSeconds: number): AxisActivity {
    const unchangedSeconds = timeSeconds - (changes.at(-1)?.seconds ?? -Infinity)
    const isFrozen = unchangedSeconds > FROZEN_AFTER_SECONDS && isJittering()
    return { unchangedSeconds, isFrozen, rangeM: range.highM - range.lowM }
  }

  function keep(value: number, timeSeconds: number, gapSeconds: number): true {
    const last = changes.at(-1)?.value
    if (value !== last) changes.push({ value, seconds: timeSeconds })
    if (changes.length > JITTER.values) changes.shift()
    range.travelledM += span(last ?? value, value)
    range.smoothM +=
      (range.travelledM - range.smoothM) * (1 - Math.exp(-gapSeconds / RANGE_SMOOTHING_SECONDS))
    range.lowM = Math.min(range.lowM, range.smoothM)
    range.highM = Math.max(range.highM, range.smoothM)
    suspect = null
    return true
  }

  function believes(value: number, timeSeconds: number, scale: number): boolean {
    const gapSeconds = timeSeconds - heardSeconds
    heardSeconds = timeSeconds
    const last = changes.at(-1)
    if (!last) {
      trustedSinceSeconds = timeSeconds
      return keep(value, timeSeconds, gapSeconds)
    }
    const realM = (from: number, to: number): number => span(from, to) / (isAngle ? 1 : scale)
    const moveM = realM(last.value, value)
    const { unchangedSeconds, isFrozen } = activity(timeSeconds)
    const slackM = LEAST_JUMP_M + ROUGHNESS_MARGIN * roughnessM
    const reachM = Math.abs(stepM) + slackM + BRISK_ACCELERATION * gapSeconds ** 2
    if (Math.abs(moveM) <= reachM || isFrozen) {
      if (value !== last.value || unchangedSeconds > LONGEST_FRAME_SECONDS) {
        roughnessM += ROUGHNESS_SHARE * (Math.min(slackM, Math.abs(moveM - stepM)) - roughnessM)
        stepM = moveM
      }
      return keep(value, timeSeconds, gapSeconds)
    }

    const [jumpM, onwardM] = suspect
      ? [realM(last.value, suspect.value), realM(suspect.value, value)]
      : [moveM, 0]
    const carriesOn =
      onwardM / jumpM >= ONWARD_SHARE && Math.max(Math.abs(jumpM), Math.abs(onwardM)) <= LONGEST_STEP_M
    suspect = { value, sinceSeconds: suspect?.sinceSeconds ?? timeSeconds }
    const doubtSeconds = timeSeconds - suspect.sinceSeconds
    const isReached = carriesOn || Math.abs(moveM) <= LEISURELY_SPEED * doubtSeconds
    // The values before the jump may have been the false ones, so they outweigh it no longer than they lasted.
    const hasOutlasted =
      doubtSeconds > Math.min(LONGEST_DOUBT_SECONDS, suspect.sinceSeconds - trustedSinceSeconds)
    if (!isReached && !hasOutlasted) return false
    if (!isReached) trustedSinceSeconds = timeSeconds
    stepM = onwardM
    return keep(value, timeSeconds, gapSeconds)
  }

  return { believes, isJittering, activity }
}
