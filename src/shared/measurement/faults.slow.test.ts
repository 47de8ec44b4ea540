import { describe, expect, test } from 'vitest'
import { codes, expectRefused, expectRight, expectUsable, PLANT, RATE, setUp, SWEEP } from '#test/short-takes'
import { stale, trueUsableDb } from '#test/real-life'
import { mapPair, noise } from '#test/signals'
import { atEars, mapChannels, recorded, slipped, spliced, thumped, zeroed } from '#test/takes'
import { excerpt, peakOf } from '../signal/audio'
import { butterworth, filtered } from '../signal/butterworth'
import { PATH_NAMES } from '../signal/pair'
import { mapPaths } from '../signal/paths'
import { seededRandom } from '../signal/random'
import { interpolate } from '../signal/resample'
import { analyse } from './analyse'
import { layoutOf, renderStimulus } from './stimulus'

describe('lost frames', () => {
  test('are caught wherever they fall between the chirps, and never reach the plant', () => {
    const random = seededRandom(3)
    for (const averages of [1, 2, 4]) {
      const { plan, sound, of } = setUp(averages)
      const { openingChirps, closingChirps } = layoutOf(plan)
      const [from, to] = [openingChirps[0].startSample + 0.2 * RATE, closingChirps[1].startSample]
      for (const frames of [-1, 1, -3, 16, -128, 512, -1024]) {
        const at = Math.round(from + random() * (to - from))
        const analysis = of(slipped(sound, at, frames), { driftPpm: 1000 * random() - 500 })
        const severity = averages > 1 && analysis.plant ? 'warning' : 'error'
        expect(codes(analysis), `${frames} frames at ${at} of ${averages} averages`).toEqual([
          `${severity} dropout`,
        ])
        if (analysis.plant) expectRight(analysis)
      }
    }
  })

  test.each([-1, 1])('%d between the only two sweeps is neither drift nor distance', (frames) => {
    const { sound, starts, of } = setUp()
    expectRefused(
      of(slipped(sound, starts[1] - 500, frames)),
      'dropout',
      frames < 0 ? /A frame was lost/ : /repeated/,
    )
  })

  test.each([-1, 16, -300])('%d between two repeats is no drift, and outside them does no harm', (frames) => {
    const { sound, starts, of } = setUp(2)
    expectRefused(of(slipped(sound, starts[2] - 500, frames)), 'dropout')
    const analysis = of(slipped(sound, starts[0] - 500, frames))
    expectRight(analysis)
    expect(codes(analysis)).toEqual(['warning dropout'])
  })

  test('are no wrong rate, even when the take is 8 % shorter for them', () => {
    const { sound, starts, of } = setUp()
    expectRefused(of(slipped(sound, starts[1] - 3900, -3000)), 'dropout')
  })

  test('before the stimulus do no harm', () => {
    const { sound, of } = setUp()
    expectRight(of(slipped(sound, 2000, -512)))
  })

  test('are found as zeros, in a sweep or in a pause', () => {
    const { plan, sound, starts } = setUp(3)
    for (const at of [starts[2] + 3000, starts[1] - 500]) {
      const recording = zeroed(recorded(sound, { noiseDb: -70, leadSeconds: 0 }), at, 16)
      const analysis = analyse({ plan, recording })
      expectRight(analysis, PLANT, -45)
      expect(analysis.findings.at(-1)).toMatchObject({
        code: 'dropout',
        message: expect.stringMatching(/16 frames at/),
      })
    }
  })

  test('are found when they were zeroed on the way to the loudspeaker, and refused if many', () => {
    const { stimulus, starts, of } = setUp()
    const without = (frames) => of(atEars(zeroed(stimulus, starts[1] + 0.8 * SWEEP, frames), PLANT))
    for (const frames of [4, 64]) expectUsable(without(frames), ['warning dropout'])
    expectRefused(without(1024), 'dropout', /would reach about \d+ dB/)
  })

  test.each([
    // At a share of the sweep: in the bass, on both sides of the chirps' lower edge, and where the response hides clicks.
    [0.15, 700],
    [0.4, 170],
    [0.45, 700],
    [0.55, 170],
    [0.93, 43],
    [0.93, 170],
  ])('are named and costed when, %f of the way through a lone sweep, %d are not played', (share, frames) => {
    const { stimulus, starts, of } = setUp()
    const analysis = of(atEars(zeroed(stimulus, starts[0] + share * SWEEP, frames), PLANT))
    if (analysis.plant) expectUsable(analysis, ['warning dropout'])
    else expectRefused(analysis, 'dropout', /would reach about \d+ dB/)
  })

  test('that were not played in the treble cost only their repeat', () => {
    const { stimulus, starts, of } = setUp(2)
    const at = starts[3] + 0.93 * SWEEP
    const analysis = of(atEars(zeroed(stimulus, at, 170), PLANT), { leadSeconds: 0 })
    expectRight(analysis)
    expect(analysis.findings).toMatchObject([
      { code: 'dropout', message: expect.stringMatching(/Repeat 2 of 2 .* a gap near 3.7[12] s/) },
    ])
  })

  test.each([0.2, 0.5, 0.8])(
    'are found when 16 stale ones come %f of the way through a lone sweep',
    (share) => {
      const { sound, starts, of } = setUp()
      expectUsable(of(stale(sound, starts[0] + share * SWEEP, 16)), ['warning dropout'])
    },
  )

  test('are found when a later repeat of as many hides them from the chirps', () => {
    const { sound, starts, of } = setUp()
    expectRefused(of(slipped(slipped(sound, starts[0] + 5000, -32), starts[0] + 6000, 32)), 'dropout')
  })
})

