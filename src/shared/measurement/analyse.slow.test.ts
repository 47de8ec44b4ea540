import { describe, expect, test } from 'vitest'
import { codes, expectRight, HEAD, PLANT, RATE, setUp, spikes } from '#test/short-takes'
import { asymmetricPaths, noise, mapPair } from '#test/signals'
import { atEars, linearlyReclocked, mapChannels, plantError, recorded, slipped } from '#test/takes'
import { excerpt, peakOf } from '../signal/audio'
import { butterworth, filtered } from '../signal/butterworth'
import { convolvePaths } from '../signal/convolution'
import { dbToGain } from '../signal/decibels'
import { fft } from '../signal/fft'
import { pairFilters, pairPaths, pairPlant } from '../signal/pair'
import { lengthOf, mapPaths, scalePaths } from '../signal/paths'
import { interpolate } from '../signal/resample'
import { levelsDb } from '../signal/spectrum'
import { peakIndex } from '../signal/statistics'
import { analyse } from './analyse'
import { layoutOf, planStimulus, renderStimulus, renderThrough } from './stimulus'

describe('a clean take', () => {
  test('gives the true plant with default settings, and no finding', () => {
    const truth = asymmetricPaths({ length: 12000, tail: 0.005 })
    const plan = planStimulus({ sampleRateHz: 48000, levelDb: -12 })
    const analysis = analyse({
      plan,
      recording: recorded(atEars(renderStimulus(plan), truth), { noiseDb: -130 }),
    })
    expectRight(analysis, truth, -70)
    expect(plantError(analysis.plant, truth, { lowHz: 20, highHz: 100 }).errorDb).toBeLessThan(-60)
    expect(lengthOf(analysis.plant)).toBe(24000)
    expect(peakIndex(pairPaths(analysis.plant).LL)).toBeLessThan(0.007 * 48000)
    expect(analysis.findings).toEqual([])
  })

  test.each([
    [-500, RATE, 0, 1],
    [500, RATE, 4.321, 1],
    [12, RATE, 0.5, 3],
    [-333, 44100, 1, 2],
    [250, 22050, 0.1, 1],
  ])('at %d ppm and %d Hz, %d s early, with %d averages', (driftPpm, sampleRateHz, leadSeconds, averages) => {
    const { sound, of } = setUp(averages)
    const analysis = of(sound, { driftPpm, sampleRateHz, leadSeconds })
    expectRight(analysis)
    expect(analysis.plant.sampleRateHz).toBe(RATE)
    expect(analysis.driftPpm).toBeCloseTo(driftPpm, 1)
    expect(analysis.findings).toEqual([])
  })

  test('may stop with the stimulus, half a second late', () => {
    const { plan, sound } = setUp()
    const recording = mapChannels(sound, (samples) => excerpt(samples, -RATE / 2, layoutOf(plan).frames))
    expectRight(analyse({ plan, recording }))
  })

  test('may pass full scale as floats, or be 16-bit with an offset', () => {
    const { plan, sound } = setUp()
    const loud = mapChannels(sound, (samples) => samples.map((value) => 20 * value))
    expectRight(analyse({ plan, recording: loud }), scalePaths(PLANT, 20))
    const coarse = mapChannels(sound, (samples) =>
      samples.map((value) => Math.round(32768 * value + 300) / 32768),
    )
    expectRight(analyse({ plan, recording: coarse }))
  })

  test.each([
    ['a driver’s seat', spikes([[20, 0.5]], [[28, 0.2]], [[52, 0.1]], [[47, 0.25]])],
    ['a 10° span', spikes([[20, 0.5]], [[21, 0.47]], [[21, 0.46]], [[20, 0.5]])],
    ['a turned head', spikes([[24, 0.3]], [[22, 0.4]], [[30, 0.1]], [[20, 0.5]])],
    [
      'reflections that outdo both direct sounds',
      spikes(
        [
          [20, 0.2],
          [90, 0.5],
        ],
        [
          [25, 0.05],
          [93, 0.3],
        ],
        [[25, 0.04]],
        [
          [20, 0.2],
          [99, 0.4],
        ],
      ),
    ],
    ['negative peaks', scalePaths(HEAD, -1)],
    [
      'a stronger reflection',
      spikes(
        [[20, 0.5]],
        [[25, 0.2]],
        [
          [47, 0.1],
          [290, -0.3],
        ],
        [
          [42, 0.2],
          [300, 0.6],
        ],
      ),
    ],
    [
      'small loudspeakers',
      mapPaths(HEAD, (path) =>
        filtered(path, [
          ...butterworth('high-pass', 4, 400, RATE),
          ...butterworth('low-pass', 4, 3000, RATE),
        ]),
      ),
    ],
  ])('keeps the true delays of %s', (_, truth) => {
    const { sound, of } = setUp(1, truth)
    const analysis = of(sound, { driftPpm: 300, noiseDb: -100 })
    expectRight(analysis, truth)
    expect(analysis.findings).toEqual([])
  })

  test.each([/../, /LL|RR/])('loses electrical leakage in %s, but not the delays behind it', (names) => {
    const leaky = mapPair(HEAD, (path, name) =>
      excerpt(path, -100, 500).fill(names.test(name) ? 0.03 : 0, 10, 11),
    )
    const { sound, of } = setUp(1, leaky)
    const analysis = of(sound, { noiseDb: -100 })
    expectRight(analysis, HEAD)
    expect(codes(analysis)).toEqual(['warning leakage'])
  })

  test.each([0.2, 0.9])('loses leakage of %f, which outdoes one loudspeaker or both', (leakage) => {
    const seat = spikes([[120, 0.5]], [[128, 0.3]], [[152, 0.1]], [[147, 0.15]])
    const { sound, of } = setUp(
      1,
      mapPaths(seat, (path) => path.slice().fill(leakage, 10, 11)),
    )
    const analysis = of(sound, { noiseDb: -100 })
    expectRight(analysis, seat)
    expect(codes(analysis)).toEqual(['warning leakage'])
  })

  test('keeps every repeat when the clock warms up', () => {
    const { plan, sound } = setUp(4)
    const { frames } = layoutOf(plan)
    const block = 400
    const recording = mapChannels(sound, (samples) => {
      const result = new Float64Array(frames)
      for (let at = 0; at + block <= frames; at += block) {
        result.set(interpolate(samples, at + 0.08 * (at / frames) ** 2, 1, block), at)
      }
      return result
    })
    const analysis = analyse({ plan, recording })
    expectRight(analysis)
    expect(analysis.findings).toEqual([])
  })

  test('recorded at a low rate says where its band ends', () => {
    const { sound, of } = setUp()
    expect(of(sound, { sampleRateHz: 12000 }).findings).toMatchObject([
      { code: 'bandwidth', message: expect.stringContaining('5.4 kHz') },
    ])
  })

  test('is padded, with a warning, beyond the length that the stimulus allows', () => {
    const { plan, sound } = setUp()
    const analysis = analyse({ plan, recording: sound, lengthSeconds: 1 })
    expectRight(analysis)
    expect(lengthOf(analysis.plant)).toBe(RATE)
    expect(codes(analysis)).toEqual(['warning length'])
  })
})

