import type { Pose } from '../geometry'
import { DEFAULT_FOLLOWING, type FollowingSettings } from '../rig/tracker-defaults'

/** A tracker that has been silent this long counts as lost. Even slow ones send ten times a second. */
export const LOST_AFTER_SECONDS = 0.5
/** A movement is carried on this long past the last packet, which bridges a slow tracker's gaps. */
const LONGEST_COAST_SECONDS = 0.1
/** The time constant of each of the two lags that round the pose's corners, which would be heard as a buzz. */
const EASE_SECONDS = { tracked: 0.006, held: 0.025, lost: 0.15 } as const
/** No seated head is faster than this, in m/s and °/s, so a tracker's glitch is not predicted far ahead. */
const TOP_SPEEDS = [1, 1, 1, 360]
const YAW = 3

/** Turns poses that come now and then into a smooth movement. Nothing here allocates. */
interface Follower {
  settings: FollowingSettings
  /** Takes a tracker's pose, with the time at which its packet arrived. */
  receive(pose: Pose, timeSeconds: number): void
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
 * time and not with the count of packets, so that bursts and any packet rate are safe. Between packets the
 * estimate moves on at its speed. A steady movement thus gives a straight line, without steps and without lag.
 */
export function createFollower(nominal: Pose, settings = DEFAULT_FOLLOWING): Follower {
  const [home, given, place, speed, halfEased, eased] = Array.from({ length: 6 }, () => new Float64Array(4))
  for (const values of [home, place, halfEased, eased]) store(nominal, values)
  const pose = { ...nominal }
  const last = { packetSeconds: -Infinity, isHeld: true }

  const follower: Follower = {
    settings,
    receive(next, timeSeconds) {
      const gapSeconds = timeSeconds - last.packetSeconds
      if (gapSeconds <= 0) return
      last.packetSeconds = timeSeconds
      last.isHeld = false
      store(next, given)
      if (gapSeconds > LOST_AFTER_SECONDS) {
        place.set(given)
        speed.fill(0)
        return
      }
      const memory = Math.exp((-1000 * gapSeconds) / follower.settings.smoothingMs)
      for (let part = 0; part < 4; part++) {
        const expected = place[part] + speed[part] * Math.min(gapSeconds, LONGEST_COAST_SECONDS)
        const surprise = difference(part, given[part], expected)
        const newSpeed = speed[part] + ((1 - memory) ** 2 * surprise) / gapSeconds
        place[part] = expected + (1 - memory ** 2) * surprise
        speed[part] = Math.max(-TOP_SPEEDS[part], Math.min(TOP_SPEEDS[part], newSpeed))
      }
    },
    hold(next) {
      store(next, place)
      speed.fill(0)
      last.packetSeconds = -Infinity
      last.isHeld = true
    },
    advance(timeSeconds, stepSeconds) {
      const ageSeconds = timeSeconds - last.packetSeconds
      const state = last.isHeld ? 'held' : ageSeconds > LOST_AFTER_SECONDS ? 'lost' : 'tracked'
      const share = 1 - Math.exp(-stepSeconds / EASE_SECONDS[state])
      const easingLagSeconds = (2 * stepSeconds * (1 - share)) / share
      const leadSeconds =
        Math.min(ageSeconds, LONGEST_COAST_SECONDS) + easingLagSeconds + follower.settings.predictionMs / 1000
      for (let part = 0; part < 4; part++) {
        const target = state === 'lost' ? home[part] : place[part] + speed[part] * leadSeconds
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
