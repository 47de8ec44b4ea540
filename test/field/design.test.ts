import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { designFilters, type MethodName } from '#shared/design/methods'
import type { Indices } from '#shared/evaluation/indices'
import type { SettingValues } from '#shared/settings'
import { mapPaths } from '#shared/signal/paths'
import { interpolate } from '#shared/signal/resample'
import { DATA, readPaths, run, scratchFolder, writePaths } from '#test/cli'
import { DESIGN_MM, iosrFile, kemarFile, LATERAL_MM, mean, passingCm } from '#test/lateral'

const ROOM = join(DATA, 'room-bbc', 'plant.wav')
const lateral = (places: number[]) => places.map((mm) => kemarFile(DATA, mm))
const FOUR_IN_ROOM = join(DATA, 'room-bbc', 'plant-four.wav')
const four = (places: number[]) => places.map((mm) => kemarFile(DATA, mm, 'kemar-four'))
const CENTRE = LATERAL_MM.indexOf(0)

/** By the scorer that comes with the data, which shares no code with ours. */
async function score(filters: string, plants: string[], band: number[]): Promise<Indices[]> {
  const { code, stdout, stderr } = await run(join(DATA, '..', 'tools', 'score'), [
    filters,
    ...plants,
    '--band',
    ...band,
  ])
  expect(code, stderr).toBe(0)
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
}

function scoreDesign(method: MethodName, settings: SettingValues, from: string[], on = from) {
  const { filters, band } = designFilters({
    method,
    settings,
    plants: from.map((file) => readPaths(file, 'plant')),
  })
  return score(writePaths(join(scratchFolder(), 'filters.wav'), filters), on, [band.lowHz, band.highHz])
}

/** The room as it is 1.5 °C colder and warmer, when sound is 0.171 % slower or faster for each degree. */
const inOtherAir = (file: string) =>
  [-1.5, 1.5].map((warmerC) =>
    writePaths(
      join(scratchFolder(), 'plant.wav'),
      mapPaths(readPaths(file, 'plant'), (samples) =>
        interpolate(samples, 0, 1 + 0.00171 * warmerC, samples.length),
      ),
    ),
  )

