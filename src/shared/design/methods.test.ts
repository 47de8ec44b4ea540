import { Matrix, solve } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { evaluate } from '#test/evaluate'
import { twoEarPlant } from '#test/heads'
import { asymmetricPaths, errorDb, mapPair, noise, worstPathErrorDb } from '#test/signals'
import { Refusal } from '../refusal'
import { convolve } from '../signal/convolution'
import { fft } from '../signal/fft'
import { pairPaths, PATH_NAMES } from '../signal/pair'
import { cropPaths, lengthOf, mapPaths, type Plant, scalePaths } from '../signal/paths'
import { levelsDb } from '../signal/spectrum'
import { designFilters, type DesignRequest, METHOD_NAMES, METHODS } from './methods'

const plant = twoEarPlant()
const scored = (request: DesignRequest, on = request.plants[0]) => {
  const design = designFilters(request)
  return { ...design, ...evaluate(design.filters, on, design.band) }
}
const messages = ({ notes }: { notes: readonly { message: string }[] }) =>
  notes.map(({ message }) => message).join('\n')
const withNoiseIn = (...dead: string[]) =>
  mapPair(plant, (x, name) => (dead.includes(name) ? noise(x.length, dead.indexOf(name) + 1, 1e-5) : x))
/** A filter's level in dB at a multiple of 11.72 Hz, at 48 kHz. */
const levelAt = (samples: Float64Array, hz: number) =>
  levelsDb(fft(samples, 4096))[Math.round((hz * 4096) / 48000)]

/** Where the loudspeakers of `twoEarPlant` stand. */
const places = [0.6, -0.8].map((yM) => ({ xM: 1.2, yM, zM: 0 }))

describe.each(METHOD_NAMES)('%s', (method) => {
  test.each([16000, 48000, 192000])('cancels crosstalk with its defaults at %i Hz', (sampleRateHz) => {
    const { separationDb, naturalDb } = scored({ method, places, plants: [twoEarPlant({ sampleRateHz })] })
    expect(separationDb - naturalDb).toBeGreaterThan(10)
  })

  test('gives exactly the taps asked for, whatever the level and the bulk delay', () => {
    const design = (given: Plant) =>
      designFilters({ method, places, plants: [given], settings: { taps: '777', gateMs: 9 } })
    const expected = design(cropPaths(plant, -300, 1100))
    expect(lengthOf(expected.filters)).toBe(777)
    for (const gain of [1000, 0.001]) {
      const { filters } = design(scalePaths(cropPaths(plant, -300, 1100), gain))
      expect(worstPathErrorDb(filters, expected.filters)).toBeLessThan(-100)
    }
    // A longer plant has its loudness measured on a finer grid, which moves the gain by thousandths of a decibel.
    expect(worstPathErrorDb(design(cropPaths(plant, -30000, 30800)).filters, expected.filters)).toBeLessThan(
      -60,
    )
  })

  test('keeps to a boost limit and still cancels', () => {
    const found = scored({ method, places, plants: [plant], settings: { taps: 512, maxBoostDb: 5 } })
    expect(found.boostDb).toBeLessThanOrEqual(5)
    expect(found.separationDb - found.naturalDb).toBeGreaterThan(8)
    expect(lengthOf(found.filters)).toBe(512)
  })

  test('makes the same design again from its stored settings', () => {
    const first = designFilters({ method, places, plants: [plant], settings: { taps: 256 } })
    expect(designFilters({ method, places, plants: [plant], settings: first.settings })).toEqual(first)
  })

  test.each([
    ['no plant', [], /at least one/],
    ['a silent plant', [scalePaths(plant, 0)], /silent/],
    [
      'a dead loudspeaker',
      [mapPair(plant, (x, name) => (name[0] === 'R' ? x.map(() => 0) : x))],
      /RR is silent/,
    ],
    ['noise in place of a loudspeaker', [withNoiseIn('RL', 'RR')], /right loudspeaker is \d+ dB weaker/],
    ['noise in place of an ear', [withNoiseIn('LL', 'RL')], /left ear is \d+ dB weaker/],
    [
      'one ear recorded twice',
      [mapPair(plant, (_, name) => pairPaths(plant)[name[0] === 'L' ? 'LL' : 'RL'])],
      /singular/,
    ],
    ['a value that is not finite', [plant, mapPaths(plant, (x) => x.with(5, NaN))], /Plant 2.*non-finite/],
    ['mixed rates', [plant, { ...plant, sampleRateHz: 44100 }], /48000 Hz and 44100 Hz/],
  ])('refuses %s', (_, plants, message) => {
    expect(() => designFilters({ method, plants })).toThrow(Refusal)
    expect(() => designFilters({ method, plants })).toThrow(message)
  })
})