describe('warnings', () => {
  const { stimulus, of } = setUp(1, HEAD)
  const flipped = (audio, which) =>
    mapChannels(audio, (each, side) => (side === which ? each.map((x) => -x) : each))
  const crossed = (audio) => ({ ...audio, channels: audio.channels.toReversed() })

  test('name swaps and polarity', () => {
    expect(codes(of(crossed(atEars(stimulus, HEAD))))).toEqual(['warning swapped'])
    expect(codes(of(atEars(crossed(stimulus), HEAD)))).toEqual(['warning swapped'])
    expect(of(flipped(atEars(stimulus, HEAD), 1)).findings).toMatchObject([
      { severity: 'warning', code: 'polarity', message: expect.stringContaining('microphone') },
    ])
    expect(of(atEars(flipped(stimulus, 0), HEAD)).findings).toMatchObject([
      { severity: 'warning', code: 'polarity', message: expect.stringContaining('loudspeaker') },
    ])
  })

  test('give the noise floor that the plant’s own error shows', () => {
    const analysis = of(atEars(stimulus, HEAD), { noiseDb: -40, driftPpm: 400 })
    expect(codes(analysis)).toEqual(['warning low-snr'])
    const { frequenciesHz, ears } = analysis.quality
    const band = frequenciesHz.indexOf(4030)
    expect(ears.left.signalDb[band]).toBeCloseTo(10 * Math.log10((0.5 ** 2 + 0.18 ** 2) / 2), 0)
    const { errorDb } = plantError(analysis.plant, HEAD, { lowHz: 3600, highHz: 4500 })
    expect(Math.abs(ears.left.noiseDb[band] - 20 * Math.log10(0.18) - errorDb)).toBeLessThan(1.5)
  })

  test.each([
    [-400, 1],
    [150, 2],
  ])('name a player that interpolates linearly, at %d ppm with %d averages', (driftPpm, averages) => {
    const take = setUp(averages, HEAD)
    const analysis = take.of(linearlyReclocked(take.sound, driftPpm))
    expect(codes(analysis)).toEqual(['warning unsteady-treble'])
    expect(analysis.driftPpm).toBeCloseTo(driftPpm, 0)
    expect(Math.abs(plantError(analysis.plant, HEAD).skewSamples)).toBeLessThan(0.05)
    expect(plantError(analysis.plant, HEAD, { lowHz: 100, highHz: 1000 }).errorDb).toBeLessThan(-35)
    const lost = take.of(linearlyReclocked(slipped(take.sound, take.starts[1] - 500, -1), driftPpm))
    expect(codes(lost)).toEqual(['error dropout'])
  })

  test('do not take a loudspeaker that flattens its waves for a clipped recording', () => {
    const limited = mapChannels(stimulus, (each) => each.map((x) => Math.tanh(6 * x) / 6))
    const analysis = of(atEars(limited, HEAD))
    expect(analysis.plant).not.toBeNull()
    expect(codes(analysis)).toContain('warning distortion')
  })

  test('do not turn hum or buzz into a fault', () => {
    for (const wave of [Math.sin, (turn) => Number(Math.sin(turn) > 0.9)]) {
      const humming = mapChannels(atEars(stimulus, HEAD), (each) =>
        each.map((x, n) => x + 0.01 * wave((2 * Math.PI * 50 * n) / RATE)),
      )
      expect(codes(of(humming)).filter((code) => code !== 'warning low-snr')).toEqual([])
    }
  })

  test.each([0.3, 0.4])('do not take loud hum or rumble for a thump in a sweep of %f s', (sweepSeconds) => {
    const plan = planStimulus({
      sampleRateHz: RATE,
      levelDb: -12,
      sweepSeconds,
      averages: 1,
      lengthSeconds: 1,
    })
    const sound = atEars(renderStimulus(plan), PLANT)
    const rumble = filtered(noise(sound.channels[0].length, 4, 0.15), butterworth('low-pass', 2, 80, RATE))
    for (const din of [(n) => 0.02 * Math.sin((2 * Math.PI * 100 * n) / RATE), (n) => rumble[n]]) {
      const recording = mapChannels(sound, (each) => each.map((x, n) => x + din(n)))
      const analysis = analyse({ plan, recording, lengthSeconds: 0.5 })
      expect(codes(analysis).filter((code) => code.startsWith('error'))).toEqual([])
    }
  })

  test('give each harmonic’s level', () => {
    // On a sine of amplitude A, a·x² gives a second harmonic of a·A/2 and b·x³ a third of b·A²/4.
    const amplitude = dbToGain(-12)
    const bent = (x) => x + (0.1 / amplitude) * x ** 2 + (0.04 / amplitude ** 2) * x ** 3
    const analysis = of(
      atEars(
        mapChannels(stimulus, (each, side) => (side ? each.map(bent) : each)),
        HEAD,
      ),
    )
    expect(analysis.findings).toMatchObject([
      {
        severity: 'warning',
        code: 'distortion',
        message: expect.stringMatching(/right loudspeaker.*order 2.*order 3/),
      },
    ])
    const band = analysis.quality.frequenciesHz.indexOf(200)
    const [second, third, fourth] = analysis.quality.distortion.right.map((each) => each.levelsDb[band])
    expect(second).toBeCloseTo(20 * Math.log10(0.05 / 1.03), 0)
    expect(third).toBeCloseTo(20 * Math.log10(0.01 / 1.03), 0)
    expect(fourth ?? -100).toBeLessThan(-60)
  })
})

