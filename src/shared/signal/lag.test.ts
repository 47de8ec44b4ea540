import { describe, expect, test } from 'vitest'
import { fft } from './fft'
import { crossSpectrum, lagBetween, lagOf, lagOfPart } from './lag'
import { onsetOf } from './onset'
import { delayed } from './spectrum'
import { added } from './statistics'
import { faded } from './windows'

const WIDTH = 3
/** Two of these correlate as √π·σ·exp(−τ²/4σ²), where σ is the width. */
const bell = (centre: number, gain = 1, length = 200) =>
  new Float64Array(length).map((_, n) => gain * Math.exp(-(((n - centre) / WIDTH) ** 2) / 2))

describe('a lag', () => {
  test.each([0, 0.5, -7.31, 120.77])(
    'of %f samples has the closed form’s place, height and curvature',
    (lag) => {
      const { lagSamples, height, curvature } = lagBetween([bell(40 + lag, -2, 300)], [bell(40)])
      expect(lagSamples).toBeCloseTo(lag, 6)
      expect(height).toBeCloseTo(-2 * Math.sqrt(Math.PI) * WIDTH, 6)
      expect(curvature).toBeCloseTo(height / (2 * WIDTH ** 2), 6)
    },
  )

  test.each([0.1, 0.3, 0.5, -3.6])('of %f samples is exact for an impulse, which fills the band', (lag) => {
    const impulse = fft([1], 1024)
    expect(lagOf(crossSpectrum([delayed(impulse, lag)], [impulse])).lagSamples).toBeCloseTo(lag, 6)
  })

  test('is looked for where, and with the polarity, that is asked', () => {
    const later = added([bell(30, 0.5), bell(80.25, -1), bell(140, 0.7)])
    const lagIn = (search) => lagBetween([later], [bell(50)], search).lagSamples
    expect(lagIn({})).toBeCloseTo(30.25, 6)
    expect(lagIn({ polarity: 1 })).toBeCloseTo(90, 6)
    expect(lagIn({ from: -40, to: 10 })).toBeCloseTo(-20, 6)
  })

  test('of a narrow band of treble is found on the right cycle by finer steps', () => {
    const burst = (centre: number) => bell(centre).map((value, n) => value * Math.cos(2 * (n - centre)))
    const { lagSamples } = lagBetween([burst(60.5)], [burst(50)], { polarity: 1, stepsPerSample: 4 })
    expect(lagSamples).toBeCloseTo(10.5, 3)
  })

  test('of silence is zero', () => {
    expect(lagBetween([bell(0, 0)], [bell(50)]).lagSamples).toBe(0)
  })

  test('of the direct sound ignores a louder reflection that moves the other way', () => {
    const [earlier, later] = [added([bell(50), bell(120, 3)]), added([bell(54.3), bell(112, 3)])]
    const part = { start: 30, window: faded(new Float64Array(50).fill(1), 5, 10) }
    expect(lagOfPart(later, earlier, part, { expected: 2, reach: 12 })).toBeCloseTo(4.3, 3)
  })
})

test('an onset is where the first response reaches a share of the largest peak', () => {
  const reaching = (share: number) => WIDTH * Math.sqrt(-2 * Math.log(share))
  const responses = [bell(100, -1), bell(60, 0.2)]
  expect(onsetOf(responses)).toBe(Math.ceil(60 - reaching(0.5)))
  expect(onsetOf(responses, 0.3)).toBe(Math.ceil(100 - reaching(0.3)))
  expect(onsetOf([bell(0, 0)])).toBe(0)
})
