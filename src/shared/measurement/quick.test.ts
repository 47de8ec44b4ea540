import { expect, test } from 'vitest'
import { pose, posedPlant } from '#test/posed-plants'
import { trueUsableDb } from '#test/real-life'
import { codes, expectRight, RATE, setUp } from '#test/short-takes'
import { atEars, mapChannels } from '#test/takes'
import { energyOf } from '../signal/audio'
import { convolve } from '../signal/convolution'
import { mapPaths, scalePaths } from '../signal/paths'
import { seededRandom, whiteNoise } from '../signal/random'
import { probeDecaySeconds, probeTurn, renderProbe } from './level'
import { planFromAudio } from './plan-from-audio'
import { quickSweeps } from './quick'
import { layoutOf, planStimulus } from './stimulus'

const plantAt = (given, loudspeakers = 2) =>
  scalePaths(posedPlant(pose(given), { loudspeakers, walls: true }), 0.5)

test('whatever the level check found, a pair takes at most 3 s and four loudspeakers 5 s', () => {
  for (const [loudspeakers, mostSeconds] of [
    [2, 3],
    [4, 5],
  ])
    for (const hearings of [
      [],
      [{ aboveNoiseDb: 8, decaySeconds: 3 }],
      [{ aboveNoiseDb: 8, decaySeconds: 0 }],
    ])
      for (const sampleRateHz of [22050, 44100, 96000]) {
        const plan = planStimulus({
          ...quickSweeps(loudspeakers, hearings),
          sampleRateHz,
          levelDb: 0,
          loudspeakers,
        })
        expect(layoutOf(plan).frames / sampleRateHz).toBeLessThanOrEqual(mostSeconds)
      }
})

test('noise lengthens the sweep and reverberation the response, and an unheard subwoofer does neither', () => {
  const car = { aboveNoiseDb: 60, decaySeconds: 0.08 }
  const quiet = quickSweeps(4, [car, { aboveNoiseDb: 1, decaySeconds: 0.6 }])
  expect(quiet).toMatchObject({ sweepSeconds: 0.3, lengthSeconds: 0.15 })
  expect(quickSweeps(4, [car, { ...car, aboveNoiseDb: 30 }]).sweepSeconds).toBe(0.45)
  expect(quickSweeps(4, [car, { ...car, decaySeconds: 0.26 }]).lengthSeconds).toBe(0.26)
})

test.each([0.1, 0.3])('the level check finds a decay of 40 dB in %d s', (seconds) => {
  const room = whiteNoise(RATE / 2, 0.01, seededRandom(1)).map(
    (value, n) => value * 10 ** ((-2 * n) / RATE / seconds),
  )
  const probe = renderProbe({ sampleRateHz: RATE, levelDb: -20, loudspeakers: 1 })
  const heard = mapChannels(probe, (samples) => convolve(samples, room))
  expect(Math.abs(probeDecaySeconds(probeTurn(heard, 0)) - seconds)).toBeLessThan(0.045)
})

test('a quick take is read back from its file, and is right under drift', async () => {
  const truth = plantAt({}, 3)
  const { plan, stimulus, sound, of } = setUp(1, truth, quickSweeps(3))
  const blocks = () => [stimulus.channels.map((samples) => Float32Array.from(samples))]
  const read = await planFromAudio({ sampleRateHz: RATE, channelCount: 3, blocks })
  expect(read).toEqual({ ...plan, levelDb: expect.closeTo(plan.levelDb, 2) })
  const analysis = of(sound, { driftPpm: 100, noiseDb: -100 })
  expectRight(analysis, truth, -35)
  expect(codes(analysis)).toEqual([])
})

function reverberant(seed: number, t60Seconds: number, tailGain = 1) {
  const [random, dry] = [seededRandom(seed), plantAt({}, 3)]
  return mapPaths(dry, (path) => {
    const tail = whiteNoise(t60Seconds * RATE, 1, random).map((value, n) =>
      n < 200 ? 0 : value * 10 ** ((-3 * n) / RATE / t60Seconds),
    )
    const gain = tailGain * Math.sqrt(energyOf(dry.paths[0][0]) / energyOf(tail))
    return tail.map((value, n) => (gain * value + (path[n] ?? 0)) / 2)
  })
}

test.each([1, 2, 3, 4])('a clean quick take in reverberant room %d has no dropout', (seed) => {
  const settings = quickSweeps(3, [{ aboveNoiseDb: 60, decaySeconds: 0.3 }])
  const { sound, of } = setUp(1, reverberant(seed, 0.4), settings)
  expect(codes(of(sound, { driftPpm: 100, noiseDb: -100 }))).not.toContain('warning dropout')
})

test.each([
  { sweepSeconds: 0.15, lengthSeconds: 0.2 },
  { sweepSeconds: 0.3, lengthSeconds: 0.15 },
])('the chirps do not pass for further attempts at the sweeps of %o', (settings) => {
  const { sound, of } = setUp(1, reverberant(5, 0.3, 0.5), { ...quickSweeps(3), ...settings })
  const analysis = of(sound, { driftPpm: 100, noiseDb: -100 })
  expect(analysis.plant).not.toBeNull()
  expect(codes(analysis)).not.toContain('info attempts')
})

test.each([{ yM: 0.004 }, { xM: 0.004 }, { yawDeg: 3 }])(
  'a move by %o between two quick sweeps is named, and not overrated',
  (move) => {
    const [before, after] = [plantAt({}), plantAt(move)]
    const { stimulus, sound, starts, of } = setUp(1, before, quickSweeps(2))
    const moved = atEars(stimulus, after).channels
    const analysis = of(
      mapChannels(sound, (samples, ear) =>
        samples.map((value, n) => (n < starts[1] ? value : moved[ear][n])),
      ),
    )
    expect(codes(analysis)).toContain('warning movement')
    const trueDb = Math.max(...[before, after].map((truth) => trueUsableDb(analysis.plant, truth)))
    expect(analysis.usableSeparationDb).toBeLessThan(trueDb + 3)
  },
)
