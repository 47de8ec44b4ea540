import { describe, expect, it } from 'vitest'
import { noise } from '#test/signals'
import { powerToDb } from '../../signal/decibels'
import { peakIndex } from '../../signal/statistics'
import { bandCentresHz, bandPowers, totalLevelDb, windowFrames, withSpectrum } from './band-spectrum'
import { splOffsetDb } from './calibrator'

const RATE_HZ = 48000
const centresHz = bandCentresHz(RATE_HZ)
const sine = (hz: number, peak: number) =>
  new Float64Array(windowFrames(RATE_HZ)).map((_, n) => peak * Math.sin((2 * Math.PI * hz * n) / RATE_HZ))
const spectrumOf = (samples: Float64Array) => bandPowers(samples, RATE_HZ, null)

describe('the live spectrum', () => {
  it('shows a sine at its frequency and its RMS level', () => {
    const powers = spectrumOf(sine(1000, 0.1))
    expect(centresHz[peakIndex(powers)]).toBe(1000)
    expect(powerToDb(powers[peakIndex(powers)])).toBeCloseTo(-23.01, 1)
  })

  it.each([
    [50.12, -30.2],
    [100, -19.1],
    [1000, 0],
    [10000, -2.5],
  ])('weights %s Hz by the %s dB of the standard’s table', (hz, tableDb) => {
    const powers = spectrumOf(sine(hz, 1))
    expect(totalLevelDb(powers, centresHz, 'Z')).toBeCloseTo(-3.01, 1)
    expect(Math.abs(totalLevelDb(powers, centresHz, 'A') + 3.01 - tableDb)).toBeLessThan(0.2)
  })

  it('takes out a microphone that is 6 dB too sensitive', () => {
    const powers = bandPowers(sine(4000, 1), RATE_HZ, [
      [1000, 0],
      [2000, 6],
    ])
    expect(totalLevelDb(powers, centresHz, 'Z')).toBeCloseTo(-9.01, 1)
  })

  it('averages for as long as it is told, and holds the peak of a single spectrum', () => {
    const after = (averagingSeconds: number) =>
      [1, 9, 2].reduce(
        (held, power) => withSpectrum(held, Float64Array.of(power), 0.1, averagingSeconds),
        undefined,
      )
    expect(after(Infinity).average[0]).toBeCloseTo(4)
    expect(after(0.2).average[0]).toBeCloseTo(3.5)
    expect(after(0).average[0]).toBe(2)
    expect(after(Infinity).peak[0]).toBe(9)
  })
})

describe('a calibrator', () => {
  const tone = (peak: number) => spectrumOf(sine(251.2, peak))

  it('gives the offset from dBFS to dB SPL', () => {
    expect(splOffsetDb([tone(0.1), tone(0.1)], -20, 114)).toBeCloseTo(114 + 23.01, 1)
  })

  it('is not read from noise, silence, a tone that wanders or one that clips', () => {
    expect(() => splOffsetDb([spectrumOf(noise(16384, 1, 0.1))], -8, 94)).toThrow(/no single tone/)
    expect(() => splOffsetDb([tone(0)], -300, 94)).toThrow(/no single tone/)
    expect(() => splOffsetDb([tone(0.1), tone(0.11)], -19, 94)).toThrow(/not steady/)
    expect(() => splOffsetDb([tone(1)], 0, 94)).toThrow(/clips/)
  })
})