describe('other takes', () => {
  const { plan, stimulus, sound } = setUp()

  test('a loopback keeps the time of flight', () => {
    const wire = stimulus.channels[0].map((x, n) => x + stimulus.channels[1][n])
    const far = mapChannels(sound, (each) => excerpt(each, -150, wire.length))
    const [left, right, loopback] = recorded(
      { ...far, channels: [...far.channels, wire] },
      { driftPpm: 170 },
    ).channels
    const recording = { sampleRateHz: RATE, channels: [left, right] }
    const analysis = analyse({ plan, recording, loopback })
    expectRight(analysis)
    expect(plantError(analysis.plant, PLANT).delaySamples).toBeCloseTo(150 + 0.005 * RATE, 1)
    expect(codes(analyse({ plan, recording, loopback: noise(left.length, 1, 1e-4) }))).toEqual([
      'warning loopback',
    ])
  })

  test('a calibration takes its own ear’s microphone out, phase and all', () => {
    const microphone = (samples) => samples.map((x, n) => 1.2 * x + 0.4 * (samples[n - 1] ?? 0))
    const response = levelsDb(fft([1.2, 0.4], 1024))
    const right = Array.from(response, (db, k) => [(k * RATE) / 1024, db])
    const recording = mapChannels(sound, (each, ear) => (ear ? microphone(each) : each))
    expectRight(analyse({ plan, recording, calibration: { left: null, right } }))
  })

  test('a reference gives each loudspeaker twice', () => {
    const recording = recorded({ ...sound, channels: [sound.channels[0]] }, { driftPpm: -80 })
    const { LL, RL } = pairPaths(PLANT)
    const analysis = analyse({ plan, recording, kind: 'reference' })
    expectRight(analysis, pairPlant(RATE, { LL, LR: LL, RL, RR: RL }))
    expect(analysis.findings).toEqual([])
    expect(() => analyse({ plan, recording })).toThrow(/two channels.*found 1/)
  })

  test('a verification keeps the ringing ahead of the peak, and its silent far paths are no fault', () => {
    // The adjugate cancels exactly. A band-pass run both ways gives it a filter's pre-ringing.
    const sections = [...butterworth('high-pass', 4, 200, RATE), ...butterworth('low-pass', 8, 4000, RATE)]
    const bothWays = (path, sign) =>
      filtered(filtered(excerpt(path, -512, 1400), sections).reverse(), sections)
        .reverse()
        .map((x) => 8 * sign * x)
    const { LL, LR, RL, RR } = pairPaths(HEAD)
    const paths = { LL: bothWays(RR, 1), LR: bothWays(LR, -1), RL: bothWays(RL, -1), RR: bothWays(LL, 1) }
    const filters = pairFilters(RATE, paths)
    const { audio, gainDb } = renderThrough(plan, filters)
    expect(gainDb).toBeLessThan(-6)
    expect(Math.max(...audio.channels.map(peakOf))).toBeLessThanOrEqual(dbToGain(plan.levelDb))

    const analysis = analyse({
      plan,
      recording: recorded(atEars(audio, HEAD), { driftPpm: 90 }),
      kind: 'verification',
    })
    expect(analysis.findings).toEqual([])
    const near = ({ sampleRateHz, paths: [[LL], [, RR]] }) =>
      pairPlant(sampleRateHz, { LL, LR: LL, RL: RR, RR })
    const expected = scalePaths(convolvePaths(HEAD, filters), dbToGain(gainDb))
    expectRight({ ...analysis, plant: near(analysis.plant) }, near(expected))
    expect(peakOf(pairPaths(analysis.plant).LR)).toBeLessThan(1e-3 * peakOf(pairPaths(analysis.plant).LL))
  })

  test('a verification keeps ringing that is far too faint to be an arrival, and ignores a loopback', () => {
    const plant = spikes(
      [
        [20, 2e-4],
        [390, 0.5],
      ],
      [[395, 1e-3]],
      [[395, 1e-3]],
      [[390, 0.5]],
    )
    const recording = atEars(stimulus, plant)
    const loopback = recording.channels[0]
    const analysis = analyse({ plan, recording, loopback, kind: 'verification', lengthSeconds: 0.02 })
    const { LL } = pairPaths(analysis.plant)
    expect(LL[peakIndex(LL) - 370] / peakOf(LL)).toBeCloseTo(4e-4, 4)
    expect(analysis.findings).toEqual([])
  })
})
