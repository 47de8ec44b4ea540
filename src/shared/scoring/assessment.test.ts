import { expect, test } from 'vitest'
import { NOMINAL_POSE } from '../geometry'
import { pairPlant, perPath } from '../signal/pair'
import { assess, worstIndex } from './assessment'

const gains = (...values) =>
  pairPlant(
    48000,
    perPath((_, index) => Float64Array.of(values[index])),
  )
const at = (offset, plant) => ({ pose: { ...NOMINAL_POSE, ...offset }, plant })
const db = (gain) => 20 * Math.log10(gain)
const BAND = { lowHz: 200, highHz: 12000 }

test('the virtual system follows each input to both ears', () => {
  const filters = { kind: 'filters', filters: gains(1, -0.5, 0.1, 1) }
  const { natural, filtered } = assess(filters, [at({}, gains(1, 0.5, 0.25, 0.75))], BAND).curves
  expect(natural.LL[9] - natural.LR[9]).toBeCloseTo(db(1 / 0.5))
  expect(natural.RR[9] - natural.RL[9]).toBeCloseTo(db(3))
  expect(filtered.LL[9] - filtered.LR[9]).toBeCloseTo(db(0.875 / 0.125))
  expect(filtered.RR[9] - filtered.RL[9]).toBeCloseTo(db(0.8 / 0.35))
})

test('the width rests on sideways positions alone, and the worst may be any', () => {
  const bypass = { kind: 'filters', filters: gains(1, 0, 0, 1) }
  const [good, bad] = [gains(1, 0.1, 0.1, 1), gains(1, 0.9, 0.9, 1)]
  const turned = at({ yawDeg: 20 }, bad)
  expect(assess(bypass, [at({}, good), turned], BAND).width).toBeNull()
  const { width, indices } = assess(
    bypass,
    [at({}, good), turned, at({ yM: 0.03 }, good), at({ yM: -0.02 }, good)],
    BAND,
  )
  expect(width).toMatchObject({ figure: 'effectiveDb', widthM: expect.closeTo(0.05), mostM: null })
  expect(worstIndex(indices)).toBe(1)
  expect(worstIndex([...indices, null])).toBe(4)
})
