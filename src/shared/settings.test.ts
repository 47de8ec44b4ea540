import { expect, test } from 'vitest'
import { z } from 'zod'
import {
  choiceSetting,
  numberSetting,
  optionalNumberSetting,
  parseDecimal,
  parseQuantity,
  parseSettings,
  switchSetting,
} from './settings'

const text = { label: 'Label', help: 'Help.' }
const schema = z.object({
  taps: numberSetting({ ...text, unit: '', min: 1, max: 64, integer: true, default: 8 }),
  gateMs: optionalNumberSetting({ ...text, unit: 'ms', min: 1, max: 9, automatic: 'none' }),
  top: choiceSetting({ ...text, choices: { flat: 'Flat', shelf: 'Shelf' }, default: 'flat' }),
  on: switchSetting({ ...text, default: true }),
})

test('typed text becomes values, and defaults fill the rest', () => {
  expect(parseSettings(schema, { gateMs: '2,5', on: 'off' })).toEqual({
    taps: 8,
    gateMs: 2.5,
    top: 'flat',
    on: false,
  })
  expect(parseSettings(schema, { gateMs: 'auto' }).gateMs).toBeNull()
})

test.each([
  [{ taps: '2.5' }, /whole number from 1 to 64; found 2.5/],
  [{ gateMs: 'soon' }, /number from 1 to 9 ms; found soon/],
  [{ top: 'round' }, /one of flat, shelf; found round/],
  [{ tap: 1 }, /no setting "tap".*taps, gateMs/],
])('%o is refused with what was expected', (values, message) => {
  expect(() => parseSettings(schema, values)).toThrow(message)
})

test('only whole decimals parse', () => {
  expect(['-0,5', '−3', '1e3', ' .5 '].map(parseDecimal)).toEqual([-0.5, -3, 1000, 0.5])
  expect(['', '1,000.5', '0x10', '3 dB', 'Infinity'].map(parseDecimal)).toEqual(Array(5).fill(NaN))
})

test('a quantity may carry its unit, and a frequency a k', () => {
  const frequencies = ['1k', '1,1 kHz', '1k5', '12K', '200 Hz', 'k', '1kk', '3 dB']
  expect(frequencies.map((text) => parseQuantity(text, 'Hz'))).toEqual([
    1000,
    1100,
    1500,
    12000,
    200,
    NaN,
    NaN,
    NaN,
  ])
  expect(['-3 dB', '-3', '1k'].map((text) => parseQuantity(text, 'dB'))).toEqual([-3, -3, NaN])
})
