import { expect, test } from 'vitest'
import { expectRefused, expectRight, RATE, setUp } from '#test/short-takes'
import { asymmetricPaths } from '#test/signals'
import { atEars, mapChannels, recorded } from '#test/takes'
import { excerpt } from '../signal/audio'
import { butterworth, filtered } from '../signal/butterworth'
import { convolvePaths } from '../signal/convolution'
import { dbToGain } from '../signal/decibels'
import { type FilterSet, mapPaths, pathMatrix, type Plant, scalePaths } from '../signal/paths'
import { analyse } from './analyse'
import { renderThrough } from './stimulus'

/** Every path is different, and each further pair stands farther away. */
function plantOf(loudspeakers: number): Plant {
  const paths = pathMatrix(loudspeakers, 2, (speaker, ear) => {
    const pair = asymmetricPaths({ sampleRateHz: RATE, seed: 1 + (speaker >> 1), tail: 0.03 })
    return excerpt(pair.paths[speaker % 2][ear], -9 * (speaker >> 1), 600)
  })
  return { kind: 'plant', sampleRateHz: RATE, paths }
}

test.each([
  [3, 2, 0.5],
  [16, 1, 0],
])('%d loudspeakers keep one time origin under drift', (loudspeakers, averages, leadInSeconds) => {
  const truth = plantOf(loudspeakers)
  const { sound, of } = setUp(averages, truth, { leadInSeconds })
  const analysis = of(sound, { driftPpm: -300 })
  expectRight(analysis, truth)
  expect(analysis.findings).toEqual([])
})

test.each([1, 2])(
  'a subwoofer and a tweeter are as good as any other loudspeaker, with %d averages',
  (averages) => {
    const bands = [[], [], butterworth('low-pass', 4, 120, RATE), butterworth('high-pass', 4, 4000, RATE)]
    const truth = mapPaths(plantOf(4), (path, speaker) => filtered(excerpt(path, 0, 1400), bands[speaker]))
    const { sound, of } = setUp(averages, truth)
    const analysis = of(sound, { driftPpm: 200, noiseDb: -100 })
    expectRight(analysis, truth, -40)
    expect(analysis.findings).toEqual([])
    expect(analysis.usableSeparationDb).toBeGreaterThan(45)
  },
)

test('findings name the loudspeaker', () => {
  const truth = plantOf(4)
  const { plan, stimulus } = setUp(1, truth)
  const names = ['Front left', 'Front right', 'Back left', 'Back right']
  const playing = (third: (samples: Float64Array) => Float64Array, given = names) => {
    const played = mapChannels(stimulus, (samples, speaker) => (speaker === 2 ? third(samples) : samples))
    return analyse({ plan, recording: recorded(atEars(played, truth)), names: given })
  }
  const silence = (samples) => samples.map(() => 0)
  expectRefused(playing(silence), 'no-signal', /^The loudspeaker “Back left” is silent/)
  expectRefused(playing(silence, []), 'no-signal', /^Loudspeaker 3 is silent/)
  expect(playing((samples) => samples.map((x) => x + 0.4 * x * x)).findings).toMatchObject([
    { code: 'distortion', message: expect.stringContaining('“Back left” distorts') },
  ])
})

test('a verification plays two inputs through filters to three loudspeakers', () => {
  const truth = plantOf(3)
  const paths = pathMatrix(2, 3, (input, speaker) =>
    new Float64Array(16).fill(input === speaker ? 1.5 : 0.3, 3 * input + speaker, 3 * input + speaker + 1),
  )
  const filters: FilterSet = { kind: 'filters', sampleRateHz: RATE, paths }
  const { plan } = setUp()
  const { audio, gainDb } = renderThrough(plan, filters)
  expect(audio.channels).toHaveLength(3)
  const analysis = analyse({ plan, recording: recorded(atEars(audio, truth)), kind: 'verification' })
  expectRight(analysis, scalePaths(convolvePaths(truth, filters), dbToGain(gainDb)))
})
