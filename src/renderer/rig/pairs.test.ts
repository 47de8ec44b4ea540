import { expect, test } from 'vitest'
import { pairsOf } from './pairs'

const pairsNamed = (...names: string[]): number[][] => pairsOf(names.map((name) => ({ name })))

test('a centre and a subwoofer stand alone, and a pair need not be neighbours', () => {
  expect(pairsNamed('Left', 'Right', 'Centre', 'Subwoofer')).toEqual([[0, 1], [2], [3]])
  expect(pairsNamed('Tweeter L', 'Left woofer', 'Tweeter R', 'Right woofer', 'Rear left')).toEqual([
    [0, 2],
    [1, 3],
    [4],
  ])
  expect(pairsNamed('A', 'B')).toEqual([[0, 1]])
})
