import { join } from 'node:path'
import { expect, test } from 'vitest'
import { DATA, run, scratchFolder, transauralJson } from '#test/cli'

test.skipIf(!DATA).each([
  ['kemar-lateral', ['y+000mm.wav', 'y+045mm.wav', 'y-150mm.wav'], [100, 20000]],
  ['kemar-four', ['y+000mm.wav', 'y-035mm.wav'], [200, 12000]],
  ['room-bbc', ['plant.wav'], [200, 12000]],
  ['room-bbc', ['plant-four.wav'], [200, 12000]],
  ['room-iosr', ['yaw+00.wav', 'yaw-05.wav'], [200, 7000]],
])('evaluate agrees with the independent scorer on %s', async (folder, names, band) => {
  const plants = names.map((name) => join(DATA, folder, name))
  const filters = join(scratchFolder(), 'filters.wav')
  await transauralJson(['design', plants[0], '--out', filters])
  const { positions } = await transauralJson(['evaluate', filters, ...plants, '--band', ...band])
  const { stdout } = await run('/usr/bin/python3', [
    join(DATA, '../tools/score'),
    filters,
    ...plants,
    '--band',
    ...band,
  ])
  const scores = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  expect(scores).toHaveLength(plants.length)
  for (const [index, score] of scores.entries()) {
    for (const key of [
      'effectiveDb',
      'weakestBandDb',
      'naturalEffectiveDb',
      'naturalDb',
      'separationDb',
      'colourationDb',
      'boostDb',
    ])
      expect(Math.abs(positions[index][key] - score[key])).toBeLessThan(0.01)
  }
})
