import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { loadKemar } from '#main/kemar'
import { defaultBand } from '#shared/evaluation/indices'
import { figureOf, sweepMovement } from '#shared/evaluation/movement'
import { simulatedScorer } from '#shared/scoring/simulated-scores'
import { BETA_WIDTH, sweetSpotWidth } from '#shared/evaluation/sweet-spot'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { DATA, readPaths } from '#test/cli'
import { evaluate } from '#test/evaluate'

describe.skipIf(!DATA)("the thesis' filters on kemar-lateral", () => {
  const folder = join(DATA, 'kemar-lateral')
  const band = defaultBand(44100)

  function scored() {
    const filters = readPaths(join(folder, 'thesis-filters.wav'))
    const samples = readdirSync(folder)
      .filter((name) => /^y.*mm\.wav$/.test(name))
      .map((name) => ({
        yM: parseInt(name.slice(1)) / 1000,
        ...evaluate(filters, readPaths(join(folder, name)), band),
      }))
    expect(samples).toHaveLength(61)
    return { filters, samples: samples.sort((a, b) => a.yM - b.yM) }
  }

  it('are within one step of the 7.5 cm that counting the plants above 10 dB gives', () => {
    const { samples } = scored()
    expect(samples.filter(({ separationDb }) => separationDb > 10)).toHaveLength(15)
    const { widthM, leastM, mostM } = sweetSpotWidth(
      samples.map((figures) => ({ yM: figures.yM, figures })),
      BETA_WIDTH,
    )
    expect(widthM).toBeGreaterThan(0.07)
    expect(widthM).toBeLessThan(0.08)
    expect([leastM, mostM]).toEqual([expect.closeTo(0.07, 9), expect.closeTo(0.08, 9)])
  })

  it('score the same on the simulator at all 61 positions', async () => {
    const { filters, samples } = scored()
    const scene = sceneOfPairs('free-field', 'stereo')
    const scoreAt = simulatedScorer({ head: await loadKemar(), scene }, { filters }, band)
    sweepMovement(scoreAt, { reachM: 0.15, points: 3 }).sideways.forEach(({ yM, score }, index) => {
      expect(yM).toBeCloseTo(samples[index].yM, 6)
      for (const figure of ['effectiveDb', 'naturalDb', 'separationDb', 'colourationDb'] as const) {
        expect(Math.abs(figureOf(score, figure) - samples[index][figure])).toBeLessThan(0.2)
      }
    })
  })
})
