import { expect, test } from 'vitest'
import { headroomDb } from './headroom'

test('the headroom is that of the loudspeaker on which both inputs add up most', () => {
  const taps = (...values: number[]) => Float64Array.from(values)
  const paths = [
    [taps(2.5, 0), taps(0, 0), taps(1, -1)],
    [taps(0, 0), taps(2, 0), taps(0, -1)],
  ]
  expect(headroomDb({ kind: 'filters', sampleRateHz: 48000, paths })).toBeCloseTo(20 * Math.log10(3), 6)
})
