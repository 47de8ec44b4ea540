import fc from 'fast-check'
import { beforeAll, describe, expect, it } from 'vitest'
import { designBank, writeBank } from '#test/banks'
import { evaluate } from '#test/evaluate'
import { pose, posedPlant, posedTakes } from '#test/posed-plants'
import { offsetOf, spanOf } from '../interpolation/pose-space'
import { earLevels } from '../evaluation/indices'
import { writeMat } from '../formats/mat-writer'
import type { Pose } from '../geometry'
import { observationOf } from '../evaluation/observation'
import { cascade, pathsOf, spectraOf } from '../signal/path-spectra'
import { mapPaths } from '../signal/paths'
import { peakIndex } from '../signal/statistics'
import type { Bank } from './bank'
import { readBank } from './bank-file'
import { scoreBank } from '../scoring/bank-scores'
import { planBank } from './bank-plan'
import { fillSets } from './fill-sets'
import { assembleBank, designSets } from './design-bank'
import { filtersAtPose, mixerFor, MOST_MIXED } from './mixer'
import { planGrid } from './pose-grid'
import { rangesOf } from './ranges'

const band = { lowHz: 300, highHz: 4000 }
const requestFor = (poses: Pose[], settings = {}, options = {}) => ({
  poses,
  plants: posedTakes(poses, options),
  settings: { ...band, taps: 256, ...settings },
})
const line = (...ys: number[]) => ys.map((yM) => pose({ yM }))
const figuresAt = (bank: Bank, tracked: Pose, truth = tracked) =>
  evaluate(filtersAtPose(bank, tracked), posedPlant(truth, { loudspeakers: bank.loudspeakers }), band)

const request = requestFor(line(0, 0.04, -0.04, 0.14), { maxBoostDb: 6 })
let bank: Bank
beforeAll(() => void (bank = designBank(request).bank))

describe('a bank along a line', () => {
  const places = line(-0.04, -0.023, 0, 0.011, 0.067, 0.101, 0.14)

  it('separates the true ears everywhere, within its boost limit', () => {
    for (const place of places) {
      const { effectiveDb, boostDb } = figuresAt(bank, place)
      expect(effectiveDb).toBeGreaterThan(27)
      expect(boostDb).toBeLessThanOrEqual(6)
    }
    expect(figuresAt(bank, places[2], places[4]).effectiveDb).toBeLessThan(8)
  })

  it('gives both ears the same level and delay at every pose', () => {
    const levelsDb = places.map((place) => {
      const ears = cascade(spectraOf(posedPlant(place), 1024), spectraOf(filtersAtPose(bank, place), 1024))
      const [[left], [, right]] = pathsOf('plant', ears, 16000).paths
      expect(Math.abs(peakIndex(left) - peakIndex(right))).toBeLessThanOrEqual(1)
      return earLevels(ears, 16000, band).loudnessDb
    })
    expect(Math.max(...levelsDb) - Math.min(...levelsDb)).toBeLessThan(0.5)
  })

  it('holds the nearest edge beyond the measured poses, and says so', () => {
    const mixer = mixerFor(bank.grid)
    expect(filtersAtPose(bank, pose({ yM: 3 }))).toEqual(filtersAtPose(bank, pose({ yM: 0.14 })))
    const beyond = [{ yM: 0.14 }, { yM: 0.15 }, { yM: -0.05 }, { xM: 0.005 }, { xM: 0.1 }, { yawDeg: 30 }]
    expect(beyond.map((each) => mixer(pose(each)).held)).toEqual([false, true, true, false, true, true])
    expect(rangesOf(bank.grid)).toEqual(['sideways −40 to 140 mm'])
  })

  it('is scored on positions left out, and names the widest gap as the next place to measure', () => {
    const extra = pose({ yM: 0.09 })
    const observations = [...request.poses, extra].map((each, index) =>
      observationOf(`${index}`, posedPlant(each), { pose: each }),
    )
    const scores = scoreBank({ bank, request, observations, band })
    expect(scores.positions.map(({ leftOutDb }) => leftOutDb && leftOutDb > 25)).toEqual([
      true,
      true,
      null,
      null,
      true,
    ])
    expect(scores.positions[4]).toMatchObject({
      designDataDb: null,
      leftOutDb: figuresAt(bank, extra).effectiveDb,
    })
    expect(scores.positions[4].fixedDb).toBeCloseTo(figuresAt(bank, pose({}), extra).effectiveDb, 9)
    const worst = scores.trackerErrors.map(({ worstDb }) => worstDb)
    expect(worst).toEqual(worst.toSorted((a, b) => b - a))
    expect(scores.trackerErrors[2]).toMatchObject({ errorMm: 5, lagMs: 50 })
    expect(scores.next).toMatchObject({ pose: { yM: 0.09 }, between: [1, 3] })
  })

  it('does not see the position that it leaves out', () => {
    // One path of the take is unlike its neighbours', which only filters made from that very take can serve.
    const odd = mapPaths(request.plants[1], (path, speaker, ear) =>
      path.map((value) => (speaker < ear ? value / 2 : value)),
    )
    const plants = request.plants.with(1, odd)
    const misled = { ...request, plants }
    const observations = request.poses.map((each, index) => observationOf('', plants[index], { pose: each }))
    const { leftOutDb, designDataDb } = scoreBank({
      bank: designBank(misled).bank,
      request: misled,
      observations,
      band,
    }).positions[1]
    expect(designDataDb - leftOutDb).toBeGreaterThan(10)
  })
})

