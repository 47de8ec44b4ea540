import { Matrix, solve } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { evaluate } from '#test/evaluate'
import { manyLoudspeakerPlant } from '#test/many-loudspeakers'
import { errorDb, noise, worstPathErrorDb } from '#test/signals'
import { excerpt } from '../signal/audio'
import { butterworth, filtered } from '../signal/butterworth'
import { fft } from '../signal/fft'
import { cropPaths, type FilterSet, mapPaths, type Plant, selectLoudspeakers } from '../signal/paths'
import { interpolate } from '../signal/resample'
import { levelsDb } from '../signal/spectrum'
import { peakIndex } from '../signal/statistics'
import { addOuter, gramOf, solverFor, withRegularisation } from './algebra/gram'
import { chooseFir, firLike } from './fir/ideal-to-fir'
import { designFilters, type DesignRequest } from './methods'
import { regularisedIdeal } from './methods/regularised'
import { preparePlants, withOtherPlants } from './plants/prepared-plants'

const four = manyLoudspeakerPlant(4)
/** The highest level of any input's filter to a loudspeaker between two frequencies, at 48 kHz. */
const driveDb = ({ paths }: FilterSet, speaker: number, fromHz: number, toHz: number) =>
  Math.max(
    ...paths.flatMap((filters) => [
      ...levelsDb(fft(filters[speaker], 4096)).subarray(fromHz / 11.72, toHz / 11.72),
    ]),
  )
const scored = (request: DesignRequest, on = request.plants[0]) => {
  const design = designFilters(request)
  return { ...design, ...evaluate(design.filters, on, design.band) }
}

test('the solver for each bin equals a dense solve', () => {
  const spectrum = (seed: number) => fft(noise(8, seed), 8)
  const [left, right, rightSide] = [0, 10, 20].map((seed) => [1, 2, 3, 4, 5].map((n) => spectrum(seed + n)))
  const levels = left.map((_, speaker) => new Float64Array(5).fill(0.1 * (speaker + 1)))
  const found = solverFor(withRegularisation(addOuter(gramOf(left), right), levels))(rightSide)
  // A complex system is the real one [[Re, −Im], [Im, Re]].
  const real = new Matrix(
    [left, right].flatMap((paths) => [
      [...paths.map(({ re }) => re[1]), ...paths.map(({ im }) => -im[1])],
      [...paths.map(({ im }) => im[1]), ...paths.map(({ re }) => re[1])],
    ]),
  )
  const stacked = (vector: typeof found) => [
    ...vector.map(({ re }) => re[1]),
    ...vector.map(({ im }) => im[1]),
  ]
  const system = real
    .transpose()
    .mmul(real)
    .add(Matrix.diag([...levels, ...levels].map(([level]) => level)))
  expect(
    errorDb(stacked(found), solve(system, Matrix.columnVector(stacked(rightSide))).to1DArray()),
  ).toBeLessThan(-200)
})

describe.each(['regularised', 'robust', 'least-squares'] as const)('%s with more than a pair', (method) => {
  const design = (plant: Plant, settings = {}, request: Partial<DesignRequest> = {}) =>
    scored({ method, plants: [plant], settings: { taps: 1024, ...settings }, ...request })

  test.each([3, 5])('cancels with %i loudspeakers, within the limits', (count) => {
    const found = design(manyLoudspeakerPlant(count), { maxBoostDb: 8, maxLatencyMs: 6 })
    expect(found.filters.paths.map((filters) => filters.length)).toEqual([count, count])
    expect(found.effectiveDb).toBeGreaterThan(22)
    expect(found.boostDb).toBeLessThanOrEqual(8)
    for (const side of [0, 1]) {
      const loudest = found.filters.paths[side].reduce((a, b) => a.map((x, n) => Math.hypot(x, b[n])))
      expect(peakIndex(loudest)).toBeLessThanOrEqual(6 * 48)
    }
  })

  test('plays stereo on the main pair outside the band', () => {
    const { filters, usableBands } = design(four)
    expect(usableBands).toEqual(Array(4).fill({ lowHz: 0, highHz: 24000 }))
    filters.paths.forEach((ofInput, side) =>
      ofInput.forEach((taps, speaker) => {
        const db = levelsDb(fft(taps, 4096))[1500]
        if (speaker === side) expect(Math.abs(db)).toBeLessThan(0.5)
        else expect(db).toBeLessThan(-40)
      }),
    )
  })

  test('finds a loudspeaker with no bass and one with no treble, and does not drive them there', () => {
    const crossovers = [
      [],
      [],
      butterworth('high-pass', 4, 2000, 48000),
      butterworth('low-pass', 4, 3000, 48000),
    ]
    const found = design(mapPaths(four, (samples, speaker) => filtered(samples, crossovers[speaker])))
    const [, , tweeter, woofer] = found.usableBands
    expect([tweeter.highHz, woofer.lowHz]).toEqual([24000, 0])
    expect(Math.abs(Math.log2(tweeter.lowHz / 2000))).toBeLessThan(0.75)
    expect(Math.abs(Math.log2(woofer.highHz / 3000))).toBeLessThan(0.75)
    expect(driveDb(found.filters, 2, 0, 0.9 * tweeter.lowHz)).toBeLessThan(-40)
    expect(driveDb(found.filters, 3, 1.1 * woofer.highHz, 24000)).toBeLessThan(-40)
    expect(found.effectiveDb).toBeGreaterThan(20)
    expect(found.notes.filter(({ severity }) => severity === 'warning')).toEqual([])
  })

  test('keeps to bands that are given, also with the stereo on the main pair', () => {
    const loudspeakers = [{ lowHz: 600, highHz: 24000 }, null, { lowHz: 0, highHz: 5000 }, null].map(
      (band, index) => ({ name: `No. ${index}`, band }),
    )
    const { filters, effectiveDb } = design(four, {}, { loudspeakers })
    expect(driveDb(filters, 0, 0, 500)).toBeLessThan(-35)
    expect(driveDb(filters, 2, 5200, 24000)).toBeLessThan(-40)
    expect(effectiveDb).toBeGreaterThan(20)
  })

  // Sound is 0.171 % faster for each degree, so the responses are read that much faster.
  const room = manyLoudspeakerPlant(4, { reverberation: 0.03 })
  const inAir = (warmerC: number) => mapPaths(room, (x) => interpolate(x, 0, 1 + 0.00171 * warmerC, x.length))

  test('a temperature tolerance holds the separation over its range', () => {
    const [plain, tolerant] = [0, 4].map((temperatureToleranceC) =>
      design(room, { taps: 2048, temperatureToleranceC }),
    )
    for (const air of [inAir(-3), inAir(3)]) {
      const [before, after] = [plain, tolerant].map(
        ({ filters, band }) => evaluate(filters, air, band).effectiveDb,
      )
      expect(after).toBeGreaterThan(before + 4)
    }
  })

  test('a temperature shift designs for the warmer air', () => {
    const { filters, band, effectiveDb } = design(room, { taps: 2048, temperatureShiftC: 15 })
    expect(evaluate(filters, inAir(15), band).effectiveDb).toBeGreaterThan(Math.max(20, effectiveDb + 10))
  })
})

