// Trackers as their users report them, from the packets to the pose that steers the filters.
import { describe, expect, it } from 'vitest'
import { noise } from '#test/signals'
import { opentrackPacket, oscPacket, PACKET_FOR } from '#test/trackers'
import { NOMINAL_POSE, type Pose, poseGapM, radians } from '../geometry'
import type { TrackerProtocol } from '../rig/tracker'
import { calibratedPose, usualCalibration } from './calibration'
import { createFollower, POSE_PARTS } from './follower'
import { decodePacket } from './packets'
import { createReceiver } from './receiver'
import { doubtAbout, FOLLOWING } from './remarks'

type Sent = readonly (readonly [seconds: number, bytes: Buffer])[]

const STEP = 256 / 48000
const at = (part: Partial<Pose>): Pose => ({ ...NOMINAL_POSE, ...part })
const ticks = (hz: number, seconds = 4) => Array.from({ length: hz * seconds }, (_, n) => n / hz)
const sent = (hz: number, head: (seconds: number, frame: number) => Partial<Pose>, seconds = 4): Sent =>
  ticks(hz, seconds).map((time, frame) => [time, PACKET_FOR.opentrack(at(head(time, frame)))])
const JITTER = noise(2000, 3, 1)
const sway = (seconds: number) => ({ yM: 0.05 * Math.sin(2.5 * seconds) })

function follow(packets: Sent, protocol: TrackerProtocol = 'opentrack') {
  const [receiver, calibration] = [createReceiver(), usualCalibration(protocol)]
  const follower = createFollower(NOMINAL_POSE, { smoothingMs: 40, predictionMs: 0 })
  const end = packets.at(-1)[0]
  const poses: [number, Pose][] = []
  for (let seconds = 0, next = 0; seconds < end; seconds += STEP) {
    for (; packets[next][0] <= seconds; next++) {
      const [time, bytes] = packets[next]
      const got = receiver.receive(decodePacket(protocol, bytes), time)
      const stale = POSE_PARTS.filter((part) => got?.stale.includes(calibration.axes[part].axis))
      if (got) follower.receive(calibratedPose(calibration, got.reading), time, stale)
    }
    poses.push([seconds, { ...follower.advance(seconds, STEP) }])
  }
  const status = {
    ...receiver.reception(end),
    protocol,
    calibration,
    address: '',
    port: 1,
    recentres: 0,
    pose: NOMINAL_POSE,
  }
  return {
    status,
    /** The worst error from `from` on. */
    errorMm: (head: (seconds: number) => Partial<Pose>, from = 1) =>
      1000 *
      Math.max(
        ...poses.filter(([time]) => time > from).map(([time, pose]) => poseGapM(pose, at(head(time)))),
      ),
    says: (...bank: Partial<Pose>[]) => doubtAbout(status, [{}, ...bank].map(at)) ?? FOLLOWING,
  }
}

describe('packets that come together', () => {
  it.each([
    [70, 0.1, 0],
    [70, 0.1, 0.003],
    [250, 0.05, 0.0002],
    [60, 0.2, 0.001],
  ])('at %i Hz in bunches every %f s do as well as the newest alone', (hz, every, spread) => {
    const due = sent(hz, sway).map(
      ([time, bytes]) => [Math.ceil(time / every - 1e-9) * every, bytes] as const,
    )
    const bunched = due.map(
      ([time, bytes], n) => [time + spread * (n - due.findIndex(([t]) => t === time)), bytes] as const,
    )
    const newest = bunched.filter((_, n) => due[n][0] !== due[n + 1]?.[0])
    expect(follow(bunched).errorMm(sway)).toBeLessThan(1.15 * follow(newest).errorMm(sway))
  })

  it.each([
    [25, 0],
    [25, 0.02],
    [100, 0.003],
  ])('with the angles at %i Hz and %f s apart from the place do as well as one message', (hz, apart) => {
    const places = ticks(25).map((time) => [time, oscPacket('/xyz', [0, sway(time).yM, 0])] as const)
    const angles = ticks(hz).map((time) => [time - apart, oscPacket('/ypr', [0, 0, 0])] as const)
    const both = [...angles, ...places].sort(([a], [b]) => a - b)
    expect(follow(both, 'osc').errorMm(sway)).toBeCloseTo(follow(sent(25, sway)).errorMm(sway), 1)
  })
})

describe('false frames', () => {
  it.each<[number, number, Partial<Pose>]>([
    [30, 1, { yM: -0.45 }],
    [15, 1, { yM: 0 }],
    [30, 5, { yM: 0 }],
    [250, 40, { yM: 0.01 }],
    [60, 20, { xM: -0.6, yM: 0.05 }],
    [30, 2, { yM: 0.05, yawDeg: 35 }],
  ])('at %i Hz, %i of them each second at %o, leave a still head alone', (hz, frames, glitch) => {
    for (const jitterM of [0, 0.0003]) {
      const head = (_: number, n: number) => {
        const pose = at(n % hz >= hz - frames ? glitch : { yM: 0.05 })
        return pose.yM === 0 ? pose : { ...pose, yM: pose.yM + jitterM * JITTER[n] }
      }
      const { errorMm, status } = follow(sent(hz, head))
      expect(errorMm(() => ({ yM: 0.05 }))).toBeLessThan(2.5)
      expect(status.dropped.jumps).toBeGreaterThanOrEqual(3 * frames)
    }
  })

  it('leave a swaying head alone, even when the very first frame is one', () => {
    const head = (time: number, n: number) => (n % 20 === 0 ? { yM: 0.5 } : sway(time))
    expect(follow(sent(30, head)).errorMm(sway)).toBeLessThan(3)
  })

  it('are believed once they stay, as after a recentre in the tracker', () => {
    const head = (time: number) => ({ yM: time < 2 ? 0.04 : -0.01 })
    expect(follow(sent(30, head)).errorMm(head, 2.6)).toBeLessThan(1)
  })
})

