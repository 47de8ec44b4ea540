import { describe, expect, test } from 'vitest'
import { NOMINAL_POSE, type Pose } from '../geometry'
import { nextLevel } from '../measurement/level'
import { setupFromTemplate } from '../rig/templates'
import { energyOf, peakOf } from '../signal/audio'
import { seededRandom, whiteNoise } from '../signal/random'
import { sumOf } from '../signal/statistics'
import { calibratedPose, usualCalibration, ZERO_READING } from '../tracker/calibration'
import { hasArrived, scaledBy, taughtAt } from './arrival'
import { renderCue } from './cues'
import { seatLevelOf } from './seat-level'
import { movementM } from './stillness'
import { TRACKED_STOPS } from './stops'

const at = (pose: Partial<Pose>): Pose => ({ ...NOMINAL_POSE, ...pose })
const [, left, forward, turn, turnRight] = TRACKED_STOPS
const usual = usualCalibration('osc')
const reading = (parts: object) => ({ ...ZERO_READING, ...parts })

describe('stillness', () => {
  const posesOf = (yM: (n: number) => number, depthJitterM: number, seed = 1): Pose[] =>
    Array.from(whiteNoise(75, depthJitterM, seededRandom(seed)), (xM, n) => at({ xM, yM: yM(n) }))

  test('a movement is read at its size, also when the head comes back', () => {
    expect(movementM(posesOf((n) => (n < 40 ? 0 : 0.01), 0))).toBeCloseTo(0.01, 4)
    expect(movementM(posesOf((n) => (n >= 30 && n < 40 ? 0.006 : 0), 0))).toBeCloseTo(0.006, 4)
  })

  test('a webcam’s jitter in depth is no movement, and hides none sideways', () => {
    for (let seed = 1; seed <= 10; seed++) {
      expect(movementM(posesOf(() => 0, 0.008, seed))).toBeLessThan(0.004)
      expect(movementM(posesOf((n) => n / 10_000, 0.008, seed))).toBeGreaterThan(0.006)
    }
  })
})

describe('arriving at a stop', () => {
  test('a head that still leans left teaches nothing of forward, and a tilted one nothing of the turn', () => {
    expect(taughtAt(forward, usual, reading({ y: 0.06 }))).toBeNull()
    expect(taughtAt(forward, usual, reading({ z: -0.06 }))?.axes.xM).toEqual({ axis: 'z', sign: -1 })
    expect(taughtAt(turn, usual, reading({ x: 0.04, pitch: 15 }))).toBeNull()
    expect(taughtAt(turn, usual, reading({ yaw: -15 }))?.axes.yawDeg).toEqual({ axis: 'yaw', sign: -1 })
  })

  test('a take waits for the mark, later for any new place, and never starts at a measured one', () => {
    const taken = { calibration: usual, measured: [NOMINAL_POSE] }
    expect(hasArrived(turnRight, taken, reading({ yaw: -11 }), 1)).toBe(true)
    expect(hasArrived(turnRight, taken, reading({ y: 0.03 }), 1)).toBe(false)
    expect(hasArrived(turnRight, taken, reading({ y: 0.03 }), 5)).toBe(true)
    expect(hasArrived(turnRight, taken, reading({ y: 0.002 }), 15)).toBe(false)
  })

  test.each([0.05, -0.05])('the arrivals give the scale and the side of a lean of %d m', (yM) => {
    const seen = reading({ y: -0.125 })
    const heard = { xM: null, yM, yawDeg: 0, misfitM: 0.001 }
    const taught = taughtAt(left, usual, seen) ?? usual
    const scaled = scaledBy(taught, seen, heard) ?? usual
    expect(scaled.scale).toBeCloseTo(2.5)
    expect(calibratedPose(scaled, seen).yM).toBeCloseTo(yM)
    expect(scaledBy(taught, seen, { ...heard, misfitM: 0.02 })).toBeNull()
  })
})

test('a cue comes from the side to move to, softly, and from the main pair alone', () => {
  const sound = { sampleRateHz: 48000, levelDb: -20, loudspeakers: 4 }
  const sounding = (mark: Pose) => renderCue(mark, sound).channels.map((samples) => energyOf(samples) > 0)
  expect(sounding(left.mark)).toEqual([true, false, false, false])
  expect(sounding(turnRight.mark)).toEqual([false, true, false, false])
  const cues = TRACKED_STOPS.map(({ mark }) => renderCue(mark, sound).channels)
  expect(Math.max(...cues.flat().map(peakOf))).toBeLessThan(0.02)
  expect(
    new Set(
      cues.map((channels) => channels.map((samples) => sumOf(samples.map((value, n) => n * value))).join()),
    ).size,
  ).toBe(TRACKED_STOPS.length)
})

test('probes stop 4 dB under 80 dB SPL at a calibrated ear, and 6 dB under the ceiling', () => {
  const setup = setupFromTemplate('simulated-room', 'Rig', () => 'id')
  const readings = [120, 130].map((offsetDb, ear) => ({
    inputDevice: setup.device?.inputDevice ?? '',
    input: ear + 1,
    calibrationId: null,
    offsetDb,
    readAt: '',
  }))
  /** The last and loudest probe, where the microphones hear what is played `lossDb` lower. */
  function loudestDb({ ceilingDb, mostRmsDb }: ReturnType<typeof seatLevelOf>, lossDb: number): number {
    const both = (db: number) => ({ rmsDb: [db, db], peakDb: [db + 9, db + 9] })
    for (let levelDb = -50; ;) {
      const next = nextLevel({
        levelDb,
        ceilingDb,
        mostRmsDb,
        noise: both(-100),
        reading: both(levelDb - lossDb),
      })
      if (next.done) return levelDb
      levelDb = next.levelDb
    }
  }
  expect(loudestDb(seatLevelOf({ ...setup, calibratorReadings: readings }), 18) - 18 + 130).toBe(76)
  expect(loudestDb(seatLevelOf(setup), 30)).toBe(-18)
})
