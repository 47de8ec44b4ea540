import { expect, test } from 'vitest'
import { smoothedTrace } from './smoothing'

test('deep nulls cannot lift a smoothed separation', () => {
  // Every other bin leaks a tenth of the power, so a twentieth leaks in all: 13 dB, where the mean of the decibels is 45.
  const x = Float64Array.from({ length: 4000 }, (_, bin) => bin)
  const trace = {
    label: '',
    colour: 'text',
    smoothing: 'crosstalk',
    x,
    y: x.map((bin) => (bin % 2 ? 80 : 10)),
  }
  expect(smoothedTrace(trace, 1 / 3).y[2000]).toBeCloseTo(13, 1)
})