describe('one spoilt repeat', () => {
  const moved = mapPair(PLANT, (path, name) => excerpt(path, name[1] === 'L' ? 1 : -1, path.length))

  test.each([2, 3, 6])('of %d is left out and reported', (averages) => {
    const { stimulus, sound, starts, of } = setUp(averages)
    const spoilt = [
      thumped(sound, starts[2] + 0.4 * SWEEP, 0.3),
      mapChannels(thumped(sound, starts[3] + 0.7 * SWEEP, 3), (each) =>
        each.map((x) => Math.max(-1, Math.min(1, x))),
      ),
      spliced(sound, atEars(stimulus, moved), starts[2] - 500, starts[3] + SWEEP + 1000),
    ]
    for (const analysis of spoilt.map((each) => of(each, { driftPpm: -200 }))) {
      expectRight(analysis)
      expect(codes(analysis)).toEqual(['warning outlier'])
      expect(analysis.findings[0].message).toContain(`Repeat 2 of ${averages}`)
    }
  })

  test('of two is found when a soft thump hides inside its response', () => {
    const { sound, starts, of } = setUp(2)
    // 150 Hz, 60 ms after the sweep has passed that frequency.
    const centre = starts[2] + 0.34 * SWEEP + 0.06 * RATE
    const swell = (n) =>
      0.05 * Math.exp(-(((n - centre) / 200) ** 2)) * Math.sin((2 * Math.PI * 150 * n) / RATE)
    const analysis = of(mapChannels(sound, (each) => each.map((x, n) => x + swell(n))))
    expectRight(analysis)
    expect(codes(analysis)).toEqual(['warning outlier'])
  })

  test('of one is named even if it is soft, and refused only if it spoils the band', () => {
    const { sound, starts, of } = setUp()
    const thump = (share, peak, hz) => of(thumped(sound, starts[0] + share * SWEEP, peak, hz))
    expectUsable(thump(0.7, 0.3, 70), ['warning disturbance'])
    expectUsable(thump(0.35, 0.02, 70), ['warning disturbance'])
    expectRefused(thump(0.6, 0.8, 500), 'disturbance')
  })

  test.each([1, 2, 4])('is not blamed when the head moves for good half-way through %d', (averages) => {
    const { stimulus, sound, starts, of } = setUp(averages)
    expectRefused(of(spliced(sound, atEars(stimulus, moved), starts[averages] - 1000, Infinity)), 'movement')
  })
})

describe.each([
  ['forwards', 1],
  ['sideways', -1],
])('a head that moves %s by a tenth of a sample', (_, sign) => {
  const plant = mapPaths(PLANT, (path) => excerpt(path, -40, path.length + 80))
  const moved = mapPair(plant, (path, name) =>
    interpolate(path, name[0] === 'L' ? 0.1 : 0.1 * sign, 1, path.length),
  )
  const movedBefore = (sweep, averages) => {
    const { stimulus, sound, starts, of } = setUp(averages, plant)
    return of(spliced(sound, atEars(stimulus, moved), starts[sweep] - 1000, Infinity), { driftPpm: 60 })
  }

  test.each([1, 2])('half-way through %d is accepted, and the figure holds at either place', (averages) => {
    const analysis = movedBefore(averages, averages)
    expect(analysis.usableSeparationDb).toBeLessThan(42)
    for (const truth of [plant, moved])
      expect(trueUsableDb(analysis.plant, truth)).toBeGreaterThan(
        Math.min(30, analysis.usableSeparationDb) - 6,
      )
  })

  test('costs only the last repeat of four', () => {
    const analysis = movedBefore(7, 4)
    expectRight(analysis, plant)
    expect(codes(analysis)).toEqual(['warning outlier'])
  })
})

