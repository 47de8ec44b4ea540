import { expect, test } from 'vitest'
import { weakerInput } from './system-traces'

test('the weaker input is that with the weakest band, although the other leaks more in all', () => {
  const hz = Array.from({ length: 2000 }, (_, bin) => 10 * bin)
  const level = (dbAt: (hz: number) => number): number[] => hz.map(dbAt)
  const ears = {
    LL: level(() => 0),
    LR: level(() => -12),
    RL: level((at) => (at > 900 && at < 1500 ? -4 : -40)),
    RR: level(() => 3),
  }
  expect(weakerInput({ frequenciesHz: hz, filtered: ears }, { lowHz: 200, highHz: 12000 })).toBe('right')
  expect(weakerInput({ frequenciesHz: hz, filtered: ears }, { lowHz: 2000, highHz: 12000 })).toBe('left')
})
