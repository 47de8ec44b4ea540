import { describe, expect, it } from 'vitest'
import { writeBank } from '#test/banks'
import { evaluate } from '#test/evaluate'
import { pose, POSED_PLACES, posedPlant, posedTakes } from '#test/posed-plants'
import { seatMeasurements } from '#test/seat'
import { readBank } from '../../bank/bank-file'
import { assembleBank, designSets } from '../../bank/design-bank'
import { filtersAtPose } from '../../bank/mixer'
import { rangesOf } from '../../bank/ranges'
import { inTrackerAxes } from '../../bank/tracker-axes'
import { poseGapM, turned } from '../../geometry'
import { designOfBank } from '../loaded-design'
import { seatedFigures } from '../seated'
import { checkPoses } from './check-poses'
import { layOutChecked } from './checked-bank'
import { poseNotes } from './pose-notes'

const STOPS = [
  {},
  { yM: 0.06 },
  { xM: 0.04 },
  { yawDeg: 12 },
  { yawDeg: -10 },
  { xM: -0.03 },
  { yM: -0.05 },
  { yM: -0.03, xM: 0.02, yawDeg: 6 },
  { yM: 0.03, xM: -0.02, yawDeg: 6 },
  { yM: 0.03, xM: 0.02, yawDeg: -6 },
].map(pose)
const PLANTS = posedTakes(STOPS, { loudspeakers: 3, walls: true })

function measured(poses, places, known = {}, plants = PLANTS) {
  const measurements = seatMeasurements(plants, poses, POSED_PLACES.slice(0, plants[0].paths.length))
  return {
    ...measurements,
    observations: measurements.observations.map((each) => ({ ...each, places, ...known })),
  }
}
const worstGapM = ({ observations }) =>
  Math.max(...observations.map((each, n) => poseGapM(each.pose, STOPS[n])))

/** Errors of about 8 mm and 3°, except at the first take. */
const missing = (each, n) => ({
  ...each,
  xM: each.xM + 0.011 * Math.sin(2.3 * n),
  yM: each.yM + 0.011 * Math.sin(4.1 * n),
  yawDeg: each.yawDeg + 4 * Math.sin(5.2 * n),
})

describe.each([
  ['with places', POSED_PLACES, 0.004],
  ['without places', null, 0.008],
])('typed poses, %s', (_, places, mostErrorM) => {
  const notesOn = (poses) => poseNotes(measured(poses, places).observations, true)

  it('are left alone when they are right', () => {
    expect(notesOn(STOPS)).toEqual([])
    expect(checkPoses(measured(STOPS, places).observations).observations.map((each) => each.pose)).toEqual(
      STOPS,
    )
  })

  it('are corrected when the head missed them', () => {
    const given = measured(STOPS.map(missing), places)
    expect(worstGapM(given)).toBeGreaterThan(0.012)
    expect(worstGapM(checkPoses(given.observations))).toBeLessThan(mostErrorM)
    expect(notesOn(STOPS.map(missing))).toMatchObject([{ message: expect.stringContaining('corrected') }])
    expect(poseNotes(given.observations, false)).toMatchObject([{ severity: 'warning' }])
  })

  it.each([
    [/ x is mirrored/, (p) => ({ ...p, xM: -p.xM })],
    [/ y is mirrored/, (p, n) => missing({ ...p, yM: -p.yM }, n)],
    [/ yaw is mirrored/, (p) => ({ ...p, yawDeg: -p.yawDeg })],
    [/ y is about (2\.\d|3) times too large/, (p) => ({ ...p, yM: 2.5 * p.yM })],
    [/ yaw is about \d\d times too small/, (p) => ({ ...p, yawDeg: p.yawDeg / 57.3 })],
    [/ x changes, the head moves sideways/, (p) => ({ ...p, xM: p.yM, yM: p.xM })],
    [/ z changes, the head moves sideways/, (p) => ({ ...p, yM: 0, zM: p.yM })],
    [/shuffled: “Take 0” has the arrivals of the pose given for “Take 9”/, (_, n) => STOPS[(n + 1) % 10]],
  ])('are contradicted: %s', (words, change) => {
    expect(notesOn(STOPS.map(change))).toEqual([
      { severity: 'warning', message: expect.stringMatching(words) },
    ])
  })

  it('make no bank in centimetres', () => {
    const measurements = measured(
      STOPS.map((p) => ({ ...p, xM: 100 * p.xM, yM: 100 * p.yM })),
      places,
    )
    expect(() => layOutChecked({ measurements, settings: {} })).toThrow(/y is about \d+ times too large/)
  })
})

describe('a tracker with a scale of 2.5 that stands askew', () => {
  const reported = (each) => {
    const { xM, yM, zM } = turned(each, 25)
    return { xM: 2.5 * xM + 0.3, yM: 2.5 * yM, zM: 2.5 * zM - 0.1, yawDeg: -0.8 * each.yawDeg }
  }

  it('has only its scatter corrected, and its jitter in height dropped', () => {
    const poses = STOPS.map((each, n) =>
      reported({ ...each, yM: each.yM + (n === 8 ? 0.012 : 0), zM: 0.002 * Math.sin(n) }),
    )
    const check = checkPoses(measured(poses, POSED_PLACES, { poseSource: 'tracker' }).observations)
    expect(check.contradiction).toBeNull()
    // The take that is 12 mm off also tilts the best map a little.
    expect(worstGapM(check)).toBeLessThan(0.006)
    expect(check.observations.map((each) => each.pose.zM)).toEqual(STOPS.map(() => 0))
  })

  it('gets a bank in its own coordinates, whose range and seated figure are the head’s', () => {
    const band = { lowHz: 300, highHz: 4000 }
    const settings = { ...band, taps: 128, listener: 'measured' }
    const line = [0, 0.04, -0.04].map((yM) => pose({ yM }))
    const [typed, tracked] = [{}, { poseSource: 'tracker' }].map((known, isTracked) => {
      const measurements = measured(
        isTracked ? line.map(reported) : line,
        POSED_PLACES.slice(0, 2),
        known,
        posedTakes(line),
      )
      const { layout, tracker } = layOutChecked({ measurements, settings })
      const { bank: made } = assembleBank(layout, designSets(layout.plan, layout.grid.poses))
      const bank = readBank(writeBank(tracker ? inTrackerAxes(made, tracker) : made))
      const seated = seatedFigures({
        design: designOfBank(bank),
        band,
        observations: measurements.observations,
        settings,
      })
      return { bank, seatedDb: seated.effectiveDb }
    })
    const between = pose({ yM: 0.023 })
    expect(
      evaluate(filtersAtPose(tracked.bank, reported(between)), posedPlant(between), band).effectiveDb,
    ).toBeGreaterThan(27)
    expect(poseGapM(tracked.bank.measuredPoses[1], reported(line[1]))).toBeLessThan(0.01)
    expect(rangesOf(tracked.bank.grid)).toEqual([
      expect.stringMatching(/^sideways −(39|4[01]) to (39|4[01]) mm/),
    ])
    expect(tracked.seatedDb).toBeCloseTo(typed.seatedDb, 0)
  })
})
