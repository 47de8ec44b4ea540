import { expect, test } from 'vitest'
import { evaluate } from '#test/evaluate'
import { twoEarPlant } from '#test/heads'
import { worstPathErrorDb } from '#test/signals'
import { defaultBand } from '../../evaluation/indices'
import { cropPaths } from '../../signal/paths'
import { defaultMethod, designFilters, type DesignRequest } from '../methods'

const places = [0, -0.03, 0.03, -0.06, 0.06]
const plants = places.map((yM) => twoEarPlant({ yM }))
const filtersOf = (request: Partial<DesignRequest> = {}) =>
  designFilters({ method: 'robust', plants, ...request }).filters
const separationAt = (filters: ReturnType<typeof filtersOf>, yM: number) =>
  evaluate(filters, twoEarPlant({ yM }), defaultBand(48000)).effectiveDb

test('robust is the default for several positions, and beats regularised at places that it has not seen', () => {
  expect([1, 2].map(defaultMethod)).toEqual(['regularised', 'robust'])
  const [robust, regularised] = [filtersOf(), filtersOf({ method: 'regularised' })]
  expect(separationAt(robust, 0)).toBeGreaterThan(18)
  for (const yM of [-0.07, -0.05, 0.05, 0.07]) {
    expect(separationAt(robust, yM)).toBeGreaterThan(separationAt(regularised, yM) + 0.5)
  }
})

test('the slider trades depth for width', () => {
  const designs = [0, 0.25, 0.5, 1].map((width) => filtersOf({ settings: { width } }))
  const [centre, edge] = [0, 0.06].map((yM) => designs.map((filters) => separationAt(filters, yM)))
  expect(centre).toEqual(centre.toSorted((a, b) => b - a))
  expect(edge).toEqual(edge.toSorted((a, b) => a - b))
})

test('by default no frequency has less separation at the centre than the head gives', () => {
  const filters = filtersOf()
  for (let lowHz = 800; lowHz < 9000; lowHz *= 1.25) {
    const { separationDb, naturalDb } = evaluate(filters, plants[0], { lowHz, highHz: 1.25 * lowHz })
    expect(separationDb, `from ${lowHz} Hz`).toBeGreaterThan(naturalDb)
  }
})

test('weights steer the design, and only their ratios count', () => {
  const [left, right] = [
    [1, 0, 1, 0, 1],
    [1, 1, 0, 1, 0],
  ].map((weights) => filtersOf({ weights }))
  const [towards, away] = [left, right].map((filters) => evaluate(filters, plants[4], defaultBand(48000)))
  expect(towards.separationDb).toBeGreaterThan(away.separationDb + 2)
  expect(worstPathErrorDb(filtersOf({ weights: [7, 0, 7, 0, 7] }), left)).toBeLessThan(-100)
  expect(() => filtersOf({ weights: [1, 1] })).toThrow(/each of the 5 positions; found 2/)
  expect(() => filtersOf({ weights: [1, 1, -1, 1, 1] })).toThrow(/0 or more/)
})

test("a position's own delay changes nothing", () => {
  const delayed = (step: number) => plants.map((plant, index) => cropPaths(plant, -300 - step * index, 1500))
  expect(
    worstPathErrorDb(filtersOf({ plants: delayed(37) }), filtersOf({ plants: delayed(0) })),
  ).toBeLessThan(-80)
})