describe('real movement', () => {
  /** From rest to rest with the least jerk, which is how people move. */
  const smooth = (share: number) => share ** 3 * (10 - 15 * share + 6 * share ** 2)

  it.each([
    [30, 30, 0.3, smooth],
    [15, 15, 0.3, smooth],
    [250, 30, 0.3, smooth],
    [250, 250, 0.15, smooth],
    [30, 30, 0.15, (share: number) => share],
  ])(
    'at %i Hz from %i frames a second, 10 cm and 60° in %f s, loses at most a frame on each axis',
    (hz, frameHz, seconds, shape) => {
      for (const scale of [1, 2.5]) {
        const head = (time: number) => {
          const share = shape(
            Math.max(0, Math.min(1, (Math.floor(time * frameHz + 1e-9) / frameHz - 2) / seconds)),
          )
          return { yM: 0.1 * scale * share, yawDeg: 60 * share }
        }
        const { status, errorMm } = follow(sent(hz, head))
        expect(status.dropped.jumps).toBeLessThanOrEqual(2 * Math.ceil(hz / frameHz))
        expect(errorMm(head, 2.35 + seconds)).toBeLessThan(1)
      }
    },
  )

  it('is followed through a depth that jitters by 5 cm', () => {
    const { status } = follow(sent(30, (time, n) => ({ ...sway(time), xM: 0.05 * JITTER[n] }), 20))
    expect(status.dropped.jumps).toBeLessThan(30)
  })
})

describe('what is said', () => {
  const [SIDEWAYS, TURNING] = [{ yM: 0.03 }, { yawDeg: 10 }]
  const osc = (address: string, values: (seconds: number) => number[]) =>
    follow(
      ticks(50).map((time) => [time, oscPacket(address, values(time))]),
      'osc',
    )

  it.each([15, 250])(
    'names a tracker that jittered at %i Hz and froze or sent zeros, and goes home',
    (hz) => {
      const jittering = (n: number) => ({ yM: 0.055 + 0.0003 * JITTER[n] })
      for (const lost of [jittering(hz), {}]) {
        const { says, errorMm } = follow(sent(hz, (_, n) => (n < hz ? jittering(n) : lost), 5))
        expect(says(SIDEWAYS)).toContain('frozen')
        expect(errorMm(() => ({}), 4.5)).toBeLessThan(0.5)
      }
      const back = follow(
        sent(hz, (time, n) => (time > 4 ? { yM: 0.0003 * JITTER[n] - 0.03 } : jittering(Math.min(n, hz))), 5),
      )
      expect([back.says(SIDEWAYS), back.errorMm(() => ({ yM: -0.03 }), 4.3) < 2]).toEqual([FOLLOWING, true])
    },
  )

  it('holds the pose of a tracker that has no jitter or only flickers, and says that it repeats', () => {
    const { says, errorMm } = follow(sent(50, (time, n) => ({ yM: time < 1 && n % 2 ? 0.041 : 0.04 }), 6))
    expect([says(SIDEWAYS), errorMm(() => ({ yM: 0.04 }), 2)]).toEqual([
      expect.stringContaining('repeats'),
      expect.closeTo(0, 3),
    ])
  })

  it('names what the bank follows and the tracker lacks', () => {
    const turning = osc('/ypr', (time) => [2 * Math.sin(time), 0, 0])
    expect(turning.says(TURNING)).toBe(FOLLOWING)
    expect(turning.says(SIDEWAYS)).toContain('no position, which is all')
    expect(turning.says(SIDEWAYS, TURNING)).toContain('only part')
    expect(osc('/xyz', (time) => [0, sway(time).yM, 0]).says(TURNING)).toContain('no angles')
    expect(osc('/pitch', (time) => [time]).says(TURNING)).toContain('sends no yaw')
    const withoutPlace = follow(ticks(50).map((time) => [time, opentrackPacket([0, 0, 0, time, 0, 0])]))
    expect(withoutPlace.says(SIDEWAYS)).toContain('no position')
  })

  it('names an axis that moves unheeded, but not a nod among turns', () => {
    const aboutY = osc('/bridge/quat', (time) => [
      Math.cos(radians(2 * time)),
      0,
      -Math.sin(radians(2 * time)),
      0,
    ])
    expect(aboutY.says(TURNING)).toContain('pitch moves, but not its yaw')
    expect(osc('/xyz', (time) => [sway(time).yM, 0, 0.6]).says(SIDEWAYS)).toContain('x moves, but not its y')
    expect(osc('/ypr', (time) => [time, 5 * time, 0]).says(TURNING)).toBe(FOLLOWING)
  })

  it('quotes an address that it cannot read, without its control characters', () => {
    expect(osc('/head/\x1b[2Jrpy', () => [0, 0, 0]).says()).toContain('could not be read: /head/?[2Jrpy.')
  })
})
