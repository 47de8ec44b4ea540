// What is said about a tracker, in the window and in the terminal alike.
import { METRES_PER_DEGREE, type Pose } from '../geometry'
import { LEAST_SPAN_M, offsetOf } from '../interpolation/pose-space'
import type { TrackerAxis } from '../rig/tracker'
import { ANGLES, LENGTHS } from './calibration'
import { POSE_PARTS } from './follower'
import type { Reception, TrackerStatus } from './receiver'

type Part = keyof Pose

export const FOLLOWING = 'The filters follow the tracker.'
const PART_WORDS = { xM: 'a move forward', yM: 'a move sideways', zM: 'a move up', yawDeg: 'a turn' }
const FAULT_WORDS: Readonly<Record<keyof Reception['dropped'], string>> = {
  malformed: 'malformed',
  unknown: 'with an unknown address',
  impossible: 'with impossible values',
  oversized: 'too large',
  flooding: 'over the limit of packets a second',
  jumps: 'with a jump that no head could make',
}
/** A tracker with no jitter may repeat itself for a head that is still, so this is only remarked on. */
const DOUBTFUL_REPEAT_SECONDS = 4
/** With fewer, a head at 10 cm/s moves 2 cm unseen. */
const LEAST_PICTURES_PER_SECOND = 5
/** A head that moves this far along one axis moves a tenth as far along the others too. */
const TELLING_RANGE = { lengthM: 0.03, angleM: 8 * METRES_PER_DEGREE, ratio: 10 }

export function describeDropped({ dropped }: Reception): string {
  const counts = Object.entries(FAULT_WORDS).flatMap(([fault, words]) => {
    const count = dropped[fault as keyof typeof dropped]
    return count > 0 ? `${count} ${words}` : []
  })
  return counts.length > 0 ? `Dropped: ${counts.join(', ')}.` : 'No packet was dropped.'
}

const quoteUnread = ({ unread }: Reception): string =>
  unread.length > 0 ? ` These addresses could not be read: ${unread.join(', ')}.` : ''

function whyNotTracking(status: TrackerStatus): string {
  const { state, protocol, address, port } = status
  if (protocol === 'camera') return 'The camera sees no face, so the filters are those of the nominal pose.'
  if (state === 'lost') return "The tracker's packets have stopped, so the filters glide to the nominal pose."
  if (state === 'frozen')
    return 'The tracker is frozen, as when it has lost the face, so the filters glide to the nominal pose.'
  if (Object.values(status.dropped).some(Boolean))
    return `Packets reach port ${port}, but none holds a pose.${quoteUnread(status) || ' Check the protocol.'}`
  return `Waiting for packets at ${address}, UDP port ${port}. Until then the filters are those of the nominal pose.`
}

/** Names the place or the turn, if the bank follows it and the tracker does not give it. */
function whatIsMissing(status: TrackerStatus, followed: readonly Part[]): string | undefined {
  const { activity, reading } = status
  const hasMoved = Object.values(activity).some(({ rangeM }) => rangeM > 0)
  // opentrack fills the axes that its source lacks with zeros.
  const isBlank = (axis: TrackerAxis): boolean => hasMoved && reading[axis] === 0 && !activity[axis]?.rangeM
  const isAbsent = (axis: TrackerAxis): boolean => !activity[axis] || activity[axis].isFrozen || isBlank(axis)
  const [followsPlace, followsTurn] = [
    followed.some((part) => part !== 'yawDeg'),
    followed.includes('yawDeg'),
  ]
  const lacksPlace = followsPlace && LENGTHS.every(isAbsent)
  if (!lacksPlace && !(followsTurn && ANGLES.every(isAbsent))) return undefined
  const result =
    followsPlace && followsTurn
      ? 'so the filters follow only part of the movement'
      : 'which is all that this bank follows'
  return `The tracker gives no ${lacksPlace ? 'position' : 'angles'}, ${result}.${quoteUnread(status)}`
}

/** Names an axis that moves unheeded while the one that the bank follows stands still. */
function whichAxisIsDoubted(status: TrackerStatus, followed: readonly Part[]): string | undefined {
  const { axes, scale = 1 } = status.calibration
  const rangeM = (axis: TrackerAxis): number => status.activity[axis]?.rangeM ?? 0
  const heeded = followed.map((part) => axes[part].axis)
  for (const part of followed) {
    const { axis } = axes[part]
    if (!status.activity[axis])
      return `The tracker sends no ${axis}, which is the axis taken for ${PART_WORDS[part]}.${quoteUnread(status)}`
    const [kin, leastM] =
      part === 'yawDeg' ? [ANGLES, TELLING_RANGE.angleM] : [LENGTHS, scale * TELLING_RANGE.lengthM]
    const tellingM = Math.max(leastM, TELLING_RANGE.ratio * rangeM(axis))
    const busy = kin.find((other) => !heeded.includes(other) && rangeM(other) > tellingM)
    if (busy)
      return `The tracker's ${busy} moves, but not its ${axis}, which is taken for ${PART_WORDS[part]}. If that is wrong, set the axes up or give --tracker-axes.`
  }
  return undefined
}

/** Why the filters may not be following the head, if there is a reason. `poses` are those that the bank was made from. */
export function doubtAbout(status: TrackerStatus, poses: readonly Pose[] = []): string | undefined {
  if (status.state !== 'tracking') return whyNotTracking(status)
  if (status.protocol === 'camera' && status.packetsPerSecond < LEAST_PICTURES_PER_SECOND)
    return 'The camera gives too few pictures a second to follow a head that moves.'
  const offsets = poses.map((pose) => offsetOf(pose, poses[0]))
  const followed = POSE_PARTS.filter((_, n) => offsets.some((offset) => Math.abs(offset[n]) >= LEAST_SPAN_M))
  const isRepeating = Object.values(status.activity).every(
    ({ unchangedSeconds }) => unchangedSeconds > DOUBTFUL_REPEAT_SECONDS,
  )
  return (
    whatIsMissing(status, followed) ??
    whichAxisIsDoubted(status, followed) ??
    (isRepeating
      ? 'The tracker repeats one pose, which the filters hold. It may have lost the head.'
      : undefined)
  )
}