describe.skipIf(!DATA)('designs on the public measurements', () => {
  test('robust is deep, wide, flat and within its boost at all 61 places, and beats smoothed within ±6 cm', async () => {
    const scores = await scoreDesign('robust', {}, lateral(DESIGN_MM), lateral(LATERAL_MM))
    expect(scores[CENTRE].effectiveDb).toBeGreaterThanOrEqual(18)
    expect(scores[CENTRE].weakestBandDb).toBeGreaterThanOrEqual(12)
    expect(passingCm(scores, 'effectiveDb', 10)).toBeGreaterThanOrEqual(5.5)
    expect(mean(scores.map((each) => each.colourationDb))).toBeLessThanOrEqual(1.6)
    expect(Math.max(...scores.map((each) => each.boostDb))).toBeLessThanOrEqual(12)
    const near = LATERAL_MM.filter((mm) => Math.abs(mm) <= 60)
    const smoothed = await scoreDesign('smoothed', {}, lateral([0]), lateral(near))
    near.forEach((mm, index) =>
      expect(scores[LATERAL_MM.indexOf(mm)].effectiveDb).toBeGreaterThanOrEqual(smoothed[index].effectiveDb),
    )
  })

  test('at full width robust keeps 10 dB over 8.5 cm', async () => {
    const scores = await scoreDesign('robust', { width: 1 }, lateral(DESIGN_MM), lateral(LATERAL_MM))
    expect(passingCm(scores, 'effectiveDb', 10)).toBeGreaterThanOrEqual(8.5)
  })

  test('with four loudspeakers robust is both deep and wide', async () => {
    const scores = await scoreDesign('robust', {}, four(DESIGN_MM), four(LATERAL_MM))
    expect(scores[CENTRE].effectiveDb).toBeGreaterThanOrEqual(25)
    expect(scores[CENTRE].colourationDb).toBeLessThanOrEqual(2)
    expect(scores[CENTRE].boostDb).toBeLessThanOrEqual(12)
    expect(passingCm(scores, 'effectiveDb', 15)).toBeGreaterThanOrEqual(17)
  })

  test('four loudspeakers invert a real room', async () => {
    const [found] = await scoreDesign('regularised', { taps: 8192 }, [FOUR_IN_ROOM])
    expect(found.effectiveDb).toBeGreaterThanOrEqual(26)
    expect(found.colourationDb).toBeLessThanOrEqual(2)
    expect(found.boostDb).toBeLessThanOrEqual(12)
  })

  test.each([
    ['a pair', 11, ROOM],
    ['four loudspeakers', 20, FOUR_IN_ROOM],
  ])('with a tolerance of 2 °C, %s in a real room keep %i dB at ±1.5 °C', async (_, leastDb, file) => {
    const settings = { taps: 8192, temperatureToleranceC: 2 }
    for (const { effectiveDb } of await scoreDesign('regularised', settings, [file], inOtherAir(file))) {
      expect(effectiveDb).toBeGreaterThanOrEqual(leastDb)
    }
  })

  test('at the centre robust keeps head shadowing where the outer places pull the other way', async () => {
    const { filters } = designFilters({
      method: 'robust',
      plants: lateral(DESIGN_MM).map((file) => readPaths(file, 'plant')),
    })
    const file = writePaths(join(scratchFolder(), 'filters.wav'), filters)
    const [{ separationDb, naturalDb }] = await score(file, lateral([0]), [1800, 3000])
    expect(separationDb).toBeGreaterThan(naturalDb - 0.1)
  })

  test("over the full band robust beats both of Samejima's methods", async () => {
    const settings = { lowHz: 100, highHz: 20000, maxBoostDb: 18 }
    const scores = await scoreDesign('robust', settings, lateral(DESIGN_MM), lateral(LATERAL_MM))
    expect(scores[CENTRE].separationDb).toBeGreaterThanOrEqual(24.2)
    expect(passingCm(scores, 'separationDb', 10)).toBeGreaterThan(10)
    expect(Math.max(...scores.map((each) => each.boostDb))).toBeLessThanOrEqual(18)
  })

  test("least squares reproduces Samejima's figure", async () => {
    const settings = { taps: 273, delaySamples: 38, lowHz: 100, highHz: 20000 }
    const [{ separationDb }] = await scoreDesign('least-squares', settings, lateral([0]))
    expect(Math.abs(separationDb - 24.2)).toBeLessThan(2)
  })

  test("smoothed scores as the thesis' filters do", async () => {
    const [ours] = await scoreDesign('smoothed', {}, lateral([0]))
    const [theirs] = await score(
      join(DATA, 'kemar-lateral', 'thesis-filters.wav'),
      lateral([0]),
      [200, 12000],
    )
    for (const key of ['separationDb', 'colourationDb', 'boostDb'] as const) {
      expect(Math.abs(ours[key] - theirs[key])).toBeLessThan(1)
    }
  })

  test('regularised inverts a real room', async () => {
    const [{ separationDb, colourationDb, boostDb }] = await scoreDesign('regularised', { taps: 8192 }, [
      ROOM,
    ])
    expect(separationDb).toBeGreaterThanOrEqual(23)
    expect(colourationDb).toBeLessThanOrEqual(2)
    expect(boostDb).toBeLessThanOrEqual(12)
  })

  test.each([
    [3, 'stereo'],
    [3, 'nothing'],
    [6, 'stereo'],
    [6, 'nothing'],
  ])('a limit of %i dB holds in a real room with %s outside the band', async (maxBoostDb, outside) => {
    const [{ boostDb, separationDb, naturalDb }] = await scoreDesign('regularised', { maxBoostDb, outside }, [
      ROOM,
    ])
    expect(boostDb).toBeLessThanOrEqual(maxBoostDb)
    expect(separationDb).toBeGreaterThan(naturalDb)
  })

  test('in an office robust beats smoothed at head turns that it has not seen', async () => {
    const [from, on] = [
      [0, -10, 10],
      [-5, 5],
    ].map((turns) => turns.map((deg) => iosrFile(DATA, deg)))
    const worst = async (method: MethodName) =>
      Math.min(...(await scoreDesign(method, {}, from, on)).map((each) => each.separationDb))
    expect(await worst('robust')).toBeGreaterThan((await worst('smoothed')) + 1)
  })
})
