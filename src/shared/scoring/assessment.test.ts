import { expect, test } from 'vitest'
import { NOMINAL_POSE } from '../geometry'
import { observationOf } from '../evaluation/observation'
import { pairPlant, perPath } from '../signal/pair'
import { assess, worstIndex } from './assessment'

const gains = (...values) =>
  pairPlant(
    48000,
    perPath((_, index) => Float64Array.of(values[index])),
  )
const at = (offset, plant) => observationOf('Plant', plant, { pose: { ...NOMINAL_POSE, ...offset } })
const db = (gain) => 20 * Math.log10(gain)
const assessed = (design, observations) =>
  assess({ design, observations, band: { lowHz: 200, highHz: 12000 } })

test('the virtual system follows each input to both ears', () => {
  const filters = { filters: gains(1, -0.5, 0.1, 1) }
  const { natural, filtered } = assessed(filters, [at({}, gains(1, 0.5, 0.25, 0.75))]).curves
  expect(natural.LL[9] - natural.LR[9]).toBeCloseTo(db(1 / 0.5))
  expect(natural.RR[9] - natural.RL[9]).toBeCloseTo(db(3))
  expect(filtered.LL[9] - filtered.LR[9]).toBeCloseTo(db(0.875 / 0.125))
  expect(filtered.RR[9] - filtered.RL[9]).toBeCloseTo(db(0.8 / 0.35))
})

test('the width rests on sideways positions alone, and the worst may be any', () => {
  const bypass = { filters: gains(1, 0, 0, 1) }
  const [good, bad] = [gains(1, 0.1, 0.1, 1), gains(1, 0.9, 0.9, 1)]
  const turned = at({ yawDeg: 20 }, bad)
  expect(assessed(bypass, [at({}, good), turned]).width).toBeNull()
  const { width, indices } = assessed(bypass, [
    at({}, good),
    turned,
    at({ yM: 0.03 }, good),
    at({ yM: -0.02 }, good),
  ])
  expect(width).toMatchObject({ figure: 'effectiveDb', widthM: expect.closeTo(0.05), mostM: null })
  expect(worstIndex(indices)).toBe(1)
  expect(worstIndex([...indices, null])).toBe(4)
})

test('a pose that is off by a hair still counts in the sweet spot', () => {
  const good = gains(1, 0.1, 0.1, 1)
  const widthWith = (offset) =>
    assessed({ filters: gains(1, 0, 0, 1) }, [at({}, good), at({ yM: 0.03, ...offset }, good)]).width
  for (const offset of [{ yawDeg: 0.1 }, { yawDeg: -0.5, xM: 0.0008 }])
    expect(widthWith(offset).leastM).toBe(0.03)
  for (const offset of [{ yawDeg: 2 }, { zM: 0.003 }]) expect(widthWith(offset)).toBeNull()
})
