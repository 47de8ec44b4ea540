import { expect, test } from 'vitest'
import { asymmetricPaths, differentPaths, worstPathErrorDb } from '#test/signals'
import { readMat } from '../formats/mat/index'
import type { NamedBytes } from '../formats/named-bytes'
import { NOMINAL_POSE } from '../geometry'
import type { ImportOptions } from '../import/options'
import { assemble, offerOf } from '../import/plants'
import { readSource } from '../import/source'
import { exportPaths } from './export-paths'
import { exportSession } from './export-session'
import { targetsFor } from './targets'

const createdAt = new Date(0).toISOString()
const SUBJECT = { name: 'plant', set: asymmetricPaths(), createdAt }
const SESSION = {
  name: 'Seat',
  createdAt,
  simulated: false,
  places: [
    { xM: 0.8, yM: 0.3, zM: -0.4 },
    { xM: 0.8, yM: -1.1, zM: -0.4 },
  ],
  // Four, so that a matrix of positions could be mistaken for one of paths.
  positions: [{}, { yM: 0.05 }, { yM: -0.05 }, { yawDeg: 10 }].map((offset, index) => ({
    name: `Position ${index}`,
    pose: { ...NOMINAL_POSE, ...offset },
    set: asymmetricPaths({ seed: index + 1 }),
  })),
}

async function imported(files: readonly NamedBytes[], options: ImportOptions, onePosition = false) {
  return assemble(await offerOf(await Promise.all(files.map(readSource)), options, onePosition), options)
}

test.each(targetsFor('plant').filter((format) => format !== 'c-header'))(
  'paths exported as %s are imported as they were',
  async (format) => {
    const { files } = await exportPaths(SUBJECT, format)
    const { positions, warnings } = await imported(files, { sampleRateHz: 48000 })
    expect(worstPathErrorDb(positions[0].plant, SUBJECT.set)).toBeLessThan(-140)
    expect(warnings).toEqual(format === 'text' ? [expect.stringContaining('has no start time')] : [])
  },
)

test.each(targetsFor('plant').filter((format) => format !== 'c-header'))(
  'a plant of 3 or 16 loudspeakers exported as %s is imported as it was',
  async (format) => {
    for (const loudspeakers of [3, 16]) {
      const set = differentPaths('plant', loudspeakers, 64)
      const { files } = await exportPaths({ ...SUBJECT, set }, format)
      const { positions } = await imported(files, { sampleRateHz: 48000, loudspeakers })
      expect([positions.length, positions[0].plant.paths.length]).toEqual([1, loudspeakers])
      expect(worstPathErrorDb(positions[0].plant, set)).toBeLessThan(-140)
    }
  },
)

test.each(['mat', 'sofa'] as const)('a session of three loudspeakers comes back from %s', async (format) => {
  const sets = [64, 80].map((length) => differentPaths('plant', 3, length))
  const positions = sets.map((set, index) => ({ ...SESSION.positions[index], set }))
  const places = [...SESSION.places, { xM: -0.3, yM: 0, zM: 0.1 }]
  const { files } = await exportSession({ ...SESSION, places, positions }, format)
  const back = await imported(files, { loudspeakers: 3, measurements: [1, 2] })
  sets.forEach((set, n) => expect(worstPathErrorDb(back.positions[n].plant, set)).toBeLessThan(-140))
  expect(back.places).toEqual(format === 'sofa' ? places : undefined)
})

test.each([
  [{}, 'h'],
  [{ letter: 'c' }, 'c'],
])('a MAT file with %j has variables that start with %s', async (settings, letter) => {
  const { variables } = await readMat((await exportPaths(SUBJECT, 'mat', settings)).files[0].bytes)
  expect(variables.slice(0, 4).map(({ name }) => name)).toEqual(
    ['ll', 'lr', 'rl', 'rr'].map((path) => `${letter}_${path}`),
  )
})

test.each(['mat', 'sofa'] as const)('a session exported as %s comes back with its poses', async (format) => {
  const { files } = await exportSession(SESSION, format)
  const { positions, places } = await imported(files, format === 'sofa' ? { measurements: [1, 2, 3, 4] } : {})
  expect(positions.map(({ pose }) => pose)).toEqual(SESSION.positions.map(({ pose }) => pose))
  positions.forEach(({ plant }, n) =>
    expect(worstPathErrorDb(plant, SESSION.positions[n].set)).toBeLessThan(-140),
  )
  expect(places).toEqual(format === 'sofa' ? SESSION.places : undefined)

  const third = await imported(files, { measurements: [3] }, true)
  expect(worstPathErrorDb(third.positions[0].plant, SESSION.positions[2].set)).toBeLessThan(-140)
  expect((await imported(files, {}, true)).warnings).toEqual([expect.stringContaining('the first was taken')])
  await expect(imported(files, { measurements: [5] })).rejects.toThrow('the file holds 4')
})
