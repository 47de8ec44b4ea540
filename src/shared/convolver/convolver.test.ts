import fc from 'fast-check'
import { expect, test } from 'vitest'
import { directConvolution, errorDb, noise } from '#test/signals'
import { convolve } from '../signal/convolution'
import { pairFilters, pairPaths, perPath } from '../signal/pair'
import type { FilterSet } from '../signal/paths'
import { type Convolver, convolveAudio, createConvolver } from './convolver'

const randomFilters = (taps: number, seed = 0): FilterSet =>
  pairFilters(
    48000,
    perPath((_, index) => noise(taps, 10 + 4 * seed + index)),
  )
const stereo = (frames: number) => [noise(frames, 1), noise(frames, 2)]

function reference([left, right]: Float64Array[], filters: FilterSet, how = directConvolution) {
  const paths = pairPaths(filters)
  const sum = (a: Float64Array, b: Float64Array) => a.map((value, n) => value + b[n])
  return [sum(how(left, paths.LL), how(right, paths.RL)), sum(how(left, paths.LR), how(right, paths.RR))]
}

function stream(convolver: Convolver, input: Float64Array[], frames: number, before?: (at: number) => void) {
  const { blockFrames } = convolver
  const [left, right] = input.map((samples) =>
    new Float32Array(frames + blockFrames).map((_, n) => samples[n] ?? 0),
  )
  for (let at = 0; at < frames; at += blockFrames) {
    before?.(at)
    const block = [left.subarray(at, at + blockFrames), right.subarray(at, at + blockFrames)] as const
    convolver.process(...block, ...block)
  }
  return [left.subarray(0, frames), right.subarray(0, frames)]
}

const worstDb = (actual: readonly ArrayLike<number>[], expected: Float64Array[]) =>
  Math.max(errorDb(actual[0], expected[0]), errorDb(actual[1], expected[1]))

test('matches the convolution sum for any length and block size, without delay', async () => {
  const sizes = [fc.integer({ min: 1, max: 900 }), fc.integer({ min: 1, max: 700 })] as const
  const examples = [1, 2, 8, 9, 64, 65].flatMap((a) => [1, 8, 64].map((b): [number, number] => [a, b]))
  await fc.assert(
    fc.asyncProperty(...sizes, async (taps, blockFrames) => {
      const [input, filters] = [stereo(1500), randomFilters(taps)]
      const output = stream(await createConvolver(filters, blockFrames), input, 1499 + taps)
      expect(worstDb(output, reference(input, filters))).toBeLessThan(-120)
    }),
    { seed: 1, numRuns: 60, examples },
  )
})

test.each([64, 1000, 200_000])('stays accurate with 65536 taps in blocks of %i', async (blockFrames) => {
  const [input, filters] = [stereo(70_000), randomFilters(65536)]
  const output = stream(await createConvolver(filters, blockFrames), input, 70_000 + 65535)
  expect(worstDb(output, reference(input, filters, convolve as typeof directConvolution))).toBeLessThan(-115)
})

test('fades between the outputs that each filter set would have given all along', async () => {
  const input = stereo(2000)
  const sets = [randomFilters(100, 1), randomFilters(300, 2), randomFilters(50, 3), randomFilters(200, 4)]
  const convolver = await createConvolver(sets[0], 100, 300)
  const output = stream(convolver, input, 2000, (at) => {
    if (at === 500) convolver.setFilters(sets[1], 250)
    // Both come during the first fade, so only the later one is heard, from the first free block on.
    if (at === 600) convolver.setFilters(sets[2])
    if (at === 700) convolver.setFilters(sets[3], 0)
  })
  const [first, second, , last] = sets.map((set) => reference(input, set))
  const expected = [0, 1].map((side) =>
    new Float64Array(2000).map((_, n) => {
      const share = Math.sin((Math.PI / 2) * Math.min(1, Math.max(0, (n - 499) / 250))) ** 2
      return n >= 800 ? last[side][n] : (1 - share) * first[side][n] + share * second[side][n]
    }),
  )
  expect(worstDb(output, expected)).toBeLessThan(-120)
  expect(() => convolver.setFilters(randomFilters(301))).toThrow('Room for 300 taps')
})

test('is silent after a reset', async () => {
  const convolver = await createConvolver(randomFilters(500), 64)
  stream(convolver, stereo(640), 640)
  convolver.reset()
  const silence = stream(convolver, stereo(0), 640)
  expect(silence.every((samples) => samples.every((value) => value === 0))).toBe(true)
})

test('filters a whole mono sound through both inputs, with its tail', async () => {
  const [mono, filters] = [noise(9000), randomFilters(200)]
  const { channels } = await convolveAudio({ sampleRateHz: 48000, channels: [mono] }, filters)
  expect(channels[0]).toHaveLength(9199)
  expect(worstDb(channels, reference([mono, mono], filters))).toBeLessThan(-120)
})
