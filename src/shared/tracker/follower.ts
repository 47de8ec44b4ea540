import type { Pose } from '../geometry'
import { DEFAULT_FOLLOWING, type FollowingSettings } from '../rig/tracker-defaults'

/** A tracker that has been silent this long counts as lost. Even slow ones send ten times a second. */
export const LOST_AFTER_SECONDS = 0.5
/** A movement is carried on this long past the last packet, which bridges a slow tracker's gaps. */
const LONGEST_COAST_SECONDS = 0.1
/** The time constant of each of the two lags that round the pose's corners, which would be heard as a buzz. */
const EASE_SECONDS = { tracked: 0.006, held: 0.025, lost: 0.15 } as const
/** No seated head is faster than this, in m/s and °/s, even from a tracker that sends 2.5 times the movement. */
const TOP_SPEEDS = [2.5, 2.5, 2.5, 360]
/** Packets are one bunch while they come within this share of the silence before them, and within this time. */
const BUNCH = { share: 0.3, seconds: 0.025 }
/** A packet is not acted on until it is this old, in case a newer one is on its heels. */
const SETTLING_SECONDS = 0.002
export const POSE_PARTS = ['xM', 'yM', 'zM', 'yawDeg'] as const
const YAW = 3

export interface TrackedPose {
  readonly pose: Pose
  /** When its packet arrived. */
  readonly timeSeconds: number
  /** The parts that this packet did not renew. */
  readonly stale?: readonly (keyof Pose)[]
}

/** Turns poses that come now and then into a smooth movement. Nothing here allocates. */
interface Follower {
  settings: FollowingSettings
  /** Takes a tracker's pose, with the rest of a `TrackedPose`. */
  receive(pose: Pose, timeSeconds: number, stale?: readonly (keyof Pose)[]): void
  /** Goes to a pose and stays there, as when the head is dragged. */
  hold(pose: Pose): void
  /** Moves on by one block. The answer is the same object every time. */
  advance(timeSeconds: number, stepSeconds: number): Pose
}

function store({ xM, yM, zM, yawDeg }: Pose, values: Float64Array): void {
  values[0] = xM
  values[1] = yM
  values[2] = zM
  values[YAW] = yawDeg
}

/** From `from` to `to`, and for the yaw by the shorter way round. */
function difference(part: number, to: number, from: number): number {
  return part === YAW ? to - from - 360 * Math.round((to - from) / 360) : to - from
}

/**
 * Place and speed are estimated at each packet by a critically damped alpha-beta filter, whose memory fades with
 * time and not with the count of packets, so that any packet rate is safe. The older packets of a bunch were held up
 * on their way, so each newer one takes their place. Between packets the estimate moves on at its speed. A steady
 * movement thus gives a straight line, without steps and without lag.
 */
export function createFollower(nominal: Pose, settings = DEFAULT_FOLLOWING): Follower {
  const perPart = (): Float64Array => new Float64Array(4)
  const [home, given, place, speed, halfEased, eased] = Array.from({ length: 6 }, perPart)
  /** When each part was last given, and when its present bunch began. */
  const [givenSeconds, bunchSeconds] = [perPart().fill(-Infinity), perPart().fill(-Infinity)]
  const latest = { place, speed, seconds: givenSeconds }
  const beforeBunch = { place: perPart(), speed: perPart(), seconds: perPart().fill(-Infinity) }
  for (const values of [home, place, halfEased, eased]) store(nominal, values)
  const pose = { ...nominal }
  const last = { packetSeconds: -Infinity, isHeld: true }

  function estimate(part: number, timeSeconds: number): void {
    const sinceBunchSeconds = timeSeconds - bunchSeconds[part]
    const silenceSeconds = bunchSeconds[part] - beforeBunch.seconds[part]
    const isInBunch = sinceBunchSeconds <= BUNCH.seconds && sinceBunchSeconds <= BUNCH.share * silenceSeconds
    if (!isInBunch) {
      beforeBunch.place[part] = place[part]
      beforeBunch.speed[part] = speed[part]
      beforeBunch.seconds[part] = givenSeconds[part]
      bunchSeconds[part] = timeSeconds
    }
    givenSeconds[part] = timeSeconds
    const gapSeconds = timeSeconds - beforeBunch.seconds[part]
    if (gapSeconds > LOST_AFTER_SECONDS) {
      place[part] = given[part]
      speed[part] = 0
    } else if (gapSeconds > 0) {
      const memory = Math.exp((-1000 * gapSeconds) / follower.settings.smoothingMs)
      const expected =
        beforeBunch.place[part] + beforeBunch.speed[part] * Math.min(gapSeconds, LONGEST_COAST_SECONDS)
      const surprise = difference(part, given[part], expected)
      const newSpeed = beforeBunch.speed[part] + ((1 - memory) ** 2 * surprise) / gapSeconds
      place[part] = expected + (1 - memory ** 2) * surprise
      speed[part] = Math.max(-TOP_SPEEDS[part], Math.min(TOP_SPEEDS[part], newSpeed))
    }
  }

  const follower: Follower = {
    settings,
    receive(next, timeSeconds, stale) {
      if (timeSeconds < last.packetSeconds) return
      last.packetSeconds = timeSeconds
      last.isHeld = false
      store(next, given)
      for (let part = 0; part < 4; part++) if (!stale?.includes(POSE_PARTS[part])) estimate(part, timeSeconds)
    },
    hold(next) {
      store(next, place)
      speed.fill(0)
      givenSeconds.fill(-Infinity)
      bunchSeconds.fill(-Infinity)
      beforeBunch.seconds.fill(-Infinity)
      last.packetSeconds = -Infinity
      last.isHeld = true
    },
    advance(timeSeconds, stepSeconds) {
      const ageSeconds = timeSeconds - last.packetSeconds
      const state = last.isHeld ? 'held' : ageSeconds > LOST_AFTER_SECONDS ? 'lost' : 'tracked'
      const share = 1 - Math.exp(-stepSeconds / EASE_SECONDS[state])
      const easingLagSeconds = (2 * stepSeconds * (1 - share)) / share
      const aheadSeconds = easingLagSeconds + follower.settings.predictionMs / 1000
      for (let part = 0; part < 4; part++) {
        const isSettling =
          timeSeconds - givenSeconds[part] < SETTLING_SECONDS &&
          timeSeconds - beforeBunch.seconds[part] < LOST_AFTER_SECONDS
        const known = isSettling ? beforeBunch : latest
        const leadSeconds = Math.min(timeSeconds - known.seconds[part], LONGEST_COAST_SECONDS) + aheadSeconds
        const target = state === 'lost' ? home[part] : known.place[part] + known.speed[part] * leadSeconds
        halfEased[part] += share * difference(part, target, halfEased[part])
        eased[part] += share * (halfEased[part] - eased[part])
      }
      pose.xM = eased[0]
      pose.yM = eased[1]
      pose.zM = eased[2]
      pose.yawDeg = difference(YAW, eased[YAW], 0)
      return pose
    },
  }
  return follower
}
