import { describe, expect, test } from 'vitest'
import { lacks } from '#test/cli'
import { clipped, coded, compressed, gated, swaying, ticking, trueUsableDb } from '#test/real-life'
import {
  codes,
  expectRefused,
  expectRight,
  expectUsable,
  HEAD,
  PLANT,
  RATE,
  setUp,
  SWEEP,
} from '#test/short-takes'
import { atEars, mapChannels, plantError, recorded, spliced } from '#test/takes'
import { excerpt } from '../signal/audio'
import { butterworth, filtered } from '../signal/butterworth'
import { curveAt } from '../signal/curve'
import { mapPaths } from '../signal/paths'
import { added } from '../signal/statistics'
import { analyse } from './analyse'
import { layoutOf } from './stimulus'

const silenced = (audio, ...spans: number[][]) =>
  mapChannels(audio, (samples) => spans.reduce((rest, [from, to]) => rest.fill(0, from, to), samples.slice()))

describe('the usable separation', () => {
  test('of a clean take of a default file is the highest, although each sweep’s response meets the next one’s bass', () => {
    const truth = mapPaths(PLANT, (path) =>
      filtered(excerpt(path, 0, 2000), butterworth('high-pass', 2, 60, RATE)),
    )
    const { plan, sound } = setUp(2, truth, { sweepSeconds: 2, lengthSeconds: 1, leadInSeconds: 2 })
    const analysis = analyse({ plan, recording: recorded(sound), lengthSeconds: 0.5 })
    expect(analysis).toMatchObject({ usableSeparationDb: 60, findings: [] })
  })

  test.each([1, 3])(
    'of a noisy take with %d averages is what its filters reach, and falls with frequency',
    (averages) => {
      const { sound, of } = setUp(averages)
      const analysis = of(sound, { noiseDb: -36, driftPpm: 80 })
      expect(codes(analysis)).toEqual(['warning low-snr'])
      expect(Math.abs(analysis.usableSeparationDb - trueUsableDb(analysis.plant, PLANT))).toBeLessThan(2.5)
      // A logarithmic sweep loses 3 dB an octave against white noise.
      const [low, high] = [700, 5600].map((hz) => curveAt(analysis.quality.usableSeparation, hz))
      expect(Math.abs(low - high - 9)).toBeLessThan(4)
    },
  )

  test('refuses a take under 15 dB, and still states the figure', () => {
    const { sound, of } = setUp()
    const analysis = of(sound, { noiseDb: -22 })
    expectRefused(analysis, 'low-snr', /would reach about \d+ dB/)
    expect(analysis.usableSeparationDb).toBeLessThan(15)
  })

  test('of a head that sways names the movement', () => {
    const { stimulus, of } = setUp(2)
    expectUsable(of(swaying(stimulus, PLANT, 10, 3), { driftPpm: 50 }), ['warning movement'])
  })

  test('counts a volume that changes between the loudspeakers', () => {
    const { sound, starts, of } = setUp()
    const louder = mapChannels(sound, (samples) => samples.map((value) => 1.15 * value))
    const analysis = of(spliced(sound, louder, starts[1] - 1000, Infinity))
    expect(codes(analysis)).toEqual(['warning changing-gain'])
    expect(Math.abs(analysis.usableSeparationDb - trueUsableDb(analysis.plant, PLANT))).toBeLessThan(3)
  })
})

describe('chirps that suffer more than the sweeps cost nothing:', () => {
  test.each([1, 2])('behind a gate, with %d averages', (averages) => {
    const { stimulus, of } = setUp(averages)
    const analysis = of(atEars(gated(stimulus, 0.08), PLANT), { driftPpm: -150 })
    expectRight(analysis, PLANT, -40)
    expect(analysis.findings).toEqual([])
  })

  test.skipIf(lacks('ffmpeg'))('in an MP3', () => {
    const { stimulus, of } = setUp(2)
    const { plant, usableSeparationDb } = of(atEars(coded(stimulus, 'mp3', 64), PLANT))
    expect(Math.min(usableSeparationDb, trueUsableDb(plant, PLANT))).toBeGreaterThan(28)
  })

  test('where they are missing, if repeats can time each other', () => {
    for (const averages of [1, 2]) {
      const { plan, stimulus, starts, of } = setUp(averages)
      const played = silenced(
        stimulus,
        [0, starts[0]],
        [layoutOf(plan).closingChirps[0].startSample, Infinity],
      )
      const analysis = of(atEars(played, PLANT), { driftPpm: 400 })
      if (averages === 1) expectRefused(analysis, 'dropout', /cannot be timed.*uncertain/)
      else expectRight(analysis)
      if (averages === 2) expect(codes(analysis)).toEqual(['info chirps'])
    }
  })

  test('where the first sweep is swallowed too, which must not swap the loudspeakers', () => {
    const { stimulus, starts, of } = setUp(3)
    expectRight(of(atEars(silenced(stimulus, [0, starts[1]]), PLANT), { driftPpm: -90 }))
  })
})

