import fc from 'fast-check'
import { expect, test } from 'vitest'
import { randomPaths, through, worstErrorDb } from '#test/convolution'
import { type directConvolution, noise } from '#test/signals'
import { convolve } from '../signal/convolution'
import { convolveAudio, type Convolver, createConvolver } from './convolver'

const stereo = (frames: number) => [noise(frames, 1), noise(frames, 2)]

/** Filters in place, in as many channels as either side needs. */
function stream(
  convolver: Convolver,
  input: Float64Array[],
  frames: number,
  before?: (at: number) => void,
  channelCount = 2,
) {
  const { blockFrames } = convolver
  const channels = Array.from({ length: channelCount }, (_, channel) =>
    new Float32Array(frames + blockFrames).map((_, n) => input[channel]?.[n] ?? 0),
  )
  for (let at = 0; at < frames; at += blockFrames) {
    before?.(at)
    const block = channels.map((samples) => samples.subarray(at, at + blockFrames))
    convolver.process(block, block)
  }
  return channels.map((samples) => samples.subarray(0, frames))
}

test('matches the convolution sum for any length and block size, without delay', async () => {
  const sizes = [fc.integer({ min: 1, max: 900 }), fc.integer({ min: 1, max: 700 })] as const
  const examples = [1, 2, 8, 9, 64, 65].flatMap((a) => [1, 8, 64].map((b): [number, number] => [a, b]))
  await fc.assert(
    fc.asyncProperty(...sizes, async (taps, blockFrames) => {
      const [input, filters] = [stereo(1500), randomPaths(taps)]
      const output = stream(await createConvolver(filters, blockFrames), input, 1499 + taps)
      expect(worstErrorDb(output, through(filters, input))).toBeLessThan(-120)
    }),
    { seed: 1, numRuns: 60, examples },
  )
})

test.each([64, 1000, 200_000])('stays accurate with 65536 taps in blocks of %i', async (blockFrames) => {
  const [input, filters] = [stereo(70_000), randomPaths(65536)]
  const output = stream(await createConvolver(filters, blockFrames), input, 70_000 + 65535)
  expect(worstErrorDb(output, through(filters, input, convolve as typeof directConvolution))).toBeLessThan(
    -115,
  )
})

test('fades between the outputs that each filter set would have given all along', async () => {
  const input = stereo(2000)
  const sets = [
    randomPaths(100, 2, 2, 1),
    randomPaths(300, 2, 2, 2),
    randomPaths(50, 2, 2, 3),
    randomPaths(200, 2, 2, 4),
  ]
  const convolver = await createConvolver(sets[0], 100, { maxTaps: 300 })
  const output = stream(convolver, input, 2000, (at) => {
    if (at === 500) convolver.setFilters(sets[1], 250)
    // Both come during the first fade, so only the later one is heard, from the first free block on.
    if (at === 600) convolver.setFilters(sets[2])
    if (at === 700) convolver.setFilters(sets[3], 0)
  })
  const [first, second, , last] = sets.map((set) => through(set, input))
  const expected = [0, 1].map((side) =>
    new Float64Array(2000).map((_, n) => {
      const share = Math.sin((Math.PI / 2) * Math.min(1, Math.max(0, (n - 499) / 250))) ** 2
      return n >= 800 ? last[side][n] : (1 - share) * first[side][n] + share * second[side][n]
    }),
  )
  expect(worstErrorDb(output, expected)).toBeLessThan(-120)
  expect(() => convolver.setFilters(randomPaths(301))).toThrow('Room for 300 taps')
})

test.each([
  [2, 3],
  [2, 16],
  [5, 2],
  [16, 2],
])('takes %i sources to %i destinations, with room to spare', async (sources, destinations) => {
  const set = randomPaths(150, sources, destinations)
  const input = set.paths.map((_, source) => noise(900, source + 1))
  const convolver = await createConvolver(set, 64, { maxTaps: 400 })
  expect(worstErrorDb(stream(convolver, input, 1049, undefined, 16), through(set, input))).toBeLessThan(-120)
})

test('moves through its grid as the weights say, and fades from there to fixed filters', async () => {
  const input = stereo(500)
  const sets = [1, 2, 3, 4].map((seed) => randomPaths(130, 2, 3, seed))
  const grid = sets.slice(1).map(({ paths }) => paths)
  const convolver = await createConvolver('grid', 100, { grid, maxTaps: 130 })
  const steer = (at: number) => {
    convolver.weights.set(at < 200 ? [1, 0, 0] : [0, 0.25, 0.75])
    if (at === 400) convolver.setFilters(sets[0])
  }
  const [fixed, a, b, c] = sets.map((set) => through(set, input))
  const expected = fixed.map((samples, to) =>
    samples.slice(0, 500).map((last, n) => {
      const moved = Math.min(1, Math.max(0, (n - 199) / 100))
      const faded = Math.sin((Math.PI / 2) * Math.max(0, (n - 399) / 100)) ** 2
      const mix = (1 - moved) * a[to][n] + moved * (0.25 * b[to][n] + 0.75 * c[to][n])
      return (1 - faded) * mix + faded * last
    }),
  )
  expect(worstErrorDb(stream(convolver, input, 500, steer, 3), expected)).toBeLessThan(-120)
})

test('filters a whole mono sound through both inputs, with its tail', async () => {
  const [mono, filters] = [noise(9000), randomPaths(200)]
  const { channels } = await convolveAudio({ sampleRateHz: 48000, channels: [mono] }, filters)
  expect(channels[0]).toHaveLength(9199)
  expect(worstErrorDb(channels, through(filters, [mono, mono]))).toBeLessThan(-120)
})
