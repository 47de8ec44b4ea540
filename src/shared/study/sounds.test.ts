import { expect, test } from 'vitest'
import { randomPaths, through, worstErrorDb } from '#test/convolution'
import { asymmetricPaths, directConvolution, errorDb } from '#test/signals'
import { stereo } from '../playback/routing'
import { planSchema } from '../rig/study'
import { peakOf } from '../signal/audio'
import { gainToDb } from '../signal/decibels'
import { pairFilters, pairPaths, perPath, type PerPath } from '../signal/pair'
import { faded } from '../signal/windows'
import { type Materials, prepareSounds, renderTrial } from './sounds'
import { combinationsOf } from './trials'

const sampleRateHz = 48000
const gains = (values: PerPath<number>) =>
  pairFilters(
    sampleRateHz,
    perPath((name) => Float64Array.of(values[name])),
  )
const tone = (hz: number, amplitude: number, frames: number) => ({
  sampleRateHz,
  channels: [
    faded(
      new Float64Array(frames).map((_, n) => amplitude * Math.sin((2 * Math.PI * hz * n) / sampleRateHz)),
      240,
      240,
    ),
  ],
})
const DIRECTIONS = [
  { azimuthDeg: 90, elevationDeg: 0, left: Float64Array.of(1, 0, 0), right: Float64Array.of(0, 0, 0.25) },
  { azimuthDeg: -90, elevationDeg: 0, left: Float64Array.of(0, 0.1, 0), right: Float64Array.of(0.5, 0, 0) },
  { azimuthDeg: 0, elevationDeg: 0, left: Float64Array.of(1, 0, 0), right: Float64Array.of(1, 0, 0) },
]
const STRAIGHT = gains({ LL: 1, LR: 0, RL: 0, RR: 1 })

async function prepare(systems: Materials['systems'], recordings: Materials['recordings']) {
  const plan = planSchema.parse({
    azimuthsDeg: [90, -90],
    stimuli: recordings.map((_, index) => ({ kind: 'recording', name: `${index}`, soundId: 'a' })),
    systems: systems.map((_, index) => ({ name: `${index}`, systemId: 'a', designId: null, takeId: 'a' })),
    hrirSetId: null,
    settings: { levelDb: -20 },
  })
  const head = { sampleRateHz, distanceM: 1, directions: DIRECTIONS }
  const sounds = await prepareSounds({ plan, sampleRateHz, head, systems, recordings }, () => undefined)
  return {
    sounds,
    trials: await Promise.all(combinationsOf(plan).map((trial) => renderTrial(sounds, trial))),
  }
}

test('a trial is the stimulus through the two ears, and then through the four filters', async () => {
  const [filters, stimulus] = [asymmetricPaths({ length: 64 }), tone(3000, 1, 2000)]
  const { sounds, trials } = await prepare(
    [
      { filters, plant: STRAIGHT },
      { filters: STRAIGHT, plant: STRAIGHT },
    ],
    [stimulus],
  )
  const { LL, LR, RL, RR } = pairPaths(filters)
  const [left, right] = [DIRECTIONS[1].left, DIRECTIONS[1].right].map((ear) =>
    directConvolution(stimulus.channels[0], ear),
  )
  ;[
    [LL, RL],
    [LR, RR],
  ].forEach(([fromLeft, fromRight], speaker) => {
    const [a, b] = [directConvolution(left, fromLeft), directConvolution(right, fromRight)]
    expect(
      errorDb(
        trials[1].channels[speaker],
        a.map((value, n) => sounds.gains[0][0] * (value + b[n])),
      ),
    ).toBeLessThan(-110)
  })
  expect(new Set(trials.map(({ channels }) => channels[0].length)).size).toBe(1)
  expect(gainToDb(Math.max(...trials.flatMap(({ channels }) => channels.map(peakOf))))).toBeCloseTo(-20, 9)
})

test('systems are matched at the ears, not at the loudspeakers, and directions keep their differences', async () => {
  const plant = gains({ LL: 0.2, LR: 0.1, RL: 0.05, RR: 0.15 })
  // Ten times the plant's inverse.
  const filters = gains({ LL: 60, LR: -40, RL: -20, RR: 80 })
  const { sounds, trials } = await prepare(
    [
      { filters: STRAIGHT, plant: STRAIGHT },
      { filters, plant },
    ],
    [tone(1000, 1, 4800)],
  )
  expect(sounds.gains[0][0] / sounds.gains[1][0]).toBeCloseTo(10, 4)
  expect(peakOf(trials[0].channels[0]) / peakOf(trials[1].channels[1])).toBeCloseTo(2, 4)
})

test('stimuli are matched in A-weighted level, whatever their length and pauses', async () => {
  const paused = { sampleRateHz, channels: [new Float64Array(48000)] }
  paused.channels[0].set(tone(1000, 0.1, 24000).channels[0])
  const { sounds } = await prepare(
    [{ filters: STRAIGHT, plant: STRAIGHT }],
    [tone(1000, 1, 48000), paused, tone(100, 1, 48000)],
  )
  const [reference, quiet, low] = sounds.gains[0].map(gainToDb)
  expect(Math.abs(quiet - reference - 20)).toBeLessThan(0.1)
  // IEC 61672-1 weights 100 Hz by −19.1 dB.
  expect(Math.abs(low - reference - 19.1)).toBeLessThan(0.1)
})

test('three loudspeakers get their own filters, or plain stereo on two of them', async () => {
  const [filters, plant, stimulus] = [randomPaths(16, 2, 3), randomPaths(16, 3, 2, 1), tone(3000, 1, 600)]
  const { sounds, trials } = await prepare(
    [
      { filters, plant },
      { filters: stereo(sampleRateHz, 3), plant },
    ],
    [stimulus],
  )
  const ears = [DIRECTIONS[0].left, DIRECTIONS[0].right].map((ear) =>
    directConvolution(stimulus.channels[0], ear),
  )
  const scaled = (channels: Float64Array[], system: number) =>
    channels.map((samples) => samples.map((value) => value * sounds.gains[system][0]))
  expect(worstErrorDb(trials[0].channels, scaled(through(filters, ears), 0))).toBeLessThan(-100)
  expect(worstErrorDb(trials[2].channels, scaled(ears, 1))).toBeLessThan(-100)
  expect(peakOf(trials[2].channels[2])).toBe(0)
})
