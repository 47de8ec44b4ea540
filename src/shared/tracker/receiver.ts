import type { Pose } from '../geometry'
import type { TrackerAxis, TrackerCalibration, TrackerProtocol, TrackerReading } from '../rig/tracker'
import { type AxisActivity, type AxisWatch, watchAxis } from './axis-watch'
import { ANGLES, LENGTHS, steadyReading, ZERO_READING } from './calibration'
import { LOST_AFTER_SECONDS } from './follower'
import { type Packet, type PacketFault, quaternion, QUATERNION_PARTS, type Values } from './packets'

/** This is four times opentrack's rate. Up to a second's worth may come at once, as they do after a stall. */
const MOST_PACKETS_PER_SECOND = 1000
/** A steady reading is the median of this long. A slow tracker gets longer, so as to have this many readings. */
const STEADY = { seconds: 0.3, readings: 5, longestSeconds: 2 }
/** This many are enough to show a quaternion that comes in parts. */
const MOST_UNREAD_ADDRESSES = 4
const AXES = [...LENGTHS, ...ANGLES]

export interface Reception {
  /** A tracker is frozen if it jittered and now repeats one reading, as opentrack does when it has lost the face. */
  readonly state: 'waiting' | 'tracking' | 'frozen' | 'lost'
  readonly accepted: number
  readonly packetsPerSecond: number
  readonly dropped: Readonly<Record<PacketFault | 'flooding' | 'jumps', number>>
  /** The first few OSC addresses that could not be read. */
  readonly unread: readonly string[]
  /** The latest, in the tracker's own axes. */
  readonly reading: TrackerReading
  /** The same without its jitter, for a head that holds still. */
  readonly steady: TrackerReading
  /** It lacks the axes that the tracker has never sent. */
  readonly activity: Readonly<Partial<Record<TrackerAxis, AxisActivity>>>
}

export interface TrackerStatus extends Reception {
  readonly protocol: TrackerProtocol
  readonly address: string
  readonly port: number
  /** The one in force, which includes the last recentre. */
  readonly calibration: TrackerCalibration
  readonly recentres: number
  /** This is the latest packet's, calibrated but not smoothed. */
  readonly pose: Pose
}

interface Received {
  readonly reading: TrackerReading
  /** The axes whose values are left over from an earlier packet, and are about to be renewed. */
  readonly stale: readonly TrackerAxis[]
}

interface Receiver {
  /** Answers with the tracker's whole reading after this packet, or with null if the packet shows no head. */
  receive(packet: Packet, timeSeconds: number, scale?: number): Received | null
  reception(timeSeconds: number): Reception
}

/** Gathers a quaternion that comes in parts. It gives the angles when all four have come, or one comes a second time. */
function quaternionGatherer(): (values: Values) => Partial<TrackerReading> {
  const parts = { qw: 1, qx: 0, qy: 0, qz: 0 }
  const renewed = new Set<string>()
  function finish(): Partial<TrackerReading> {
    renewed.clear()
    const angles = quaternion(Object.values(parts))
    return Object.values(angles).every(Number.isFinite) ? angles : {}
  }
  return (values) => {
    let angles = {}
    for (const name of QUATERNION_PARTS.filter((each) => each in values)) {
      if (renewed.has(name)) angles = finish()
      parts[name] = values[name] ?? 0
      if (renewed.add(name).size === QUATERNION_PARTS.length) angles = finish()
    }
    return angles
  }
}

