import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { DATA, run, scratchFolder, transauralJson } from '#test/cli'

/** It scores filters on 48 measured people, and shares no code with ours. */
async function seatTool(...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await run(join(DATA, '..', 'tools', 'seat'), args)
  expect(code, stderr).toBe(0)
  return stdout
}

describe.skipIf(!DATA)('seated filters from one take of a dummy, on real people', () => {
  test.each([
    ['a pair', 11, ['--azimuths', '30,-30']],
    ['four loudspeakers between walls', 14.5, ['--azimuths', '30,-30,110,-110', '--room']],
    ['eight loudspeakers', 19.5, ['--azimuths', '30,-30,110,-110,60,-60,150,-150']],
  ])('%s give %d dB, about as stated', async (_, leastDb, layout) => {
    const folder = scratchFolder()
    const [plant, places, filters] = ['00.wav', 'places.csv', 'filters.wav'].map((name) => join(folder, name))
    await seatTool('takes', folder, ...layout)
    const { seated, positions } = await transauralJson([
      'design',
      plant,
      '--method',
      'seated',
      '--places',
      places,
      '--out',
      filters,
    ])
    const truth = JSON.parse(await seatTool('score', filters, ...layout))
    expect(truth.seatedDb).toBeGreaterThan(leastDb)
    expect(Math.abs(seated.effectiveDb - truth.seatedDb)).toBeLessThan(2)
    expect(Math.abs(seated.naturalEffectiveDb - truth.naturalSeatedDb)).toBeLessThan(1)
    expect(positions[0].boostDb).toBeLessThanOrEqual(12)
    expect(positions[0].colourationDb).toBeLessThanOrEqual(4.5)
  })
})
