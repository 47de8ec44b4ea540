import { evaluate } from '#test/evaluate'
import { mapPair } from '#test/signals'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { twoEarPlant } from '#test/heads'
import { energyOf } from '../signal/audio'
import { convolvePaths } from '../signal/convolution'
import { curveAt, type CurvePoints } from '../signal/curve'
import { powerToDb } from '../signal/decibels'
import { fft } from '../signal/fft'
import { pairPaths } from '../signal/pair'
import { mapPaths, type Plant } from '../signal/paths'
import { levelsDb, unwrappedPhase } from '../signal/spectrum'
import { peakIndex } from '../signal/statistics'
import { designFilters } from './methods'

const SIZE = 16384
const binOf = (hz: number) => Math.round((hz * SIZE) / 48000)
const levelsOf = (samples: Float64Array) => levelsDb(fft(samples, SIZE))
const around = (reverberation: number) => [0, -0.04, 0.04].map((yM) => twoEarPlant({ yM, reverberation }))
const [freeField, room] = [around(0), around(0.01)]
/** The right loudspeaker is 3 ms further, 10 dB weaker and wired the wrong way round. */
const lopsided = freeField.map((plant) =>
  mapPair(plant, (x, name) => (name[0] === 'L' ? x : x.map((_, n) => -0.3 * (x[n - 144] ?? 0)))),
)

describe.each(['regularised', 'robust'] as const)('%s', (method) => {
  const design = (plants: Plant[], settings = {}, target?: CurvePoints) =>
    designFilters({ method, plants, settings, target })

  test('the boost and latency limits hold in float32, whatever is asked', () => {
    const settings = fc.record({
      maxBoostDb: fc.integer({ min: 0, max: 20 }),
      maxLatencyMs: fc.constantFrom(null, 0, 1, 5),
      taps: fc.constantFrom(16, 100, 273, 1024),
      outside: fc.constantFrom('stereo', 'nothing'),
      lowHz: fc.constantFrom(20, 200, 1000),
      highHz: fc.constantFrom(3000, 24000),
    })
    const property = fc.property(fc.constantFrom(freeField, room, lopsided), settings, (plants, limits) => {
      const { filters, band } = design(plants, limits)
      const stored = mapPaths(filters, (samples) => samples.map(Math.fround))
      for (const plant of method === 'robust' ? plants : [plants[0]]) {
        expect(evaluate(stored, plant, band).boostDb).toBeLessThanOrEqual(limits.maxBoostDb + 1e-9)
      }
      const latency = Math.max(peakIndex(pairPaths(filters).LL), peakIndex(pairPaths(filters).RR))
      expect(latency).toBeLessThanOrEqual(48 * (limits.maxLatencyMs ?? Infinity))
    })
    fc.assert(property, { seed: 1, numRuns: 25 })
  })

  test.each([
    ['3 dB of boost', freeField, { maxBoostDb: 3 }],
    ['6 dB of boost in a room', room, { maxBoostDb: 6, outside: 'nothing' }],
    ['2 ms of latency', freeField, { maxLatencyMs: 2 }],
    ['a lopsided seat and 400 taps', lopsided, { taps: 400 }],
  ])('it still cancels with %s', (_, plants, settings) => {
    const { filters, band } = design(plants, settings)
    const { separationDb, naturalDb } = evaluate(filters, plants[0], band)
    expect(separationDb - naturalDb).toBeGreaterThan(8)
  })

  test('the ears follow the target curve', () => {
    const target: CurvePoints = [
      [300, 84],
      [2000, 80],
      [10000, 74],
    ]
    const { LL, RR } = pairPaths(
      convolvePaths(freeField[0], design([freeField[0]], { maxBoostDb: 20 }, target).filters),
    )
    const errors = [LL, RR].flatMap((ear) =>
      [250, 700, 2000, 5000, 11000].map((hz) => levelsOf(ear)[binOf(hz)] - curveAt(target, hz)),
    )
    expect(Math.max(...errors) - Math.min(...errors)).toBeLessThan(0.3)
  })

  test('outside the band plays nothing, or stereo at the same loudness and time', () => {
    const silent = pairPaths(design(freeField, { outside: 'nothing' }).filters)
    const { filters } = design(freeField)
    const ears = pairPaths(convolvePaths(freeField[0], filters))
    for (const bin of [40, 16000, 22000].map(binOf)) {
      for (const samples of [...Object.values(silent), pairPaths(filters).LR, pairPaths(filters).RL]) {
        expect(levelsOf(samples)[bin]).toBeLessThan(-40)
      }
      for (const name of ['LL', 'RR'] as const)
        expect(Math.abs(levelsOf(pairPaths(filters)[name])[bin])).toBeLessThan(0.5)
    }
    const arrival = (ear: Float64Array, fromHz: number, toHz: number) => {
      const phase = unwrappedPhase(fft(ear, SIZE))
      return ((phase[binOf(fromHz)] - phase[binOf(toHz)]) * 48000) / (2 * Math.PI * (toHz - fromHz))
    }
    for (const ear of [ears.LL, ears.RR]) {
      expect(Math.abs(arrival(ear, 16000, 20000) - arrival(ears.LL, 2000, 6000))).toBeLessThan(2)
      const slope = levelsOf(ear).subarray(binOf(80), binOf(250))
      expect(Math.min(...slope)).toBeGreaterThan(Math.min(slope[0], slope[slope.length - 1]) - 3)
    }
  })

  test.each([
    ['the free field', freeField, -45],
    ['a room', room, -25],
  ])('in %s nothing wraps round or rings ahead', (_, plants, mostDb) => {
    const { filters } = design(plants)
    const share = (part: Float64Array, whole: Float64Array) => powerToDb(energyOf(part) / energyOf(whole))
    const ear = pairPaths(convolvePaths(plants[0], filters)).LL
    expect(share(ear.subarray(0, peakIndex(ear) - 480), ear)).toBeLessThan(mostDb)
    for (const samples of Object.values(pairPaths(filters))) {
      expect(share(samples.subarray(0, 40), samples)).toBeLessThan(-50)
      expect(share(samples.subarray(-40), samples)).toBeLessThan(-50)
    }
  })

  test('the automatic gate follows the filter length', () => {
    expect([960, 2400].map((taps) => design(room, { taps }).gateMs)).toEqual([20, 50])
  })
})