/** Checks and counts a tracker's packets. Bad ones use up none of the allowance, so they cannot crowd good ones out. */
export function createReceiver(): Receiver {
  const dropped = { malformed: 0, unknown: 0, impossible: 0, oversized: 0, flooding: 0, jumps: 0 }
  const unread = new Set<string>()
  const gather = quaternionGatherer()
  const watches = new Map<TrackerAxis, AxisWatch>()
  const givenSeconds = new Map<TrackerAxis, number>()
  const latest: { readonly reading: TrackerReading; readonly seconds: number }[] = []
  let reading = ZERO_READING
  let accepted = 0
  let lastSeconds = -Infinity
  let allowance = 0
  /** The count of packets, each fading with a time constant of one second. */
  let recent = 0

  function isFrozen(timeSeconds: number): boolean {
    const axes = [...watches.values()].map((watch) => watch.activity(timeSeconds))
    const isIdle = axes.every(({ unchangedSeconds }) => unchangedSeconds > LOST_AFTER_SECONDS)
    return isIdle && axes.some((axis) => axis.isFrozen)
  }

  function isBelieved(given: readonly [TrackerAxis, number][], timeSeconds: number, scale: number): boolean {
    // A tracker that jitters hits zero on several axes at once only to say that it sees no face.
    const isBlank = given.length > 1 && given.every(([, value]) => value === 0)
    if (isBlank && given.some(([axis]) => watches.get(axis)?.isJittering())) return false
    const verdicts = given.map(([axis, value]) => {
      const watch = watches.get(axis) ?? watchAxis(ANGLES.includes(axis))
      watches.set(axis, watch)
      return watch.believes(value, timeSeconds, scale)
    })
    return verdicts.every(Boolean)
  }

  return {
    receive(packet, timeSeconds, scale = 1) {
      for (const address of packet.unread ?? []) if (unread.size < MOST_UNREAD_ADDRESSES) unread.add(address)
      const gapSeconds = timeSeconds - lastSeconds
      const allowed = Math.min(MOST_PACKETS_PER_SECOND, allowance + MOST_PACKETS_PER_SECOND * gapSeconds)
      if (packet.fault || allowed < 1) {
        dropped[packet.fault ?? 'flooding']++
        return null
      }
      if (Object.keys(packet.values).length === 0) return null
      allowance = allowed - 1
      recent = recent * Math.exp(-gapSeconds) + 1
      lastSeconds = timeSeconds

      const values = { ...packet.values, ...gather(packet.values) }
      const given = AXES.filter((axis) => axis in values).map((axis): [TrackerAxis, number] => [
        axis,
        values[axis] ?? 0,
      ])
      if (!isBelieved(given, timeSeconds, scale)) {
        dropped.jumps++
        return isFrozen(timeSeconds) ? null : { reading, stale: AXES }
      }
      accepted++
      reading = { ...reading, ...Object.fromEntries(given) }
      for (const [axis] of given) givenSeconds.set(axis, timeSeconds)
      latest.push({ reading, seconds: timeSeconds })
      const keptSeconds = (): number =>
        latest.length > STEADY.readings ? STEADY.seconds : STEADY.longestSeconds
      while (latest[0].seconds < timeSeconds - keptSeconds()) latest.shift()
      // Some senders give an axis only when it changes, so an old value stands.
      const isAwaited = (axis: TrackerAxis): boolean =>
        !(axis in values) && timeSeconds - (givenSeconds.get(axis) ?? -Infinity) < LOST_AFTER_SECONDS / 2
      return isFrozen(timeSeconds) ? null : { reading, stale: AXES.filter(isAwaited) }
    },
    reception(timeSeconds) {
      const ageSeconds = timeSeconds - lastSeconds
      const isSending = ageSeconds <= LOST_AFTER_SECONDS
      const whileSending = isFrozen(timeSeconds) ? 'frozen' : 'tracking'
      return {
        state: watches.size === 0 ? 'waiting' : isSending ? whileSending : 'lost',
        accepted,
        packetsPerSecond: isSending ? recent * Math.exp(-ageSeconds) : 0,
        dropped: { ...dropped },
        unread: [...unread],
        reading,
        steady: latest.length > 0 ? steadyReading(latest.map((each) => each.reading)) : reading,
        activity: Object.fromEntries(
          [...watches].map(([axis, watch]) => [axis, watch.activity(timeSeconds)]),
        ),
      }
    },
  }
}