it('fills in sets between designed ones far better than a plain mix does', () => {
  const { plan, field } = planBank(requestFor(line(0, 0.04, -0.04)))
  const { grid } = planGrid(field, [{ allowedError: 1, growth: 0 }], 100)
  const designed = assembleBank(
    { plan, grid, designedGrid: grid, coarseDb: null },
    designSets(plan, grid.poses),
  ).bank
  const between = pose({ yM: 0.01 })
  const [own, filled] = [designSets(plan, [between]).coefficients, new Float32Array(4 * designed.taps)]
  fillSets(designed, field, band, [between], filled)
  const plain = filtersAtPose(designed, between)
    .paths.flat()
    .flatMap((taps) => [...taps])
  const errorOf = (taps) => own.reduce((sum, tap, n) => sum + (tap - taps[n]) ** 2, 0)
  expect(errorOf(filled)).toBeLessThan(errorOf(plain) / 10)
})

it('trades depth for tolerance as the tracker gets worse', () => {
  const [exact, tolerant] = [0, 15].map(
    (trackerAccuracyMm) =>
      designBank(requestFor(line(0, 0.03, -0.03), { trackerAccuracyMm }, { loudspeakers: 3 })).bank,
  )
  const gainDb = (yM: number) =>
    figuresAt(tolerant, pose({}), pose({ yM })).effectiveDb -
    figuresAt(exact, pose({}), pose({ yM })).effectiveDb
  expect(gainDb(0)).toBeLessThan(-5)
  expect(gainDb(0.015)).toBeGreaterThan(2)
})

it('serves moves and turns together, away from the origin', () => {
  const poses = [{}, { yM: 0.04 }, { yM: -0.04 }, { yawDeg: 15 }, { yawDeg: -15 }].map((each) =>
    pose({ xM: 0.1, ...each }),
  )
  const turning = designBank(requestFor(poses)).bank
  expect(rangesOf(turning.grid)).toEqual([
    'sideways −40 to 40 mm',
    'turning −15 to 15°',
    expect.stringContaining('not all at once'),
  ])
  expect(figuresAt(turning, pose({ xM: 0.1, yM: 0.017, yawDeg: -6 })).effectiveDb).toBeGreaterThan(25)
})

it('serves scattered poses in x, y, z and yaw together', () => {
  const poses = [
    {},
    { xM: 0.012, yM: 0.011, zM: 0.008, yawDeg: 3 },
    { xM: -0.011, yM: 0.009, zM: -0.007, yawDeg: 4 },
    { xM: 0.01, yM: -0.012, zM: -0.008, yawDeg: 2 },
    { xM: -0.009, yM: -0.01, zM: 0.009, yawDeg: 1 },
    { xM: 0.001, yM: 0.002, zM: -0.001, yawDeg: -6 },
  ].map(pose)
  const scattered = designBank(requestFor(poses, { taps: 128 })).bank
  expect(scattered.grid.axes).toHaveLength(4)
  const between = pose({ xM: 0.002, yM: 0.007, zM: 0.002, yawDeg: 2.6 })
  expect(mixerFor(scattered.grid)(between).held).toBe(false)
  expect(figuresAt(scattered, between).effectiveDb).toBeGreaterThan(30)
  expect(figuresAt(scattered, poses[0], between).effectiveDb).toBeLessThan(22)
})

