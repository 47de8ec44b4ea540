import { expect, test } from 'vitest'
import { differenceOf } from './difference'

const HZ = { label: 'Frequency', unit: 'Hz', log: true }
const trace = (label, x, y, more = {}) => ({ label, x, y, colour: 'text', ...more })

test('a coarse curve is followed over log frequency, and only where it has values', () => {
  const fine = trace('A', [50, 100, 1000, 10000, 20000], [1, 2, 3, 4, 5])
  const slope = trace('B', [100, 10000], [0, -40])
  const { label, x, y } = differenceOf(slope, fine, HZ, { label: 'Level', unit: 'dB' })
  expect([label, x]).toEqual(['B − A', fine.x])
  expect(y).toEqual([NaN, -2, expect.closeTo(-23, 9), -44, NaN])
})

test('phases differ the short way round', () => {
  const [a, b] = [170, -170].map((deg) => trace('', [100], [deg], { smoothing: 'angle' }))
  expect(differenceOf(a, b, HZ, { label: 'Phase', unit: '°' }).y).toEqual([-20])
})
