import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { pairFilters, pairPaths, perPath } from '#shared/signal/pair'
import { peakIndex } from '#shared/signal/statistics'
import { designFilters } from '#shared/design/methods'
import { cropPaths, type PathSet, scalePaths } from '#shared/signal/paths'
import { lacks, run, scratchFolder, writePaths } from '#test/cli'
import { twoEarPlant } from '#test/heads'
import { worstPathErrorDb } from '#test/signals'

const aboutPeak = (set: PathSet) => {
  const peak = peakIndex(pairPaths(set).LL)
  return scalePaths(cropPaths(set, peak - 500, 2000), 1 / pairPaths(set).LL[peak])
}

test.skipIf(lacks('octave'))("smoothed agrees with the thesis' recipe run in Octave", async () => {
  const folder = scratchFolder()
  const plant = scalePaths(twoEarPlant(), 0.5)
  const script = join(import.meta.dirname, 'fixtures', 'design', 'smoothed.m')
  const out = join(folder, 'filters.txt')
  const { code, stderr } = await run('octave', [
    '--no-gui',
    '--quiet',
    script,
    writePaths(join(folder, 'plant.wav'), plant),
    out,
  ])
  expect(code, stderr).toBe(0)
  const rows = readFileSync(out, 'utf8').trim().split('\n')
  const paths = perPath((_, index) => Float64Array.from(rows, (row) => Number(row.split(' ')[index])))
  // With these settings the design has the script's 4096-point grid, and no cut.
  const { filters } = designFilters({
    method: 'smoothed',
    plants: [plant],
    settings: { taps: 2048, gateMs: 15 },
  })
  expect(worstPathErrorDb(aboutPeak(filters), aboutPeak(pairFilters(48000, paths)))).toBeLessThan(-40)
})