test('faint ticks cost nothing, and a knock in every repeat is left out of its own octaves alone', () => {
  const { sound, starts, of } = setUp(3)
  const ticks = of(
    ticking(
      sound,
      PLANT,
      -15,
      starts.map((start, sweep) => start + (0.6 + 0.07 * sweep) * SWEEP),
    ),
  )
  expect(trueUsableDb(ticks.plant, PLANT)).toBeGreaterThan(40)

  // Each knock comes 30 ms after the sweep has passed its pitch.
  const knocked = [350, 1400, 5600].reduce((audio, hz, repeat) => {
    const centre = starts[2 * repeat] + (SWEEP * Math.log(hz / 20)) / Math.log(392) + 0.03 * RATE
    const knock = (n) =>
      0.1 * Math.exp(-(((n - centre) / 120) ** 2)) * Math.sin((2 * Math.PI * hz * n) / RATE)
    return mapChannels(audio, (samples) => samples.map((value, n) => value + knock(n)))
  }, sound)
  const analysis = of(knocked)
  expect(analysis.findings[0].message).toMatch(
    /Repeat 2 of 3 [^.]*\.\d+ s, and is left out of the average between 1 kHz and 2 kHz/,
  )
  expectRight(analysis, PLANT, -45)
})

describe('a gain that changes with the level', () => {
  const { sound, of } = setUp(2, PLANT, { leadInSeconds: 0.2 })

  test('is measured by the soft chirps', () => {
    const analysis = of(compressed(sound, 6))
    expect(analysis.findings).toMatchObject([
      { code: 'changing-gain', message: expect.stringMatching(/compressor/) },
    ])
    expect(Math.abs(analysis.usableSeparationDb - trueUsableDb(analysis.plant, PLANT))).toBeLessThan(4)
    expectRefused(of(compressed(sound, 20, 6)), 'changing-gain')
  })

  test('includes clipping that a filter has disguised', () => {
    const thin = (samples) => filtered(samples, butterworth('high-pass', 4, 150, RATE))
    const analysis = of(mapChannels(clipped(sound, 4), thin), { driftPpm: 200 })
    expect(codes(analysis)).toContain('warning changing-gain')
    expect(
      Math.abs(analysis.usableSeparationDb - trueUsableDb(analysis.plant, mapPaths(PLANT, thin))),
    ).toBeLessThan(5)
  })
})

describe('of several attempts in one recording', () => {
  const { plan, sound } = setUp(2)
  const part = mapChannels(sound, (samples) =>
    samples.slice(0, 0.6 * samples.length).map((value) => 4 * value),
  )
  const noisy = recorded(sound, { noiseDb: -40 })
  const joined = (...parts) =>
    mapChannels(sound, (_, ear) => Float64Array.from(parts.flatMap(({ channels }) => [...channels[ear]])))

  test.each([
    ['the whole one outdoes a louder part after it', [sound, part]],
    ['the whole one outdoes a louder part before it', [part, sound]],
    ['the best is used', [noisy, sound, noisy]],
  ])('%s', (_, parts) => {
    const analysis = analyse({ plan, recording: recorded(joined(...parts), { driftPpm: 70 }) })
    expectRight(analysis)
    expect(codes(analysis).filter((code) => code !== 'info attempts')).toEqual([])
  })
})

test('a subwoofer that leads the other drivers by 60 ms stays in the plant', () => {
  const through = (kind, path, delay) => filtered(excerpt(path, -delay, 4000), butterworth(kind, 4, 80, RATE))
  const truth = mapPaths(HEAD, (path) =>
    added([through('high-pass', path, 0.06 * RATE), through('low-pass', path, 0)]),
  )
  const { sound, of } = setUp(1, truth, { sweepSeconds: 1, lengthSeconds: 0.4 })
  const analysis = of(sound)
  expect(analysis.findings).toEqual([])
  expectRight(analysis, truth, -40)
  const bass = (plant) => mapPaths(plant, (path) => filtered(path, butterworth('low-pass', 2, 80, RATE)))
  expect(plantError(bass(analysis.plant), bass(truth), { lowHz: 40, highHz: 4000 }).errorDb).toBeLessThan(-25)
})
