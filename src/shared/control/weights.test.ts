import { expect, test } from 'vitest'
import { impulsePlant } from '#test/loops'
import { gainToDb } from '../signal/decibels'
import { fft } from '../signal/fft'
import { pairPaths } from '../signal/pair'
import { pairSpectraOf } from '../signal/pair-spectra'
import { binFrequencies, levelsDb } from '../signal/spectrum'
import { impulseResponse } from './state-space'
import { uncertaintyOf } from './uncertainty'
import { reciprocal, type Weight, weightLevelsDb, weightSystem } from './weights'

const weight: Weight = {
  gainDb: -4,
  sections: [
    { kind: 'lowShelf', frequencyHz: 60, gainDb: 14, q: 0.7 },
    { kind: 'peak', frequencyHz: 900, gainDb: -20, q: 3 },
    { kind: 'highShelf', frequencyHz: 3000, gainDb: 9, q: 1.2 },
    { kind: 'peak', frequencyHz: 20000, gainDb: 5, q: 0.5 },
  ],
}

test('shelves and peaks have the gains that they are given', () => {
  const levels = (sections: Weight['sections'], hz: number[]) =>
    Array.from(weightLevelsDb({ gainDb: -4, sections }, Float64Array.from(hz), 48000), (db) =>
      Number(db.toFixed(6)),
    )
  expect(levels(weight.sections, [0, 24000])).toEqual([10, 5])
  expect(levels([weight.sections[1]], [900])).toEqual([-24])
  expect(levels([weight.sections[0]], [60])).toEqual([3])
})

test('a weight and its reciprocal are stable systems of eighth order per ear, with the plotted levels', () => {
  const expected = weightLevelsDb(weight, binFrequencies(512, 48000), 48000)
  for (const [each, sign] of [
    [weight, 1],
    [reciprocal(weight), -1],
  ] as const) {
    const system = weightSystem(each, 48000)
    expect(system.a.rows).toBe(16)
    levelsDb(fft(pairPaths(impulseResponse(system, 48000)).RR, 512)).forEach((db, k) =>
      expect(db).toBeCloseTo(sign * expected[k], 3),
    )
  }
})

test("the paper's sums miss a change that the largest singular value sees", () => {
  const gains = (...values: number[]) => pairSpectraOf(impulsePlant(values.map((gain) => [2, gain])), 8)
  const model = gains(1, 0, 0, 0.5)
  // The left ear gains 0.3 from one loudspeaker and loses it from the other: Δ = [[0.3, −0.6], [0, 0.1]].
  const { matrixDb, sumsDb } = uncertaintyOf(model, [model, gains(1.3, 0, -0.3, 0.55)])
  expect(sumsDb[1]).toBeCloseTo(-20, 6)
  expect(matrixDb[1]).toBeCloseTo(gainToDb(Math.sqrt((0.46 + Math.sqrt(0.46 ** 2 - 4 * 0.03 ** 2)) / 2)), 6)
})