test('a band that the rate cannot hold is refused', () => {
  const design = (settings: object) => () =>
    designFilters({ method: 'regularised', plants: [plant], settings })
  expect(design({ highHz: 30000 })).toThrow(/half the sample rate/)
  expect(design({ lowHz: 1000, highHz: 1001 })).toThrow(/too narrow/)
})

test('input that a method ignores is reported, and so are filters that do harm', () => {
  const ignored = designFilters({ method: 'exact', plants: [plant, plant], target: [[1000, 0]] })
  expect(messages(ignored)).toMatch(/condition number[^]*no target curve[^]*nominal position only/)
  expect(messages(ignored)).not.toMatch(/less than no filters/)
  const harmful = scored({
    method: 'symmetric',
    plants: [mapPair(plant, (x, name) => x.map((v) => v * (name === 'RL' ? 0.01 : 1)))],
  })
  expect(harmful.separationDb).toBeLessThan(harmful.naturalDb)
  expect(messages(harmful)).toMatch(/less than no filters/)
})

test('a plant that looks wrongly connected is designed for, with a warning that names it', () => {
  const warnings = (...plants: Plant[]) =>
    messages(designFilters({ method: 'robust', plants, settings: { taps: 256 } }))
  const swapped = mapPair(plant, (_, name) => pairPaths(plant)[name[0] + (name[1] === 'L' ? 'R' : 'L')])
  const weak = mapPair(plant, (x, name) => x.map((value) => (name[0] === 'L' ? value / 30 : value)))
  expect(warnings(plant, plant)).not.toMatch(/Check/)
  expect(warnings(plant, swapped)).toMatch(/^Plant 2: .* not swapped/)
  expect(warnings(weak)).toMatch(/^The left loudspeaker is \d+ dB weaker/)
})

test('filters that achieve nothing say so', () => {
  const useless = designFilters({ method: 'symmetric', plants: [plant], settings: { crossFeed: false } })
  expect(messages(useless)).toMatch(/about as much as no filters/)
})

test.each(['exact', 'least-squares', 'smoothed'] as const)(
  'a boost limit that %s meets anyway changes nothing',
  (method) => {
    const [free, limited] = [null, 60].map(
      (maxBoostDb) => designFilters({ method, plants: [plant], settings: { taps: 256, maxBoostDb } }).filters,
    )
    expect(limited).toEqual(free)
  },
)

test('exact is the adjugate over the determinant', () => {
  const gains = { LL: 2, LR: 0.5, RL: 0.25, RR: 1 }
  const flat = mapPair(plant, (_, name) => Float64Array.of(gains[name]))
  const paths = pairPaths(designFilters({ method: 'exact', plants: [flat], settings: { taps: 64 } }).filters)
  const scale = Math.sqrt(gains.LL * gains.RR) / (gains.LL * gains.RR - gains.LR * gains.RL)
  expect(PATH_NAMES.map((name) => paths[name][32] / scale)).toEqual(
    [1, -0.5, -0.25, 2].map((x) => expect.closeTo(x, 9)),
  )
})

test('least squares equals a dense solve', () => {
  const [taps, delaySamples] = [45, 50]
  const given = asymmetricPaths({ length: 80, tail: 0.3 })
  const rows = taps + 80 - 1
  const system = new Matrix(2 * rows, 2 * taps)
  PATH_NAMES.forEach((name, index) => {
    for (let tap = 0; tap < taps; tap++) {
      pairPaths(given)[name].forEach((value, n) =>
        system.set((index & 1) * rows + tap + n, (index >> 1) * taps + tap, value),
      )
    }
  })
  const wanted = new Matrix(2 * rows, 2).set(delaySamples, 0, 1).set(rows + delaySamples, 1, 1)
  const expected = solve(system, wanted).transpose().to1DArray()
  const request = { method: 'least-squares', plants: [given] } as const
  const { filters } = designFilters({ ...request, settings: { taps, delaySamples, regularisationDb: -120 } })
  const found = PATH_NAMES.flatMap((name) => [...pairPaths(filters)[name]])
  const gain = Math.hypot(...expected) / Math.hypot(...found)
  expect(
    errorDb(
      found.map((value) => gain * value),
      expected,
    ),
  ).toBeLessThan(-100)
  expect(() => designFilters({ ...request, settings: { delaySamples: 3 } })).toThrow(/must be from 20/)
})

