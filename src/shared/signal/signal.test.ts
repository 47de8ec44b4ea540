import { describe, expect, test } from 'vitest'
import { asymmetricPaths, directConvolution, errorDb, noise } from '#test/signals'
import { convolve, convolvePaths } from './convolution'
import { curveAt } from './curve'
import { fft, ifft } from './fft'
import { firstArrivalSample, gatePaths } from './gate'
import { pairFilters, pairPaths, pairPlant, perPath } from './pair'
import { singularValues, spectraOf } from './path-spectra'
import { lengthOf, pathsFromAudio } from './paths'
import { interpolate, resampleAudio, resamplePaths } from './resample'

function dtft(samples: Float64Array, cyclesPerSample: number) {
  const sum = (wave) =>
    samples.reduce((total, value, n) => total + value * wave(-2 * Math.PI * cyclesPerSample * n), 0)
  return { re: sum(Math.cos), im: sum(Math.sin) }
}
const tone = (length: number, cyclesPerSample: number, start = 0) =>
  Float64Array.from({ length }, (_, n) => Math.sin(2 * Math.PI * cyclesPerSample * (n + start)))

describe('fft', () => {
  test.each([
    [4, 4],
    [8, 5],
    [64, 64],
    [32, 100],
  ])('size %i of %i samples equals the Fourier sum', (size, length) => {
    const samples = noise(length)
    const { re, im } = fft(samples, size)
    for (let k = 0; k <= size / 2; k++) {
      expect(re[k]).toBeCloseTo(dtft(samples, k / size).re, 10)
      expect(im[k]).toBeCloseTo(dtft(samples, k / size).im, 10)
    }
  })

  test.each([4, 8, 2048])('the inverse of size %i returns the signal', (size) => {
    expect(errorDb(ifft(fft(noise(size), size)), noise(size))).toBeLessThan(-280)
  })
})

describe('convolution', () => {
  test.each([
    [1, 1],
    [5, 300],
    [5000, 77],
    [1024, 1024],
  ])('%i by %i samples equals the sum', (a, b) => {
    expect(errorDb(convolve(noise(a), noise(b, 2)), directConvolution(noise(a), noise(b, 2)))).toBeLessThan(
      -250,
    )
  })

  test('the left input reaches the right ear through both loudspeakers', () => {
    const [plant, filters] = [asymmetricPaths({ seed: 1 }), asymmetricPaths({ seed: 2 })]
    const viaRight = directConvolution(pairPaths(filters).LR, pairPaths(plant).RR)
    const expected = directConvolution(pairPaths(filters).LL, pairPaths(plant).LR).map(
      (value, n) => value + viaRight[n],
    )
    expect(errorDb(pairPaths(convolvePaths(plant, filters)).LR, expected)).toBeLessThan(-250)
  })
})

test('the singular values of [[3, 0], [4, 5]] are √45 and √5', () => {
  const paths = perPath((_, index) => Float64Array.of([3, 4, 0, 5][index]))
  const { largest, smallest } = singularValues(spectraOf(pairPlant(48000, paths), 4))
  expect(largest[1]).toBeCloseTo(Math.sqrt(45), 12)
  expect(smallest[1]).toBeCloseTo(Math.sqrt(5), 12)
})

describe('resampling', () => {
  test('a fractional delay is exact on a tone near the top of the band', () => {
    expect(errorDb(interpolate(tone(600, 0.44), 100.37, 1, 400), tone(400, 0.44, 100.37))).toBeLessThan(-95)
  })

  test('a tone above the new Nyquist frequency is removed', () => {
    const [samples] = resampleAudio({ sampleRateHz: 96000, channels: [tone(4000, 0.3)] }, 48000).channels
    expect(Math.max(...samples.slice(100, -100).map(Math.abs))).toBeLessThan(1e-5)
  })

  test.each([16000, 44100, 192000])('filters that start at once keep their response at %i Hz', (rate) => {
    const filters = pairFilters(
      48000,
      perPath((_, index) => noise(32, index)),
    )
    const result = resamplePaths(filters, rate)
    const before = dtft(pairPaths(filters).RL, 1000 / 48000)
    const after = dtft(pairPaths(result).RL, 1000 / rate)
    const turn = (2 * Math.PI * 1000 * result.addedDelaySamples) / rate
    expect(after.re * Math.cos(turn) - after.im * Math.sin(turn)).toBeCloseTo(before.re, 3)
    expect(after.re * Math.sin(turn) + after.im * Math.cos(turn)).toBeCloseTo(before.im, 3)
  })
})

test('a gate counts from the first arrival and keeps the time origin', () => {
  const plant = asymmetricPaths()
  const gated = gatePaths(plant, 2)
  expect(firstArrivalSample(plant)).toBe(20)
  expect(lengthOf(gated)).toBe(20 + 96)
  expect(pairPaths(gated).RL[38]).toBe(0.17)
})

test('a curve is straight over log frequency and level beyond its ends', () => {
  const points = [
    [100, 0],
    [10000, -12],
  ]
  expect([10, 1000, 20000].map((hz) => curveAt(points, hz))).toEqual([0, expect.closeTo(-6), -12])
})

test('unusable paths are refused with the cause', () => {
  const audio = (...values) => ({
    sampleRateHz: 48000,
    channels: values.map((value) => Float64Array.of(value)),
  })
  expect(() => pathsFromAudio(audio(1, 1), 'plant')).toThrow(/four channels.*found 2/)
  expect(() => pathsFromAudio(audio(1, NaN, 1, 1), 'plant')).toThrow(/LR.*non-finite/)
  expect(() => pathsFromAudio(audio(0, 0, 0, 0), 'plant')).toThrow(/silent/)
})
