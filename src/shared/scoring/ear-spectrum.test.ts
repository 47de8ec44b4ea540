import { describe, expect, test } from 'vitest'
import { activeCar, CAR_RATE_HZ, DRIVERS } from '#test/active-cars'
import { measurementsOf } from '#test/many-loudspeakers'
import { bandLevelsDb, feeding, listener, musicLevelsDb, shapeErrorDb, SHARES, THIRDS_HZ } from '#test/tone'
import { wiringFindings } from '../measurement/checks/wiring'
import { bypassFilters } from '../playback/bypass'
import { butterworth, filtered } from '../signal/butterworth'
import { convolvePaths } from '../signal/convolution'
import { mapPaths, scalePaths } from '../signal/paths'
import { designAndAssess } from './measurements'
import { verify } from './verification'

const {
  leftWoofer,
  rightWoofer,
  leftMid,
  rightMid,
  leftTweeter,
  rightTweeter,
  leftDoor,
  rightDoor,
  subwoofer,
} = DRIVERS
const THREE_WAY = [leftWoofer, rightWoofer, leftMid, rightMid, leftTweeter, rightTweeter]
const WITH_SUB = [leftDoor, rightDoor, subwoofer]

function designed(plant, settings = {}, said = {}) {
  const measurements = measurementsOf([plant])
  const loudspeakers = measurements.loudspeakers.map((each, n) => ({ ...each, ...said[n] }))
  const result = designAndAssess({ ...measurements, loudspeakers }, { method: 'regularised', settings })
  const warnings = result.design.notes.flatMap(({ severity, message }) =>
    severity === 'warning' ? message : [],
  )
  return {
    ...result,
    ...result.design,
    warnings,
    observations: [{ ...measurements.observations[0], loudspeakers }],
  }
}
const plain = (drivers) =>
  feeding(
    drivers.map(({ role }) => SHARES[role]),
    CAR_RATE_HZ,
  )
const ownEarDb = (filters, plant, side, centresHz = THIRDS_HZ) =>
  bandLevelsDb([listener(filters, plant)(side, [1 - side, side])], centresHz, 1 / 3, CAR_RATE_HZ)
/** One loudspeaker's drive from the left input. */
const driveDb = (filters, speaker, centresHz) => {
  const probe = filters.paths[0].map((_, n) => [0, 1].map(() => Float64Array.of(Number(n === speaker))))
  return ownEarDb(filters, { kind: 'plant', sampleRateHz: CAR_RATE_HZ, paths: probe }, 0, centresHz)
}

describe('an active car', () => {
  const drivers = [...THREE_WAY, subwoofer]
  const plant = activeCar(drivers)

  test('plays the whole spectrum about as loud as its drivers, and leaves the tweeters no bass', () => {
    const { filters, warnings, indices } = designed(plant)
    expect(warnings).toEqual([])
    expect(indices[0].effectiveDb).toBeGreaterThan(20)
    for (const side of [0, 1]) {
      const levels = ownEarDb(filters, plant, side)
      const loudnessDb = ownEarDb(plain(drivers), plant, side, [1000])[0]
      expect(Math.max(...levels.map((db) => Math.abs(db - loudnessDb)))).toBeLessThan(7)
    }
    expect(Math.max(...driveDb(filters, 4, [50, 100, 300, 600]))).toBeLessThan(-35)
  })

  test('bypass plays every driver of a side within its band, and the subwoofer from both inputs', () => {
    const loudspeakers = drivers.map((_, n) => ({
      name: '',
      band: n === 4 ? { lowHz: 2000, highHz: Infinity } : null,
    }))
    const filters = bypassFilters(loudspeakers, { plant, loudspeakers }, CAR_RATE_HZ)
    expect(shapeErrorDb(musicLevelsDb(filters, plant), musicLevelsDb(plain(drivers), plant))).toBeLessThan(2)
    expect(Math.max(...driveDb(filters, 4, [50, 300, 1000]))).toBeLessThan(-60)
    expect(driveDb(filters, 6, [40])[0]).toBeCloseTo(-6, 0)
    expect(filters.paths[1][6]).toEqual(filters.paths[0][6])
  })
})

test.each([
  [1, 0],
  [-1, 0],
  [1, 4],
])(
  'a subwoofer of polarity %i that is %i ms late adds to the doors through the crossover',
  (sign, lateMs) => {
    const plant = activeCar([leftDoor, rightDoor, { ...subwoofer, gain: 2 * sign, lateMs }])
    const { filters } = designed(plant)
    const alone = (speaker) => mapPaths(filters, (taps, _, n) => (n === speaker ? taps : taps.map(() => 0)))
    const [together, door, sub] = [filters, alone(0), alone(2)].map(
      (each) => ownEarDb(each, plant, 0, [80])[0],
    )
    const inPhaseDb = 20 * Math.log10(10 ** (door / 20) + 10 ** (sub / 20))
    expect(inPhaseDb - together).toBeLessThan(1)
  },
)

