import { expect, test } from 'vitest'
import { evaluate } from '#test/evaluate'
import { twoEarPlant } from '#test/heads'
import { manyLoudspeakerPlant, measurementsOf } from '#test/many-loudspeakers'
import { designFilters } from '../design/methods'
import { observationOf } from '../evaluation/observation'
import { warmedPlant } from '../signal/air-temperature'
import { mapPaths } from '../signal/paths'
import { compareSubsets } from './loudspeaker-subsets'
import { designAndAssess } from '../scoring/measurements'
import { suggestDesigns } from './suggest'

const PLACES_M = [0, -0.05, 0.05]
const sampleRateHz = 16000

test('suggestions are scored on positions left out, and can be made again', () => {
  const given = PLACES_M.map((yM) => twoEarPlant({ yM, sampleRateHz }))
  const fractions: number[] = []
  const suggestions = suggestDesigns(measurementsOf(given, PLACES_M), { maxBoostDb: 10 }, ({ fraction }) =>
    fractions.push(fraction),
  )
  expect(fractions.length).toBeGreaterThan(5)
  expect(fractions).toEqual(fractions.toSorted())
  expect(suggestions.flatMap(({ bestFor }) => bestFor).sort()).toEqual([
    'boost',
    'colouration',
    'depth',
    'width',
  ])
  expect(suggestions.find(({ bestFor }) => bestFor.includes('width')).method).toBe('robust')
  for (const { method, changed, nominal, leftOut } of suggestions) {
    const scoreAt = (index: number, plants: typeof given) => {
      const { filters, band } = designFilters({ method, settings: changed, plants })
      return evaluate(filters, given[index], band)
    }
    expect(nominal).toEqual(scoreAt(0, given))
    expect(nominal.boostDb).toBeLessThanOrEqual(10)
    const unseen = [1, 2].map((index) => scoreAt(index, given.toSpliced(index, 1)).effectiveDb)
    expect(leftOut.worstEffectiveDb).toBe(Math.min(...unseen))
    expect(leftOut.width).not.toBeNull()
  }
})

test('with one position a suggestion says that nothing was left out', () => {
  const suggestions = suggestDesigns(measurementsOf([manyLoudspeakerPlant(3, { sampleRateHz })]))
  expect(suggestions.flatMap(({ bestFor }) => bestFor).sort()).toEqual(['boost', 'colouration', 'depth'])
  for (const each of suggestions)
    expect(each).toMatchObject({ leftOut: null, reason: expect.stringMatching(/ceiling/) })
  expect(() => suggestDesigns(measurementsOf([]))).toThrow(/at least one/)
})

test('a loudspeaker that only repeats another does not earn its place', () => {
  const placesM = [0, -0.02, 0.02, -0.04, 0.04]
  const plants = placesM.map((yM) => {
    const plant = manyLoudspeakerPlant(4, { yM, sampleRateHz })
    return mapPaths(plant, (samples, speaker, ear) => (speaker === 2 ? plant.paths[0][ear] : samples))
  })
  const { loudspeakers, subsets } = compareSubsets(measurementsOf(plants, placesM), {
    method: 'robust',
    settings: { taps: 256 },
  })
  expect(loudspeakers.map(({ earnsItsPlace }) => earnsItsPlace)).toEqual([false, true, false, true])
  expect(Math.abs(loudspeakers[2].worthDb)).toBeLessThan(0.3)
  // Without the first loudspeaker, its copy becomes the main left one.
  expect(subsets.map((subset) => subset.loudspeakers)).toContainEqual([2, 1, 3])
  expect(() => compareSubsets(measurementsOf([twoEarPlant()]), { method: 'robust', settings: {} })).toThrow(
    /three or more/,
  )
})

test('a position at another rate is named, even if it is the nominal one or is left out', () => {
  const measurements = measurementsOf(
    [44100, 48000, 48000].map((rate) => twoEarPlant({ sampleRateHz: rate })),
  )
  const design = () => designAndAssess(measurements, { method: 'regularised', settings: {} })
  expect(design).toThrow(/“Position 1” is at 44100 Hz\. Measure that position again at 48000 Hz/)
})

test("a prediction above the take's usable separation comes with that ceiling", () => {
  const { observations, ...rest } = measurementsOf([twoEarPlant({ sampleRateHz })])
  const warnings = (usableSeparationDb: number) =>
    designAndAssess(
      { ...rest, observations: [{ ...observations[0], usableSeparationDb }] },
      { method: 'regularised', settings: {} },
    ).design.notes.filter(({ severity }) => severity === 'warning')
  expect(warnings(120)).toEqual([])
  expect(warnings(18)).toMatchObject([{ message: expect.stringContaining('good for 18 dB') }])
})

test('a design for warmer air is scored in that air, by the draft and by the comparison alike', () => {
  const plant = manyLoudspeakerPlant(3, { sampleRateHz, reverberation: 0.05 })
  const measurements = {
    ...measurementsOf([plant]),
    observations: [observationOf('Cold', plant, { temperatureC: -10 })],
  }
  const choice = { method: 'regularised', settings: { temperatureShiftC: 10 } }
  const { design, indices } = designAndAssess(measurements, choice)
  const truth = evaluate(design.filters, warmedPlant(plant, 10, -10), design.band).effectiveDb
  expect(truth).toBeGreaterThan(
    evaluate(design.filters, warmedPlant(plant, 10, 20), design.band).effectiveDb + 3,
  )
  const whole = compareSubsets(measurements, choice).subsets.find((each) => each.loudspeakers.length === 3)
  expect([indices[0].effectiveDb, whole.nominal.effectiveDb]).toEqual([truth, truth])
})