describe('symmetric', () => {
  // A = 1, B = 0.5 five samples later, and a loudspeaker C that lifts the bass. The right one is further and weaker.
  const loudspeaker = Float64Array.of(1, 0.5)
  const mirrored = mapPair(plant, (_, name) => {
    const [isNear, isLeft] = [name[0] === name[1], name[0] === 'L']
    const head = new Float64Array(64).with(
      (isNear ? 10 : 15) + (isLeft ? 0 : 20),
      (isNear ? 1 : 0.5) * (isLeft ? 1 : 0.7),
    )
    return convolve(head, loudspeaker)
  })
  const reference = mapPair(plant, (_, name) => loudspeaker.map((value) => (name[0] === name[1] ? value : 0)))
  const design = (settings = {}) =>
    scored({ method: 'symmetric', plants: [mirrored], reference, settings: { maxBoostDb: 30, ...settings } })

  test('its three blocks have their closed forms, and together invert a seat that is off-centre', () => {
    const { extraCurves, separationDb, colourationDb } = design()
    const rise = ({ levelsDb }: (typeof extraCurves)[number]) => levelsDb[2048] - levelsDb[0]
    const [crossFeed, equaliser, correction] = extraCurves
    expect(crossFeed.levelsDb[1000]).toBeCloseTo(20 * Math.log10(0.5), 2)
    expect(rise(equaliser)).toBeCloseTo(20 * Math.log10(0.75 / 1.25), 1)
    expect(rise(correction)).toBeCloseTo(20 * Math.log10(1.5 / Math.hypot(1, 0.5)), 1)
    expect(separationDb).toBeGreaterThan(50)
    expect(colourationDb).toBeLessThan(0.05)
  })

  test('each block switches off alone', () => {
    const { separationDb, naturalDb } = design({ crossFeed: false })
    expect(separationDb).toBeCloseTo(naturalDb, 1)
    for (const block of ['equaliser', 'loudspeakerCorrection']) {
      const without = design({ [block]: 'off' })
      expect(without.separationDb).toBeGreaterThan(50)
      expect(without.colourationDb).toBeGreaterThan(0.5)
    }
  })

  test('says when the reference is missing or the sides differ, and refuses a reference at another rate', () => {
    const request = { method: 'symmetric', plants: [asymmetricPaths()] } as const
    expect(messages(designFilters(request))).toMatch(/no reference[^]*not alike/)
    expect(() => designFilters({ ...request, reference: { ...reference, sampleRateHz: 8000 } })).toThrow(
      /one sample rate/,
    )
  })
})

describe('smoothed', () => {
  const design = (settings = {}, given = plant) => scored({ method: 'smoothed', plants: [given], settings })

  test('treats the top in three ways, and only the shelf keeps cross-feed there', () => {
    const [lowPass, shelf, flat] = ['low-pass', 'shelf', 'flat'].map((top) =>
      pairPaths(design({ top }).filters),
    )
    expect(levelAt(lowPass.LL, 18000)).toBeLessThan(-60)
    expect(levelAt(shelf.LL, 18000)).toBeCloseTo(levelAt(shelf.LL, 13000), 1)
    expect(levelAt(shelf.LR, 18000)).toBeCloseTo(levelAt(shelf.LR, 13000), 1)
    expect(Math.abs(levelAt(flat.LL, 18000))).toBeLessThan(0.5)
    expect(levelAt(flat.LR, 18000)).toBeLessThan(-60)
  })

  test('crosses over to stereo at equal loudness', () => {
    const paths = pairPaths(design({ crossover: true }).filters)
    for (const hz of [10500, 20000]) {
      expect(Math.abs(levelAt(paths.RR, hz))).toBeLessThan(0.3)
      expect(levelAt(paths.RL, hz)).toBeLessThan(-60)
    }
    expect(() => design({ crossover: true, crossoverToHz: 500 })).toThrow(/upwards/)
  })

  test('checks the 20 dB range and shows the ideal filters', () => {
    const dull = mapPaths(plant, (x) =>
      convolve(
        x,
        Float64Array.from({ length: 100 }, (_, n) => 0.95 ** n),
      ),
    )
    expect(design().notes[0]).toMatchObject({
      severity: 'info',
      message: expect.stringMatching(/within the 20 dB/),
    })
    expect(design({}, dull).notes[0]).toMatchObject({
      severity: 'warning',
      message: expect.stringMatching(/more than the 20 dB/),
    })
    expect(design().extraCurves.map(({ label }) => label)).toEqual(
      PATH_NAMES.map((name) => `Ideal C_${name}`),
    )
  })

  test.each(Object.entries(METHODS.smoothed.presets))('the %s preset cancels', (_, preset) => {
    const { separationDb, naturalDb } = design(preset)
    expect(separationDb - naturalDb).toBeGreaterThan(8)
  })

  test('reflections do not make it worse than no filters', () => {
    const { separationDb, naturalDb } = design({}, twoEarPlant({ reverberation: 0.02 }))
    expect(separationDb).toBeGreaterThan(naturalDb + 1)
  })
})