describe('a take is refused for', () => {
  const { plan, stimulus, sound, starts, of } = setUp(2)
  const clean = recorded(sound, { noiseDb: -80 })
  const changed = (change) => analyse({ plan, recording: mapChannels(clean, change) })
  const through = (gains: number[]) =>
    of(
      atEars(
        stimulus,
        mapPair(PLANT, (path, name) => path.map((x) => x * gains[PATH_NAMES.indexOf(name)])),
      ),
    )

  test('clipping, at full scale or below', () => {
    for (const rail of [1, 0.3]) {
      const gain = (1.3 * rail) / peakOf(clean.channels[0])
      expectRefused(
        changed((each) => each.map((x) => Math.max(-rail, Math.min(rail, gain * x)))),
        'clipping',
      )
    }
  })

  test('clipping that was resampled afterwards', () => {
    const rail = 0.6 * peakOf(sound.channels[0])
    const clipped = mapChannels(sound, (each) => each.map((x) => Math.max(-rail, Math.min(rail, x))))
    for (const recorder of [{ driftPpm: 300 }, { sampleRateHz: 22050 }])
      expectRefused(of(clipped, recorder), 'clipping')
  })

  test('zeros, and a value that is no number', () => {
    expectRefused(
      changed((each) => each.map(() => 0)),
      'no-signal',
      /permission/,
    )
    expectRefused(
      changed((each) => each.slice().fill(NaN, 9, 10)),
      'dropout',
    )
  })

  test('a dead loudspeaker or microphone, by name', () => {
    expectRefused(through([0, 0, 1, 1]), 'no-signal', /left loudspeaker/)
    expectRefused(through([1, 1, 0.003, 0.003]), 'no-signal', /right loudspeaker/)
    expectRefused(through([0, 1, 0, 1]), 'no-signal', /left ear/)
    expectRefused(through([1, 0.003, 1, 0.003]), 'no-signal', /right ear/)
  })

  test('one ear on both channels, and both channels on the same loudspeakers', () => {
    const [left] = sound.channels
    expectRefused(of({ ...sound, channels: [left, left.map((x) => 0.7 * x)] }), 'identical-ears')
    const mono = stimulus.channels[0].map((x, n) => x + stimulus.channels[1][n])
    expectRefused(of(atEars({ ...stimulus, channels: [mono, mono] }, PLANT)), 'identical-speakers')
  })

  test('an ear that is wired to the outputs, even under a calibration and beside a faint microphone', () => {
    const { channels } = mapChannels(stimulus, (each) => excerpt(each, 0, sound.channels[0].length))
    const sum = channels[0].map((x, n) => x + channels[1][n])
    const [left, right] = sound.channels
    expectRefused(of({ ...sound, channels: [sum, right] }, { driftPpm: 80 }), 'wired-ear', /The left ear/)
    expectRefused(of({ ...sound, channels: [left, channels[1]] }), 'wired-ear', /The right ear/)
    expect(of({ ...sound, channels }).findings[0]).toMatchObject({ code: 'wired-ear', severity: 'warning' })
    // An interface blocks direct current, and a microphone's curve does not belong to the wire.
    const coupled = filtered(sum, butterworth('high-pass', 1, 10, RATE))
    const recording = recorded({ ...sound, channels: [left.map((x) => 0.01 * x), coupled] })
    const calibration = {
      left: null,
      right: [
        [100, -3],
        [8000, 5],
      ],
    }
    expectRefused(analyse({ plan, recording, calibration }), 'wired-ear', /The right ear/)
  })

  test.each([-82, -83, -84])('sweeps that peak at %d dB in noise of −80 dB, as too quiet', (peakDb) => {
    const gain = 10 ** (peakDb / 20) / peakOf(sound.channels[0])
    const faint = mapChannels(sound, (each) => each.map((x) => gain * x))
    expectRefused(of(faint, { noiseDb: -80, seed: 2 }), 'no-sweep', /too quiet/)
  })

  test('not holding the stimulus, or not all of it', () => {
    expectRefused(
      changed((each, ear) => noise(each.length, ear, 0.05)),
      'no-sweep',
      /does not hold/,
    )
    expectRefused(
      changed((each, ear) => noise(100, ear, 0.05)),
      'no-sweep',
    )
    expectRefused(
      changed((each) => each.slice(0, starts[2])),
      'no-sweep',
      /stops too early/,
    )
    expectRefused(
      changed((each) => each.slice(starts[2])),
      'no-sweep',
      /starts too late/,
    )
  })

  test('being of another stimulus', () => {
    const other = renderStimulus({ ...plan, sweepSeconds: 1.25, averages: 1 })
    expectRefused(of(atEars(other, PLANT)), 'no-sweep')
  })

  test.each([44100 / 48000, 48000 / 44100, 2, 0.5, 1.01, 0.96])(
    'a rate that is wrong by a factor %f',
    (factor) => {
      expectRefused(
        analyse({ plan, recording: { ...clean, sampleRateHz: factor * RATE } }),
        'wrong-rate',
        /made at 16000 Hz/,
      )
    },
  )
})
