import { describe, expect, it } from 'vitest'
import { randomPaths, through } from '#test/convolution'
import { asymmetricPaths, errorDb, noise } from '#test/signals'
import { energyOf, peakOf } from '../signal/audio'
import { pairFilters, pairPaths, pairPlant } from '../signal/pair'
import { cropPaths, type PathSet, scalePaths } from '../signal/paths'
import { type Chain, createChain } from './chain'
import { matched, matchToBypass } from './matching'
import { routed, routingOf, stereo } from './routing'
import { createSource } from './sources'

const RATE = 48000
/** One block and the limiter's look-ahead. */
const LATENCY = 1024 + 128
const plain = { head: stereo(RATE), filters: stereo(RATE), volumeDb: 0, ceilingDb: 0 }

function run(chain: Chain, input: readonly ArrayLike<number>[], deviceFrames = 441, outputCount = 2) {
  const inputs = input.map((samples) => Float32Array.from(samples))
  const outputs = Array.from({ length: outputCount }, () => new Float32Array(input[0].length))
  for (let at = 0; at < input[0].length; at += deviceFrames) {
    const block = (samples: Float32Array) => samples.subarray(at, at + deviceFrames)
    chain.process(inputs.map(block), outputs.map(block))
  }
  return outputs
}

const tone = (frames: number, rate = RATE, hz = 100) =>
  new Float32Array(frames).map((_, n) => 0.5 * Math.sin((2 * Math.PI * hz * n) / rate))
const largestStep = (samples: Float32Array) =>
  peakOf(samples.subarray(1).map((value, n) => value - samples[n]))

describe('the chain', () => {
  it.each([64, 441, 4096])('is head, filters and plant in series, in device blocks of %i', async (frames) => {
    const [head, filters, plant] = [1, 2, 3].map((seed) => asymmetricPaths({ seed, length: 64 * seed }))
    const chain = await createChain(
      { kind: 'input' },
      { head, filters, plant, volumeDb: -20, ceilingDb: 0 },
      RATE,
    )
    const input = [noise(8000, 1), noise(8000, 2)]
    const expected = through(scalePaths(plant, 0.1), through(filters, through(head, input)))
    for (const [ear, samples] of run(chain, input, frames).entries()) {
      expect(
        errorDb(samples.subarray(LATENCY + 1024), expected[ear].subarray(1024, 8000 - LATENCY)),
      ).toBeLessThan(-100)
    }
  })

  it.each([
    ['filters', { filters: stereo(RATE, 2, [-1, -1]) }, -1],
    ['volume', { volumeDb: -20 }, 0.1],
  ])('changes the %s without a click', async (_, update, gain) => {
    const chain = await createChain({ kind: 'input' }, plain, RATE)
    const input = tone(12000)
    const [before] = run(chain, [input.subarray(0, 4200), input.subarray(0, 4200)])
    chain.update(update)
    const [after] = run(chain, [input.subarray(4200), input.subarray(4200)])
    expect(largestStep(Float32Array.from([...before, ...after]))).toBeLessThan(1.1 * largestStep(input))
    const expected = input.slice(-2000 - LATENCY, -LATENCY).map((value) => gain * value)
    expect(errorDb(after.subarray(-2000), expected)).toBeLessThan(-100)
  })

  it('plays a design on its own loudspeakers of the system, and no filters on the main pair', async () => {
    const design = scalePaths(randomPaths(20), 0.02)
    const driven = ['c', 'a'].map((id) => ({ id, name: id }))
    const filters = routed(design, routingOf(driven, ['a', 'b', 'c']))
    const chain = await createChain({ kind: 'input' }, { ...plain, filters }, RATE)
    const input = [noise(6000, 1, 0.1), noise(6000, 2, 0.1)]
    const late = (samples: Float32Array) => samples.subarray(4000 + LATENCY)
    const early = (samples: Float64Array) => samples.subarray(4000, 6000 - LATENCY)
    const [toC, toA] = through(design, input).map(early)
    const [a, b, c] = run(chain, input, 441, 3).map(late)
    expect(Math.max(errorDb(a, toA), errorDb(c, toC))).toBeLessThan(-100)
    expect(peakOf(b)).toBeLessThan(1e-7)
    chain.update({ filters: stereo(RATE, 3) })
    const [, right, third] = run(chain, input, 441, 3).map(late)
    expect(errorDb(right, early(input[1]))).toBeLessThan(-100)
    expect(peakOf(third)).toBe(0)
    expect(() => routingOf(driven, ['a', 'b'])).toThrow(/“c”, which is no longer in this system/)
  })

  it('holds the ceiling and says by how much', async () => {
    const chain = await createChain({ kind: 'input' }, { ...plain, ceilingDb: -26 }, RATE)
    const [left] = run(chain, [tone(9000), new Float32Array(9000)])
    const { peakDb, limitingDb } = chain.read()
    expect(peakOf(left)).toBeLessThanOrEqual(10 ** (-26 / 20))
    expect(peakDb[0]).toBeCloseTo(-26, 2)
    expect(peakDb[1]).toBeLessThan(-130)
    expect(limitingDb).toBeCloseTo(20, 1)
  })
})

