import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadKemar } from '#main/kemar'
import { observationOf } from '#shared/evaluation/observation'
import { localise } from '#shared/scoring/localisation'
import { DATA, readPaths } from '#test/cli'
import { kemarFile, mean } from '#test/lateral'

test.skipIf(!DATA)('the binaural model is near to that of the Auditory Modeling Toolbox', async () => {
  const filters = readPaths(join(DATA, 'kemar-lateral', 'thesis-filters.wav'), 'filters')
  const [centre, near, far] = localise({
    design: { filters },
    observations: [0, 30, 60].map((mm) => observationOf(`${mm} mm`, readPaths(kemarFile(DATA, mm)))),
    head: await loadKemar(),
    azimuthsDeg: [0, 30, 60, -60, 85],
  })
  const rows = [
    [centre, 'naturalDeg', [0, 25.7, 41.8, -41.8, 49.7]],
    [far, 'naturalDeg', [8.9, 36.2, 38.3, -35.3, 40.1]],
    [centre, 'heardDeg', [0, 31.6, 61.8, -61.8, 83.6]],
    [near, 'heardDeg', [1.7, 29.3, 63.9, -61.1, 70.1]],
    [far, 'heardDeg', [5.5, 27.3, 49.6, -59.6, 55.6]],
  ] as const
  const errors = rows.flatMap(([sources, key, expected]) =>
    sources.map((source, index) => Math.abs(source[key] - expected[index])),
  )
  expect(mean(errors)).toBeLessThan(5)
})