test('four loudspeakers keep more separation than a pair when the head moves', () => {
  const [pair, all] = [2, 4].map((count) => {
    const plants = [0, -0.04, 0.04].map((yM) => manyLoudspeakerPlant(count, { yM }))
    return scored(
      { method: 'robust', plants, settings: { taps: 1024 } },
      manyLoudspeakerPlant(count, { yM: 0.025 }),
    )
  })
  expect(all.effectiveDb).toBeGreaterThan(pair.effectiveDb + 5)
})

test('a loudspeaker that is too far for the latency limit is left out, and spoils nothing', () => {
  const plant = mapPaths(cropPaths(manyLoudspeakerPlant(3), 0, 1200), (samples, speaker) =>
    excerpt(samples, speaker === 2 ? -600 : 0, 1200),
  )
  const [all, pair] = [plant, selectLoudspeakers(plant, [0, 1])].map((each) =>
    scored({ method: 'regularised', plants: [each], settings: { taps: 2048, maxLatencyMs: 4 } }),
  )
  expect(all.notes[0].message).toMatch(/^Loudspeaker 3 does not help to cancel/)
  expect(driveDb(all.filters, 2, 0, 24000)).toBeLessThan(-40)
  expect(all.effectiveDb).toBeGreaterThan(pair.effectiveDb - 1)
})

test('the band narrows to where two loudspeakers are usable', () => {
  const design = (...bands: [number, number][]) =>
    designFilters({
      method: 'regularised',
      plants: [manyLoudspeakerPlant(2)],
      settings: { taps: 256 },
      loudspeakers: bands.map(([lowHz, highHz]) => ({ name: 'A', band: { lowHz, highHz } })),
    })
  const { band, resolved, notes } = design([500, 24000], [0, 6000])
  expect(band).toEqual({ lowHz: 707, highHz: 5000 })
  expect(resolved).toMatchObject({ ...band, taps: 256, gateMs: 10 })
  expect(notes[0].message).toMatch(/narrowed to 707 to 5000 Hz/)
  expect(() => design([5000, 24000], [0, 1000])).toThrow(/usable bands/)
})

test.each(['smoothed', 'symmetric', 'exact'] as const)('%s says that it needs a pair', (method) => {
  expect(() => designFilters({ method, plants: [four] })).toThrow(/only for a pair of loudspeakers; found 4/)
})

test('positions with other loudspeakers are refused by name', () => {
  const request = { plants: [four, manyLoudspeakerPlant(3)], positionNames: ['Centre', 'Left'] }
  expect(() => designFilters({ method: 'robust', ...request })).toThrow(
    /^Left: Expected 4 loudspeakers.*found 3/,
  )
})

test("filters made like others keep their gain and time base, so a plant's delay is taken out of them", () => {
  const prepared = preparePlants(
    { plants: [cropPaths(four, -300, 1100)] },
    { lowHz: null, highHz: null, taps: 1024, gateMs: null },
  )
  const limits = { regularisationDb: -40, maxBoostDb: 12, maxLatencyMs: null, outside: 'nothing' } as const
  const { finished, choices } = chooseFir(prepared, regularisedIdeal(prepared), limits)
  const later = withOtherPlants(prepared, [cropPaths(four, -303, 1100)])
  expect(
    worstPathErrorDb(firLike(later, regularisedIdeal(later), choices), cropPaths(finished.filters, 3, 1024)),
  ).toBeLessThan(-40)
})