describe('a file', () => {
  function play(source: ReturnType<typeof createSource>, blocks: number) {
    const [left, right] = [0, 1].map(() => new Float32Array(1024 * blocks))
    for (let at = 0; at < left.length; at += 1024)
      source.fill(left.subarray(at, at + 1024), right.subarray(at, at + 1024))
    return [left, right]
  }

  it.each([44100, 48000, 96000])(
    'at %i Hz plays without a seam, at its own pitch, on both channels',
    (rate) => {
      const source = createSource({ kind: 'file', sampleRateHz: rate }, RATE)
      const piece = { channels: [tone(rate / 10, rate, 5000)], fileFrames: rate / 10 }
      for (const startFrame of [0, undefined, undefined]) source.append({ ...piece, startFrame })
      for (const samples of play(source, 12))
        expect(errorDb(samples.subarray(100), tone(12 * 1024, RATE, 5000).subarray(100))).toBeLessThan(-90)
      expect(source.positionSeconds()).toBeCloseTo((12 * 1024) / RATE - 0.2, 6)
    },
  )

  it('fades to another position, and counts a piece that comes too late', () => {
    const ramp = new Float32Array(RATE).map((_, n) => n / RATE)
    const source = createSource({ kind: 'file', sampleRateHz: RATE }, RATE)
    const append = (startFrame: number) => {
      const part = ramp.subarray(startFrame, startFrame + 4096)
      source.append({ channels: [part, part.map((value) => -value)], fileFrames: RATE, startFrame })
    }
    append(12000)
    play(source, 1)
    append(36000)
    const [left, right] = play(source, 2)
    expect([left[0], left[1024], right[1024]]).toEqual([ramp[13024], ramp[37024], -ramp[37024]])
    expect(largestStep(left)).toBeLessThan(0.001)
    expect(source.positionSeconds()).toBeCloseTo(0.75 + 2048 / RATE, 6)
    expect(peakOf(play(source, 4)[0].subarray(2048))).toBe(0)
    expect(source.read().gaps).toBe(1)
  })
})

describe('matching with bypass', () => {
  const plant = asymmetricPaths()

  it('undoes a plain gain, and pads a delay to the common one', () => {
    const filters = cropPaths(stereo(RATE, 2, [4, 4]), -100, 256)
    const match = matchToBypass(filters, plant)
    expect(match).toEqual({ gainDb: expect.closeTo(-12.041, 2), delaySamples: 100 })
    expect(
      errorDb(pairPaths(matched(filters, match, 130)).RR, pairPaths(cropPaths(stereo(RATE), -130, 286)).RR),
    ).toBeLessThan(-200)
  })

  it('makes cancelling filters as loud and as late at the ears as bypass', () => {
    const taps = (...pairs: [number, number][]) => {
      const samples = new Float64Array(256)
      for (const [at, value] of pairs) samples[at] = value
      return samples
    }
    const simple = pairPlant(RATE, {
      LL: taps([10, 1]),
      LR: taps([30, 0.6]),
      RL: taps([36, 0.5]),
      RR: taps([10, 1]),
    })
    // The adjugate, 200 samples late: the ears get an impulse at 220, which is 210 later than in bypass.
    const filters = pairFilters(RATE, {
      LL: taps([210, 3]),
      LR: taps([230, -1.8]),
      RL: taps([236, -1.5]),
      RR: taps([210, 3]),
    })
    const match = matchToBypass(filters, simple)
    expect(match.delaySamples).toBe(210)
    const input = [noise(20000, 1), noise(20000, 2)]
    const energy = (set: PathSet) =>
      through(simple, through(set, input)).reduce((sum, ear) => sum + energyOf(ear), 0)
    expect(
      Math.abs(10 * Math.log10(energy(matched(filters, match, 210)) / energy(stereo(RATE)))),
    ).toBeLessThan(0.5)
  })

  it('refuses filters that are too long to play', () => {
    expect(() => matched(plant, { gainDb: 0, delaySamples: 0 }, 2 ** 17)).toThrow(/131072 taps.*needs 131584/)
  })
})
