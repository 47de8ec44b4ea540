import fc from 'fast-check'
import { expect, it } from 'vitest'
import { errorDb, noise } from '#test/signals'
import { peakOf } from '../signal/audio'
import { createLimiter, LIMITER_STEP_FRAMES as STEP } from './limiter'

const RATE = 48000
const sine = (frames: number, amplitude: (n: number) => number) =>
  new Float32Array(frames).map((_, n) => amplitude(n) * Math.sin((2 * Math.PI * 1000 * n) / RATE))

it('only delays what stays under the ceiling', () => {
  const [left, right] = [1, 2].map((seed) => new Float32Array(noise(8 * STEP, seed, 0.05)))
  const before = left.slice(0, -STEP)
  expect(createLimiter(RATE, 2)([left, right], 0.5)).toBe(1)
  expect(left.subarray(STEP)).toEqual(before)
})

it('lets no sample pass the ceiling, however sound and ceiling jump', () => {
  const block = fc.record({
    levelDb: fc.integer({ min: -80, max: 60 }),
    ceilingDb: fc.integer({ min: -80, max: 0 }),
    spike: fc.constantFrom(0, 1e30, -Infinity, NaN),
    at: fc.nat(2 * STEP - 1),
  })
  const holds = fc.property(fc.array(block, { minLength: 2 }), (blocks) => {
    const limit = createLimiter(RATE, 2)
    for (const { levelDb, ceilingDb, spike, at } of blocks) {
      const [left, right] = [1, 2].map(
        (seed) => new Float32Array(noise(2 * STEP, seed + at, 10 ** (levelDb / 20))),
      )
      right[at] = spike
      limit([left, right], 10 ** (ceilingDb / 20))
      expect(Math.max(peakOf(left), peakOf(right))).toBeLessThanOrEqual(10 ** (ceilingDb / 20))
    }
  })
  fc.assert(holds, { seed: 1, numRuns: 200 })
})

it('turns all channels down alike, without distortion, and recovers', () => {
  const amplitude = (n: number) => (n < RATE / 2 ? 1 : 0.1)
  const left = sine(2 * RATE, amplitude)
  const right = left.map((value) => -value / 4)
  const before = left.slice()
  expect(createLimiter(RATE, 3)([right, new Float32Array(2 * RATE), left], 0.25)).toBeCloseTo(0.25, 4)
  expect(
    errorDb(
      right,
      left.map((value) => -value / 4),
    ),
  ).toBe(-Infinity)
  const loud = before.subarray(0, 20000).map((value) => value / 4)
  expect(errorDb(left.subarray(STEP, STEP + 20000), loud)).toBeLessThan(-100)
  expect(left.slice(-1000)).toEqual(before.slice(-1000 - STEP, -STEP))
})
