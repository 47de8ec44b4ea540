import { expect, test } from 'vitest'
import { fft } from './fft'
import { smoothOverOctaves } from './octave-smoothing'
import { pairPlant, perPath } from './pair'
import { spectraOf } from './path-spectra'
import { conditionNumbers, energyTimeCurve, groupDelaySamples, phaseDeg } from './response-curves'

test('the energy-time curve of a tone burst is its envelope', () => {
  const envelope = (n) => Math.exp(-(((n - 500) / 100) ** 2))
  const curve = energyTimeCurve(
    Float64Array.from({ length: 1000 }, (_, n) => envelope(n) * Math.sin(0.7 * n)),
  )
  for (const n of [300, 431, 500, 650]) expect(curve[n]).toBeCloseTo(20 * Math.log10(envelope(n)), 4)
})

test('phase and group delay of a delayed one-pole filter are those of its formula', () => {
  const [pole, delay, bin, size] = [0.6, 7, 37, 512]
  const samples = Float64Array.from({ length: 200 }, (_, n) => (n < delay ? 0 : pole ** (n - delay)))
  const omega = (2 * Math.PI * bin) / size
  const [re, im] = [1 - pole * Math.cos(omega), pole * Math.sin(omega)]
  expect(phaseDeg(fft(samples, size), delay)[bin]).toBeCloseTo((-180 / Math.PI) * Math.atan2(im, re), 8)
  expect(groupDelaySamples(samples, size)[bin]).toBeCloseTo(
    delay + (pole * Math.cos(omega) - pole ** 2) / (re ** 2 + im ** 2),
    8,
  )
})

test('the condition number of [[a, b], [b, a]] is (a + b) / (a − b)', () => {
  const paths = perPath((_, index) => Float64Array.of([1, 0.8, 0.8, 1][index]))
  expect(conditionNumbers(spectraOf(pairPlant(48000, paths), 4))[1]).toBeCloseTo(9, 10)
})

test('smoothing averages values or powers over the octave, and keeps gaps', () => {
  const hz = [100, 120, 130, 140, 1000]
  const levels = [0, 10, NaN, 20, -7]
  expect([...smoothOverOctaves(hz, levels, 1, 'values')]).toEqual([10, 10, NaN, 10, -7])
  expect(smoothOverOctaves(hz, levels, 1, 'power')[1]).toBeCloseTo(10 * Math.log10(111 / 3))
})