describe('holes', () => {
  const plant = activeCar(WITH_SUB)

  test.each([
    [
      {},
      { 2: { role: 'neither' } },
      /^From 31 Hz to \d+ Hz the ears get .* too little. “No. 3” could play it, but its role/,
    ],
    [
      {},
      { 2: { band: { lowHz: 60, highHz: 200 } } },
      /too little. “No. 3” could play it, but that is beyond its usable band/,
    ],
    [{ outside: 'nothing' }, {}, /too little. These filters play no plain stereo outside their band/],
  ])('are named with their cause: %j %j', (settings, said, words) => {
    expect(designed(plant, settings, said).levelFaults[0]).toMatch(words)
  })

  test('a gap between two drivers is one, although plain stereo has it too', () => {
    const gapped = activeCar([leftMid, rightMid, leftTweeter, rightTweeter, subwoofer])
    expect(designed(gapped, { tone: 'natural' }).warnings.join()).toMatch(
      /No loudspeaker of the design plays there/,
    )
  })

  test('a verification passes with the subwoofer, and not without it', () => {
    const { filters, band, target, observations } = designed(plant)
    const verdictOn = (truth) => {
      const through = scalePaths({ ...convolvePaths(truth, filters), kind: 'plant' }, 0.1)
      const loudspeakers = WITH_SUB.map(() => ({ name: '', place: { xM: 1, yM: 0, zM: 0 } }))
      return verify({ filters, band, target, observations, loudspeakers, through, throughUsableDb: null })
    }
    expect(verdictOn(plant)).toMatchObject({ verdict: 'passed', findings: [] })
    const { verdict, findings } = verdictOn(
      mapPaths(plant, (path, speaker) => path.map((x) => (speaker === 2 ? 0 : x))),
    )
    expect(verdict).toBe('doubtful')
    expect(findings).toMatchObject([
      { code: 'uneven-level', message: expect.stringMatching(/not predicted. “No. 3”/) },
    ])
  })
})

describe('a pair with an ear’s resonance', () => {
  // One less an all-pass is twice a band-pass, so this adds 12 dB at 3 kHz.
  const [[, , , a1, a2]] = butterworth('low-pass', 4, 3000, CAR_RATE_HZ)
  const plant = mapPaths(activeCar([leftDoor, rightDoor]), (path) =>
    filtered(path, [[a2, a1, 1, a1, a2]]).map((x, n) => 2.5 * path[n] - 1.5 * x),
  )
  const flat = designed(plant)

  test('the natural tone gives music plain stereo’s, and colouration is measured against it', () => {
    const natural = designed(plant, { tone: 'natural' })
    const errorDb = ({ filters }) =>
      shapeErrorDb(musicLevelsDb(filters, plant), musicLevelsDb(plain([leftDoor, rightDoor]), plant))
    expect(errorDb(flat)).toBeGreaterThan(5)
    expect(errorDb(natural)).toBeLessThan(2)
    expect(natural.indices[0].colourationDb).toBeLessThan(1)
    expect(natural.warnings).toEqual([])
  })

  test('shelf and tilt add to the level as their formulas say', () => {
    const shaped = designed(plant, { bassDb: 6, bassHz: 80, tiltDb: -1, maxBoostDb: 24 })
    const centresHz = [40, 63, 500, 2000, 8000, 16000]
    const [now, before] = [shaped, flat].map(({ filters }) => ownEarDb(filters, plant, 0, centresHz))
    const wanted = centresHz.map((hz, n) => before[n] + 6 / (1 + (hz / 80) ** 4) - Math.log2(hz / 1000))
    expect(shapeErrorDb(now, wanted)).toBeLessThan(0.5)
    expect(shaped.indices[0].colourationDb).toBeLessThan(0.5)
  })

  test('unequal microphones are named, and balanced the true ears are equal', () => {
    const measured = mapPaths(plant, (path, _, ear) => path.map((x) => (ear ? x * 10 ** (-5 / 20) : x)))
    const { warnings, microphoneGapDb } = designed(measured)
    expect(warnings.join()).toMatch(/right ear’s microphone reads [45]\.\d dB lower/)
    const balanced = designed(measured, { balanceDb: microphoneGapDb })
    const [left, right] = [0, 1].map((side) => ownEarDb(balanced.filters, plant, side, [2000])[0])
    expect(Math.abs(left - right)).toBeLessThan(1)
    expect([...balanced.warnings, ...flat.warnings]).toEqual([])
  })
})

test('an all-pass on one side is told from reversed wiring', () => {
  const plant = activeCar([leftDoor, rightDoor])
  const [[, , , a1, a2]] = butterworth('low-pass', 2, 250, CAR_RATE_HZ)
  const messageWith = (section) =>
    wiringFindings(mapPaths(plant, (path, speaker) => (speaker ? path : filtered(path, [section]))))[0]
      .message
  expect(messageWith([a2, a1, 1, a1, a2])).toMatch(/in the bass but not in the treble.*all-pass/)
  expect(messageWith([-1, 0, 0, 0, 0])).toMatch(/^One loudspeaker has the opposite polarity/)
})
