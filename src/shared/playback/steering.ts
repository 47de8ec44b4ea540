import type { Responses } from '../convolver/packed-spectra'
import type { Pose } from '../geometry'
import { DEFAULT_FOLLOWING, type FollowingSettings } from '../rig/tracker-defaults'
import { nextPowerOfTwo } from '../signal/fft'
import type { PoseGrid } from '../bank/bank'
import { type Mix, mixerFor } from '../bank/mixer'
import { LIMITER_STEP_FRAMES } from './limiter'
import { createFollower, type TrackedPose } from '../tracker/follower'
import { type Track, trackReader } from '../tracker/track'

/** The pose is read this often. A head at 10 cm/s moves half a millimetre meanwhile. */
export const TRACKED_BLOCK_SECONDS = 0.005

/** A prediction from further back than this is no better than none, since a swaying head has turned round. */
const MOST_PREDICTED_DELAY_MS = 300

export function trackedBlockFrames(sampleRateHz: number): number {
  return nextPowerOfTwo(Math.max(LIMITER_STEP_FRAMES, TRACKED_BLOCK_SECONDS * sampleRateHz))
}

/** Where the pose comes from. */
export type Motion =
  | { readonly kind: 'held'; readonly pose: Pose }
  | { readonly kind: 'tracker' }
  | { readonly kind: 'track'; readonly track: Track }

export interface SteeringUpdate {
  readonly motion?: Motion
  readonly following?: FollowingSettings
  /** The player's real delay. The prediction's default stands for it, so any difference is added to the setting. */
  readonly delayMs?: number
  /** A placed source's direction in the room, which stays as the head turns. */
  readonly azimuthDeg?: number
  /** It counts only while the motion is the tracker's. */
  readonly packet?: TrackedPose
}

interface Course extends Omit<SteeringUpdate, 'packet'> {
  readonly grid: PoseGrid
  /** It is applied through the filters' weights. */
  readonly gain: number
  readonly motion: Motion
}

/** All that a chain needs to follow a head. The responses are fixed for as long as it plays. */
export interface Tracking extends Course {
  readonly responses: {
    /** These place a source at even steps of azimuth, anticlockwise from straight ahead. */
    readonly head?: readonly Responses[]
    /** These two have one set for each of the grid's poses. */
    readonly filters: readonly Responses[]
    readonly plant?: readonly Responses[]
  }
}

type StageWeights = Readonly<Partial<Record<keyof Tracking['responses'], Float64Array>>>

export interface HeadReading {
  readonly pose: Pose
  /** The head is beyond the measured poses, and gets the filters of the nearest edge. */
  readonly isBeyondEdge: boolean
}

interface Steering {
  /** It is the same object every time. */
  readonly head: HeadReading
  update(update: SteeringUpdate): void
  /**
   * Sets the weights for the end of the next block. `timeSeconds` is on the packets' clock. A track follows
   * `soundSeconds`, the position in a file, and without one it repeats from when it was given.
   */
  advance(timeSeconds: number, soundSeconds: number | undefined): void
}

export function writeMix(mix: Mix, gain: number, weights: Float64Array): void {
  weights.fill(0)
  for (let entry = 0; entry < mix.count; entry++) weights[mix.sets[entry]] = gain * mix.weights[entry]
}

function writeDirection(azimuthDeg: number, weights: Float64Array): void {
  const turns = azimuthDeg / 360
  const place = (turns - Math.floor(turns)) * weights.length
  const before = Math.floor(place)
  weights.fill(0)
  weights[before % weights.length] = 1 - (place - before)
  weights[(before + 1) % weights.length] = place - before
}

/** Turns the head's movement into the convolvers' weights. It allocates nothing per block. */
export function createSteering(course: Course, weights: StageWeights, blockSeconds: number): Steering {
  const { nominal } = course.grid
  const mixAt = mixerFor(course.grid)
  const follower = createFollower(nominal)
  const head = { pose: nominal, isBeyondEdge: false }
  const now = { kind: course.motion.kind, azimuthDeg: 0, trackSeconds: 0, trackLengthSeconds: 0 }
  let poseInTrack: ((timeSeconds: number) => Pose) | null = null

  let given = { following: DEFAULT_FOLLOWING, delayMs: DEFAULT_FOLLOWING.predictionMs }

  function predict(following: FollowingSettings, delayMs: number): void {
    given = { following, delayMs }
    const extraMs = Math.min(delayMs, MOST_PREDICTED_DELAY_MS) - DEFAULT_FOLLOWING.predictionMs
    follower.settings = { ...following, predictionMs: Math.max(0, following.predictionMs + extraMs) }
  }

  function update({ motion, following, delayMs, azimuthDeg, packet }: SteeringUpdate): void {
    if (packet && now.kind === 'tracker') follower.receive(packet.pose, packet.timeSeconds, packet.stale)
    if (following || delayMs !== undefined) predict(following ?? given.following, delayMs ?? given.delayMs)
    now.azimuthDeg = azimuthDeg ?? now.azimuthDeg
    if (!motion) return
    now.kind = motion.kind
    follower.hold(motion.kind === 'held' ? motion.pose : nominal)
    poseInTrack = motion.kind === 'track' ? trackReader(motion.track) : null
    now.trackSeconds = 0
    if (motion.kind === 'track') now.trackLengthSeconds = motion.track[motion.track.length - 1].timeSeconds
  }

  update(course)
  return {
    head,
    update,
    advance(timeSeconds, soundSeconds) {
      now.trackSeconds = now.trackSeconds > now.trackLengthSeconds ? 0 : now.trackSeconds + blockSeconds
      head.pose = poseInTrack
        ? poseInTrack(soundSeconds ?? now.trackSeconds)
        : follower.advance(timeSeconds, blockSeconds)
      const mix = mixAt(head.pose)
      head.isBeyondEdge = mix.held
      if (weights.head?.length) writeDirection(now.azimuthDeg - head.pose.yawDeg, weights.head)
      if (weights.filters) writeMix(mix, course.gain, weights.filters)
      if (weights.plant?.length) writeMix(mix, 1, weights.plant)
    },
  }
}
