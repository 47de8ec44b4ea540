import { expect, it } from 'vitest'
import { noise } from '#test/signals'
import { NOMINAL_POSE, type Pose } from '../geometry'
import { energyOf, peakOf } from '../signal/audio'
import { createFollower } from './follower'

const STEP = 256 / 48000

/** The poses that are followed, block by block. A packet of null is not sent. */
function follow(packetAt: (seconds: number) => Partial<Pose> | null, rateHz: number, settings = {}) {
  const follower = createFollower(NOMINAL_POSE, { smoothingMs: 40, predictionMs: 0, ...settings })
  let sent = 0
  return Array.from({ length: Math.round(3 / STEP) }, (_, block) => {
    const seconds = block * STEP
    for (; sent / rateHz <= seconds; sent++) {
      const packet = packetAt(sent / rateHz)
      if (packet) follower.receive({ ...NOMINAL_POSE, ...packet }, sent / rateHz)
    }
    return { seconds, ...follower.advance(seconds, STEP) }
  })
}

it.each([5, 15, 60, 250])(
  'makes a steady movement of a late tracker at %i Hz smooth and on time',
  (rateHz) => {
    const poses = follow((seconds) => ({ yM: 0.1 * (seconds - 0.05) }), rateHz, { predictionMs: 50 })
    const errorsM = poses.filter(({ seconds }) => seconds > 1).map(({ seconds, yM }) => yM - 0.1 * seconds)
    expect(peakOf(errorsM)).toBeLessThan(1e-6)
  },
)

it('takes out more jitter with more smoothing', () => {
  const jitter = noise(1000, 1, 0.002)
  const rmsM = (smoothingMs: number) => {
    const poses = follow((seconds) => ({ xM: jitter[Math.round(250 * seconds)] }), 250, { smoothingMs })
    const places = poses.slice(200).map(({ xM }) => xM)
    return Math.sqrt(energyOf(places) / places.length)
  }
  expect(rmsM(40)).toBeLessThan(0.001)
  expect(rmsM(200)).toBeLessThan(0.6 * rmsM(40))
})

it('glides home when packets stop, and turns through 180° by the short way', () => {
  const lost = follow((seconds) => (seconds < 1 ? { yM: 0.1 } : null), 100)
  const at = (seconds: number) => lost[Math.round(seconds / STEP)].yM
  expect([at(1.4), at(2.9)]).toEqual([expect.closeTo(0.1, 6), expect.closeTo(0, 3)])
  expect(peakOf(lost.slice(101).map(({ yM }, index) => yM - lost[100 + index].yM))).toBeLessThan(0.002)
  const turning = follow((seconds) => ({ yawDeg: ((350 + 10 * seconds) % 360) - 180 }), 100).slice(50)
  expect(Math.min(...turning.map(({ yawDeg }) => Math.abs(yawDeg)))).toBeGreaterThan(159)
  expect(turning.at(-1).yawDeg).toBeCloseTo(-160, 0)
})
