import { expect, it } from 'vitest'
import { BETA_WIDTH, criterionText, EFFECTIVE_WIDTH, sweetSpotWidth, widthText } from './sweet-spot'

const widthOf = (...samples: [number, number | null][]) =>
  sweetSpotWidth(
    samples.map(([cm, db]) => ({ yM: cm / 100, figures: db === null ? null : { effectiveDb: db } })),
    EFFECTIVE_WIDTH,
  )
const textOf = (...samples: [number, number | null][]) =>
  widthText(widthOf(...samples)).replaceAll('\u00a0', ' ')

it('ends each side where the curve crosses the level, in whatever order the samples come', () => {
  expect(textOf([1, 9], [-0.5, 12], [0, 20], [0.5, 14], [-1, 2])).toBe('1.5 cm')
})

it('is a range, which holds the crossing, where the positions are sparse', () => {
  expect(textOf([-3, 9.7], [0, 20], [3, 9.7])).toBe('0 to 6 cm')
  expect(widthOf([-3, 9.7], [0, 20], [3, 9.7]).widthM).toBeCloseTo(0.0583, 4)
})

it('does not join an island beyond a dip', () => {
  expect(textOf([-1, 0], [0, 20], [1, 0], [2, 30], [3, 0])).toBe('0 to 2 cm')
})

it('is a lower bound where the samples end first', () => {
  expect(textOf([-3, 0], [0, 20], [3, 15])).toBe('≥ 3 cm')
  expect(textOf([0, 20])).toBe('≥ 0 cm')
})

it('claims nothing between the driver’s seat and the passenger’s', () => {
  expect(textOf([-71, 15], [0, 20], [3, 15])).toBe('≥ 3 cm')
})

it('stops at the last stable sample', () => {
  expect(textOf([-1.5, null], [-1, 15], [0, 20], [0.5, null])).toBe('1.0 cm')
})

it('is nothing if the nominal position fails, in any of its takes', () => {
  expect(textOf([-1, 15], [0, 20], [0, 9], [1, 15])).toBe('0.0 cm')
})

it('follows and names its figure and level', () => {
  const samples = [-0.005, 0, 0.005].map((yM) => ({
    yM,
    figures: { separationDb: yM ? 10 : 20, effectiveDb: 0 },
  }))
  const width = sweetSpotWidth(samples, { ...BETA_WIDTH, levelDb: 15 })
  expect(width.widthM).toBeCloseTo(0.005, 9)
  expect(criterionText(width)).toBe('β over 15\u00a0dB')
})
