import { expect, test } from 'vitest'
import { sidewaysBank } from '#test/sideways-bank'
import { asymmetricPaths } from '#test/signals'
import { cropPaths } from '../signal/paths'
import { bankResponses } from './bank-responses'

test('a bank is held to the length of fixed filters when it plays, and not when it is rendered', () => {
  const bankOf = (taps: number) => {
    const set = { ...cropPaths(asymmetricPaths(), 0, taps), kind: 'filters' as const }
    return sidewaysBank([set, set], [0, 0.01])
  }
  const [long, longest] = [bankOf(140_000), bankOf(2 ** 17)]
  const output = { sampleRateHz: 48000 }
  expect(() => bankResponses(long, output)).toThrow(/131072 taps.*needs 140000/)
  expect(() => bankResponses(longest, { ...output, delaySamples: 1 })).toThrow('needs 131073')
  expect(bankResponses(longest, output).responses).toHaveLength(2)
  expect(bankResponses(long, { ...output, isForFile: true }).responses[1][0][0]).toHaveLength(140_000)
})