const everyCentimetre = { allowedError: 1e-4, growth: 1e4 }
function gridFor(poses: Pose[], mostSets: number) {
  const places = poses.map((each) => offsetOf(each, poses[0]))
  const span = spanOf(places)
  return planGrid(
    { nominal: poses[0], places, span },
    span.map(() => everyCentimetre),
    mostSets,
  )
}

it('lays nodes through measured poses that lie well apart', () => {
  const { grid, coarseDb } = gridFor(line(0, 0.036, 0.068, 0.04, -0.005), 100)
  expect(grid.poses.map(({ yM }) => Math.round(1000 * yM))).toEqual([-5, 0, 9, 18, 27, 36, 44, 52, 60, 68])
  expect(coarseDb).toBeNull()
})

describe('a grid in x, y, z and yaw', () => {
  const arms = [
    { xM: 0.05 },
    { xM: -0.05 },
    { yM: 0.1 },
    { yM: -0.1 },
    { zM: 0.04 },
    { yawDeg: 20 },
    { yawDeg: -20 },
  ]
  const poses = [{}, ...arms].map(pose)
  const planned = gridFor(poses, 500)

  it('keeps to its size, and leaves out the corners where nothing was measured', () => {
    const { grid } = planned
    expect(grid.poses.length).toBeLessThanOrEqual(500)
    expect(planned.coarseDb).toBeLessThan(34)
    expect(grid.setOfNode.length).toBeGreaterThan(grid.poses.length)
    expect(mixerFor(grid)(pose({ xM: 0.05, yM: 0.1, zM: 0.04, yawDeg: 20 })).held).toBe(true)
  })

  it('mixes a few sets whose mean pose is the one asked for, anywhere among the measured poses', () => {
    const { grid } = planned
    const mixer = mixerFor(grid)
    const shares = fc
      .array(
        fc.integer({ min: 0, max: 9 }).map((n) => n ** 4),
        { minLength: 8, maxLength: 8 },
      )
      .filter((all) => all.some(Boolean))
    const property = fc.property(shares, (parts) => {
      const total = parts.reduce((a, b) => a + b)
      const keys = ['xM', 'yM', 'zM', 'yawDeg'] as const
      const asked = pose(
        Object.fromEntries(
          keys.map((key) => [key, parts.reduce((sum, part, n) => sum + (part / total) * poses[n][key], 0)]),
        ),
      )
      const { count, sets, weights, held } = mixer(asked)
      expect([held, count <= MOST_MIXED]).toEqual([false, true])
      for (const key of keys) {
        const mean = weights
          .subarray(0, count)
          .reduce((sum, weight, n) => sum + weight * grid.poses[sets[n]][key], 0)
        expect(mean).toBeCloseTo(asked[key], 6)
      }
    })
    fc.assert(property, { seed: 1, numRuns: 300 })
  })
})

describe("a bank's file", () => {
  it('gives the same bank back, wherever its bytes lie', () => {
    const bytes = writeBank(bank)
    expect(readBank(bytes)).toEqual(bank)
    const unaligned = new Uint8Array(bytes.length + 1).subarray(1)
    unaligned.set(bytes)
    expect(readBank(unaligned)).toEqual(bank)
  })

  it.each([
    ['another file', () => new Uint8Array(500), 'not a filter bank'],
    ['another MAT file', () => writeMat({ fs: 48000 }), 'not a filter bank'],
    ['a newer version', () => writeMat({ bank_version: 2 }), 'found version 2'],
    ['half a file', () => writeBank(bank).subarray(0, 20000), 'cut short'],
    [
      'a tap that is no number',
      () => writeBank({ ...bank, coefficients: bank.coefficients.with(7, NaN) }),
      '"filters"',
    ],
    [
      'a node without a set',
      () => writeBank({ ...bank, grid: { ...bank.grid, setOfNode: bank.grid.setOfNode.with(0, 999) } }),
      '"node_set"',
    ],
  ])('refuses %s', (_, bytes, message) => expect(() => readBank(bytes())).toThrow(message))
})
