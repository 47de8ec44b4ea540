import { describe, expect, test } from 'vitest'
import { evaluate } from '#test/evaluate'
import { impulsePlant, loopRadius, smallHead } from '#test/loops'
import { directConvolution } from '#test/signals'
import { observationOf } from '../evaluation/observation'
import { scorer } from '../scoring/scorer'
import { mapPaths, scalePaths } from '../signal/paths'
import { designFeedback } from './design'
import { shortcomingsOf } from './notes'
import { reportSchema } from './report'
import { lowered } from './solve'
import { weightLevelsDb } from './weights'

const settings = { trials: 40 }
const plants = [0, 1, -1].map((shift) => smallHead(shift, { gain: 0.003 }))

describe('a searched design', () => {
  const { controller, filters, report } = designFeedback({ plants, settings })
  const { weights, band } = report
  const [nominal] = report.positions

  test('is stable by its eigenvalues on the plants as given, and meets γ', () => {
    for (const plant of plants) expect(loopRadius(controller, plant)).toBeLessThan(1)
    expect(report.gamma).toBeLessThan(1)
    expect(report.checks.norm).toBeLessThanOrEqual(report.gamma)
    expect(report.checks.norm).toBeGreaterThan(0.99 * report.gamma)
    expect(report.checks.smallGain).toBeLessThan(1)
    expect(report.checks.simulationErrorDb).toBeLessThan(-100)
    expect(reportSchema.parse(JSON.parse(JSON.stringify(report))).positions).toEqual(report.positions)
  })

  test('is fit for use, which it would not be with no sweet spot, an absurd gain or an unstable position', () => {
    expect(shortcomingsOf(report)).toEqual([])
    const useless = { ...nominal, loop: { ...nominal.loop, effectiveDb: 4, gainDb: -67 } }
    expect(shortcomingsOf({ positions: [useless, { ...nominal, loop: null }] }).join(' ')).toMatch(
      /unstable at 1 of 2.*no sweet spot.*4\.0 dB.*67 dB down/,
    )
  })

  test('cancels crosstalk with a real loop gain', () => {
    expect(nominal.loop.separationDb).toBeGreaterThan(30)
    expect(nominal.loop.gainDb).toBeGreaterThan(-12)
    expect(report.leastSquares.taps).toBe(controller.a.length + 1)
  })

  test('has W_m above the uncertainty', () => {
    const { frequenciesHz, uncertaintyMatrix } = report.curves
    const levels = weightLevelsDb(weights.robustness, Float64Array.from(frequenciesHz), 16000)
    expect(Math.min(...levels.map((db, k) => db - uncertaintyMatrix[k]))).toBeGreaterThan(-0.1)
  })

  test('has a feed-forward equivalent that does the same at the nominal position', () => {
    const indices = evaluate(filters, plants[0], band)
    expect(indices.colourationDb).toBeCloseTo(nominal.loop.colourationDb, 2)
    expect(indices.separationDb).toBeGreaterThan(30)
  })

  test('gets flatter with a pre-filter, at the same separation', () => {
    const flattened = designFeedback({ plants, weights, settings: { prefilter: true } }).controller
    expect(flattened.a).toEqual(controller.a)
    const indices = scorer({ controller: flattened }, band)(observationOf('Plant', plants[1]))
    expect(indices.separationDb).toBeCloseTo(report.positions[1].loop.separationDb, 6)
    expect(indices.colourationDb).toBeCloseTo(report.positions[1].prefiltered.colourationDb, 6)
    expect(nominal.prefiltered.colourationDb).toBeLessThan(nominal.loop.colourationDb / 2)
  })

  test('gives no figure to a position where it is unstable', () => {
    const reversed = scalePaths(plants[0], -8)
    const other = designFeedback({ plants: [plants[0], reversed], weights })
    expect(loopRadius(other.controller, reversed)).toBeGreaterThan(1)
    expect(other.report.positions[1]).toMatchObject({ loop: null, prefiltered: null })
    expect(other.report.notes[0].message).toContain('unstable at 1 of 2 positions')
  })

  test('says how far to relax weights that ask too much, and that is enough', () => {
    const greedy = lowered(weights, 'performance', -4)
    expect(() => designFeedback({ plants, weights: greedy })).toThrow(
      /No controller.* W_s \(less tracking\) by (3\.[89]|4\.[01]) dB/,
    )
    expect(
      designFeedback({ plants, weights: lowered(greedy, 'performance', 3.95) }).report.gamma,
    ).toBeLessThan(1)
  })
})

test('a plant with no delay is tracked almost exactly', () => {
  const plant = impulsePlant([
    [0, 1],
    [0, 0.3],
    [0, 0.2],
    [0, 0.8],
  ])
  const { controller, report } = designFeedback({ plants: [plant], settings: { trials: 10 } })
  expect(loopRadius(controller, plant)).toBeLessThan(1)
  expect(report.positions[0].loop.gainDb).toBeCloseTo(0, 1)
  expect(report.notes.map(({ message }) => message).join()).toContain('With one position')
})

test('a delay too long for the model still gives a loop for the plant as given', () => {
  const { controller, report } = designFeedback({
    plants: [smallHead(0, { delay: 700 })],
    settings: { trials: 10 },
  })
  expect(controller.removedDelaySamples).toBe(0)
  expect(report.checks.smallGain).toBeLessThan(1)
  expect(report.positions[0].loop.separationDb).toBeGreaterThan(20)
})

test.each([
  [
    'singular',
    {
      plants: [
        impulsePlant([
          [1, 1],
          [1, 1],
          [3, 0.5],
          [3, 0.5],
        ]),
      ],
    },
  ],
  ['one sample rate', { plants: [plants[0], { ...plants[1], sampleRateHz: 48000 }] }],
  ['above half the sample rate', { plants, settings: { highHz: 9000 } }],
])('refuses with "%s"', (message, request) => {
  expect(() => designFeedback(request)).toThrow(message)
})

test('a zero on the unit circle does not make the controller ring on', () => {
  const notched = plants.map((plant) =>
    mapPaths(plant, (samples) => directConvolution(samples, [1, -1.2, 1])),
  )
  const { controller } = designFeedback({ plants: notched, settings: { trials: 10 } })
  expect(loopRadius(controller, notched[0])).toBeLessThan(1 - 2e-4)
})
