import { expect, test } from 'vitest'
import { pose, POSED_PLACES, posedPlant, posedTakes } from '#test/posed-plants'
import { misplaced, seatMeasurements, seatPoses, trueSeatedDb } from '#test/seat'
import { POSITION_PRESETS } from '../rig/position-presets'
import { mapPaths } from '../signal/paths'
import { noise } from '#test/signals'
import { tryLongerFilters } from './longer-filters'
import { designAndAssess, designFrom } from './measurements'
import { placeWarnings } from './place-checks'
import { seatedFigures } from './seated'

const [CENTRE, STAR] = [[pose({})], POSITION_PRESETS.star.positions]
const SETTINGS = { taps: 1024, highHz: 5000 }
const SEATED = { method: 'seated', settings: SETTINGS } as const

/** Point ears in closed form, which count as a person's own. */
function seat({ loudspeakers = 3, walls = false, poses = CENTRE, wrongDeg = 0, person = 'Ada' } = {}) {
  const places = misplaced(POSED_PLACES.slice(0, loudspeakers), wrongDeg)
  return seatMeasurements(posedTakes(poses, { loudspeakers, walls }), poses, places, person)
}
const truthOf = ({ filters, band }, room = {}, poses = seatPoses(96)) =>
  trueSeatedDb(
    filters,
    poses.map((each) => posedPlant(each, { loudspeakers: filters.paths[0].length, ...room })),
    band,
  )

test.each([
  ['a pair', { loudspeakers: 2 }],
  ['three loudspeakers', {}],
  ['three between walls', { walls: true }],
  ['three between walls, from the star', { walls: true, poses: STAR }],
])('with %s the stated figure is near the true one, which seated filters raise', (_, room) => {
  const measurements = seat(room)
  const { design, seated } = designAndAssess(measurements, SEATED)
  const trueDb = truthOf(design, room)
  expect(Math.abs(seated.effectiveDb - trueDb)).toBeLessThan(1.5)
  const deepest = designAndAssess(measurements, { method: 'regularised', settings: SETTINGS })
  expect(Math.abs(deepest.seated.effectiveDb - truthOf(deepest.design, room))).toBeLessThan(1.5)
  expect(trueDb).toBeGreaterThan(truthOf(deepest.design, room))
})

test('a head that does not move gets the effective separation of its take', () => {
  const settings = { ...SETTINGS, spreadMm: 0, spreadDeg: 0 }
  const { seated, indices } = designAndAssess(seat({ walls: true }), { method: 'seated', settings })
  expect(Math.abs(seated.effectiveDb - indices[0].effectiveDb)).toBeLessThan(0.5)
  expect(seated.naturalEffectiveDb).toBeCloseTo(indices[0].naturalEffectiveDb, 1)
})

test('a dummy’s takes are scored for anyone, who gets less than the measured head', () => {
  const [own, dummy] = ['Ada', null].map((person) => designAndAssess(seat({ person }), SEATED).seated)
  expect([own.listener, dummy.listener]).toEqual(['measured', 'anyone'])
  expect(dummy.effectiveDb).toBeLessThan(own.effectiveDb - 1)
})

test('the sweet spot ends where the true separation falls to 10 dB', () => {
  const { design, seated } = designAndAssess(seat({ loudspeakers: 2 }), SEATED)
  const { yM, zM } = seated.sweetSpot
  for (const edge of [yM.from, yM.to])
    expect(Math.abs(truthOf(design, {}, [pose({ yM: edge })]) - 10)).toBeLessThan(1)
  expect([yM.open, zM.open]).toEqual([false, true])
})

test('a head at rest far from the takes gets what the true plant gives there', () => {
  const { observations, ...rest } = seat()
  const design = designFrom({ observations, ...rest }, SEATED)
  const restingAt = pose({ xM: 0.06 })
  const { effectiveDb } = seatedFigures({ design, band: design.band, observations, settings: {}, restingAt })
  expect(Math.abs(effectiveDb - truthOf(design, {}, [restingAt]))).toBeLessThan(1.5)
})

test('places that are 10° wrong cost under 1 dB, and the star mends places that are far out', () => {
  const trueDb = (room) => truthOf(designFrom(seat(room), SEATED))
  expect(trueDb({ wrongDeg: 10 })).toBeGreaterThan(trueDb({}) - 1)
  expect(trueDb({ wrongDeg: 45, poses: STAR })).toBeGreaterThan(trueDb({ poses: STAR }) - 1)
})

test('the takes contradict a place on the wrong side, and one that is behind instead of ahead', () => {
  const warningsWith = (changed, poses) => {
    const places = [{ ...POSED_PLACES[0], ...changed }, POSED_PLACES[1]]
    return placeWarnings(seatMeasurements(posedTakes(poses), poses, places))
  }
  expect(warningsWith({}, STAR)).toEqual([])
  expect(warningsWith({ yM: -0.6 }, CENTRE)).toEqual([
    expect.stringMatching(/“Loudspeaker 1” is heard .* left, but .* right/),
  ])
  expect(warningsWith({ xM: -1.2 }, CENTRE)).toEqual([])
  expect(warningsWith({ xM: -1.2 }, STAR)).toEqual([
    expect.stringMatching(/As the head moves.*“Loudspeaker 1”/),
  ])
})

test('longer filters are advised where a late tail is worth 2 dB, and not in a dry room', () => {
  const dry = posedPlant(pose({}))
  const live = mapPaths(dry, (path, speaker, ear) =>
    noise(2400, 1 + 2 * speaker + ear, 0.02).map(
      (value, n) => (path[n] ?? 0) + (n > 150 ? value * Math.exp(-n / 800) : 0),
    ),
  )
  const adviceOn = (plant) => {
    const measurements = seatMeasurements([plant], CENTRE, POSED_PLACES.slice(0, 2), 'Ada')
    const choice = { method: 'seated', settings: { ...SETTINGS, spreadMm: 1, spreadDeg: 0 } } as const
    const { design, seated } = designAndAssess(measurements, choice)
    return tryLongerFilters({ measurements, choice, resolved: design.resolved, seatedDb: seated.effectiveDb })
  }
  expect(adviceOn(dry)).toBeNull()
  expect(adviceOn(live).changed).toMatchObject({ maxLatencyMs: 50 })
})

test('without places nothing is seated, and the method says what it needs', () => {
  const measurements = seat()
  const unplaced = {
    ...measurements,
    observations: measurements.observations.map((each) => ({ ...each, places: null })),
  }
  expect(designAndAssess(unplaced, { method: 'regularised', settings: SETTINGS }).seated).toBeNull()
  expect(() => designFrom(unplaced, SEATED)).toThrow(/--places/)
})
