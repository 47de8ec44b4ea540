import type { Pose } from '../geometry'
import { DEFAULT_FOLLOWING, type FollowingSettings } from '../rig/tracker-defaults'

/** A tracker that has been silent this long counts as lost. Even slow ones send ten times a second. */
export const LOST_AFTER_SECONDS = 0.5
/** A movement is carried on this long past the last packet, or for this many of a slow tracker's gaps. */
const COAST = { seconds: 0.1, gaps: 1.4 }
/** The time constant of each of the two lags that round the pose's corners, which would be heard as a buzz. */
const EASE_SECONDS = { tracked: 0.006, held: 0.025, lost: 0.15 } as const
/** No seated head is faster than this, in m/s and °/s, even from a tracker that sends 2.5 times the movement. */
const TOP_SPEEDS = { xM: 2.5, yM: 2.5, zM: 2.5, yawDeg: 360 }
/** Packets are one bunch while they come within this share of the silence before them, and within this time. */
const BUNCH = { share: 0.3, seconds: 0.03 }
/** Bunches differ by a packet or so. One with less than this share of the last one's packets is still arriving. */
const COMPLETE_SHARE = 0.85
export const POSE_PARTS = ['xM', 'yM', 'zM', 'yawDeg'] as const

export interface TrackedPose {
  readonly pose: Pose
  /** When its packet arrived. */
  readonly timeSeconds: number
  /** The parts that this packet did not renew. */
  readonly stale?: readonly (keyof Pose)[]
}

/** Turns poses that come now and then into a smooth movement. Following allocates nothing. */
interface Follower {
  settings: FollowingSettings
  /** Takes a tracker's pose, with the rest of a `TrackedPose`. */
  receive(pose: Pose, timeSeconds: number, stale?: readonly (keyof Pose)[]): void
  /** Goes to a pose and stays there, as when the head is dragged. */
  hold(pose: Pose): void
  /** Moves on by one block. The answer is the same object every time. */
  advance(timeSeconds: number, stepSeconds: number): Pose
}

/** From `from` to `to`, and for the yaw by the shorter way round. */
function difference(part: keyof Pose, to: number, from: number): number {
  return part === 'yawDeg' ? to - from - 360 * Math.round((to - from) / 360) : to - from
}

/** What is known of one part of the pose after a bunch of packets, which mostly has only one. */
interface Estimate {
  place: number
  speed: number
  /** When the bunch began to arrive, and how long after the one before. */
  seconds: number
  gapSeconds: number
  packets: number
}

const estimateAt = (place: number): Estimate => ({
  place,
  speed: 0,
  seconds: -Infinity,
  gapSeconds: 0,
  packets: 0,
})

function isInBunch({ seconds, gapSeconds }: Estimate, timeSeconds: number): boolean {
  return timeSeconds - seconds <= Math.min(BUNCH.seconds, BUNCH.share * gapSeconds)
}

/**
 * Place and speed are estimated at each packet by a critically damped alpha-beta filter, whose memory fades with
 * time and not with the count of packets, so that any packet rate is safe. The older packets of a bunch were held up
 * on their way, so each newer one takes their place. Between packets the estimate moves on at its speed. A steady
 * movement thus gives a straight line, without steps and without lag.
 */
export function createFollower(nominal: Pose, settings = DEFAULT_FOLLOWING): Follower {
  const parts = POSE_PARTS.map((name) => ({
    name,
    latest: estimateAt(nominal[name]),
    before: estimateAt(nominal[name]),
    halfEased: nominal[name],
    eased: nominal[name],
  }))
  const pose = { ...nominal }
  const last = { packetSeconds: -Infinity, isHeld: true }

  function estimate(
    { name, latest, before }: (typeof parts)[number],
    given: number,
    timeSeconds: number,
  ): void {
    if (!isInBunch(latest, timeSeconds)) {
      Object.assign(before, latest)
      latest.gapSeconds = timeSeconds - before.seconds
      latest.seconds = timeSeconds
      latest.packets = 0
    }
    latest.packets++
    const { gapSeconds } = latest
    if (gapSeconds > LOST_AFTER_SECONDS) {
      latest.place = given
      latest.speed = 0
      return
    }
    const memory = Math.exp((-1000 * gapSeconds) / follower.settings.smoothingMs)
    const expected = before.place + before.speed * gapSeconds
    const surprise = difference(name, given, expected)
    const speed = before.speed + ((1 - memory) ** 2 * surprise) / gapSeconds
    latest.place = expected + (1 - memory ** 2) * surprise
    latest.speed = Math.max(-TOP_SPEEDS[name], Math.min(TOP_SPEEDS[name], speed))
  }

  function predicted(
    { latest, before }: (typeof parts)[number],
    timeSeconds: number,
    aheadSeconds: number,
  ): number {
    const isUnfinished =
      isInBunch(latest, timeSeconds) &&
      latest.packets < COMPLETE_SHARE * before.packets &&
      latest.gapSeconds < LOST_AFTER_SECONDS
    const { place, speed, seconds, gapSeconds } = isUnfinished ? before : latest
    const coastSeconds = Math.min(timeSeconds - seconds, Math.max(COAST.seconds, COAST.gaps * gapSeconds))
    return place + speed * (Math.min(coastSeconds, LOST_AFTER_SECONDS) + aheadSeconds)
  }

  const follower: Follower = {
    settings,
    receive(next, timeSeconds, stale) {
      if (timeSeconds < last.packetSeconds) return
      last.packetSeconds = timeSeconds
      last.isHeld = false
      for (const part of parts) if (!stale?.includes(part.name)) estimate(part, next[part.name], timeSeconds)
    },
    hold(next) {
      for (const { name, latest } of parts) Object.assign(latest, estimateAt(next[name]))
      last.packetSeconds = -Infinity
      last.isHeld = true
    },
    advance(timeSeconds, stepSeconds) {
      const ageSeconds = timeSeconds - last.packetSeconds
      const state = last.isHeld ? 'held' : ageSeconds > LOST_AFTER_SECONDS ? 'lost' : 'tracked'
      const share = 1 - Math.exp(-stepSeconds / EASE_SECONDS[state])
      const easingLagSeconds = (2 * stepSeconds * (1 - share)) / share
      const aheadSeconds = easingLagSeconds + follower.settings.predictionMs / 1000
      for (const part of parts) {
        const { name } = part
        const target = state === 'lost' ? nominal[name] : predicted(part, timeSeconds, aheadSeconds)
        part.halfEased += share * difference(name, target, part.halfEased)
        part.eased += share * (part.halfEased - part.eased)
        pose[name] = difference(name, part.eased, 0)
      }
      return pose
    },
  }
  return follower
}
