import { describe, expect, it } from 'vitest'
import { defaultBand } from '#shared/evaluation/indices'
import { filtersAtPose } from '#shared/bank/mixer'
import { designBank } from '#test/banks'
import { DATA, readPaths } from '#test/cli'
import { evaluate } from '#test/evaluate'
import { kemarFile, LATERAL_MM } from '#test/lateral'
import { pose } from '#test/posed-plants'

describe.skipIf(!DATA)('a bank with default settings on kemar-lateral', () => {
  it('made from five positions, gives 25 dB at all 61, and 18 dB with the pose 5 mm wrong', () => {
    const plantAt = (mm: number) => readPaths(kemarFile(DATA, mm))
    const measuredMm = [0, 75, -75, 150, -150]
    const { bank } = designBank({
      plants: measuredMm.map(plantAt),
      poses: measuredMm.map((mm) => pose({ yM: mm / 1000 })),
    })
    for (const mm of LATERAL_MM) {
      const plant = plantAt(mm)
      const scoreWith = (errorMm: number) =>
        evaluate(filtersAtPose(bank, pose({ yM: (mm + errorMm) / 1000 })), plant, defaultBand(44100))
      const exact = scoreWith(0)
      expect(exact.effectiveDb).toBeGreaterThan(25)
      expect(exact.boostDb).toBeLessThan(12)
      expect(Math.min(scoreWith(5).effectiveDb, scoreWith(-5).effectiveDb)).toBeGreaterThan(18)
    }
  })
})
