import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { loadKemar } from '#main/kemar'
import { loadDesign } from '#main/lab/designs'
import { RigStore } from '#main/store/rig-store'
import { NOMINAL_POSE } from '#shared/geometry'
import { recipeFor } from '#shared/rig/recipe'
import { pairPlant, perPath } from '#shared/signal/pair'
import { lengthOf, scalePaths, selectLoudspeakers } from '#shared/signal/paths'
import { simulatePlant } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { readPaths, scratchFolder, transaural, transauralJson, writePaths } from '#test/cli'
import { evaluate } from '#test/evaluate'
import { startLab } from '#test/lab'
import { manyLoudspeakerPlant } from '#test/many-loudspeakers'
import { seedRig } from '#test/rigs'
import { asymmetricPaths } from '#test/signals'

const gains = (...values) =>
  pairPlant(
    48000,
    perPath((_, index) => Float64Array.of(values[index])),
  )
const db = (gain) => 20 * Math.log10(gain)

function files() {
  const folder = scratchFolder()
  const at = (name) => join(folder, name)
  return { at, plants: [1, 2].map((seed) => writePaths(at(`plant ${seed}.wav`), asymmetricPaths({ seed }))) }
}

test('evaluate gives the figures of plain gains in closed form', async () => {
  const { at } = files()
  const plant = writePaths(at('h.wav'), gains(1, 0.5, 0.25, 0.75))
  const filters = writePaths(at('c.wav'), gains(1, -0.5, 0, 1))
  const { positions } = await transauralJson(['evaluate', filters, plant])
  // The left input reaches the ears as 0.875 and 0.125, and the right one as 0.25 and 0.75.
  const largestSingularValue = Math.sqrt((2.25 + Math.sqrt(2.25 ** 2 - 4)) / 2)
  expect(positions).toMatchObject([
    {
      naturalDb: expect.closeTo((db(2) + db(3)) / 2, 6),
      separationDb: expect.closeTo((db(7) + db(3)) / 2, 6),
      colourationDb: expect.closeTo(0, 3),
      boostDb: expect.closeTo(db(largestSingularValue) - db(0.875) / 2, 6),
    },
  ])
})

test('design takes its flags in any order, and writes filters that cancel', async () => {
  const { at, plants } = files()
  const result = await transauralJson([
    'design',
    '--band',
    300,
    9000,
    ...plants,
    '--taps',
    1500,
    '--max-boost',
    9,
    '--out',
    at('c.wav'),
  ])
  expect(result).toMatchObject({
    method: 'robust',
    band: { lowHz: 300, highHz: 9000 },
    settings: { maxBoostDb: 9 },
  })
  expect(lengthOf(readPaths(at('c.wav')))).toBe(1500)
  const { positions } = await transauralJson(['evaluate', at('c.wav'), '--band', 300, 9000, ...plants])
  expect(positions[0].separationDb).toBeGreaterThan(positions[0].naturalDb + 10)
  expect(positions[0].separationDb).toBeCloseTo(result.positions[0].separationDb, 2)
  expect(positions[0].boostDb).toBeLessThanOrEqual(9)
})

test('a method that uses one position says that the others were left out, and keeps to --max-boost too', async () => {
  const { at, plants } = files()
  const { positions } = await transauralJson([
    'design',
    ...plants,
    '--method',
    'smoothed',
    '--preset',
    'back',
    '--max-boost',
    3,
    '--out',
    at('c.wav'),
  ])
  expect(positions.map(({ evidence }) => evidence)).toEqual(['design', 'left-out'])
  expect(positions[0].boostDb).toBeLessThanOrEqual(3)
})

describe('design writes nothing', () => {
  test.each([
    [['--method', 'magic'], /Allowed choices/],
    [['--taps', 'many'], /whole number.*found many/],
    [['--set', 'colour=red'], /no setting "colour"/],
    [['--band', '900', '300'], /two rising frequencies/],
    [['--weights', '1,2'], /one value for each/],
    [['--preset', 'side'], /no preset "side"/],
  ])('on the wrong usage %j', async (args, message) => {
    const { at, plants } = files()
    expect(await transaural(['design', plants[0], ...args, '--out', at('c.wav')])).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    })
    expect(existsSync(at('c.wav'))).toBe(false)
  })

  test.each([
    ['a missing file', () => undefined, /bad\.wav: there is no such file/],
    ['a text file', (path) => writeFileSync(path, 'Dear diary, '.repeat(9)), /bad\.wav: .*WAV/],
    ['silence', (path) => writePaths(path, scalePaths(asymmetricPaths(), 0)), /silent/],
    [
      'another rate',
      (path) => writePaths(path, asymmetricPaths({ sampleRateHz: 44100 })),
      /48000 Hz and 44100 Hz/,
    ],
  ])('on %s', async (_, make, message) => {
    const { at, plants } = files()
    make(at('bad.wav'))
    expect(await transaural(['design', plants[0], at('bad.wav'), '--out', at('c.wav')])).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(message),
    })
    expect(existsSync(at('c.wav'))).toBe(false)
  })
})

test('design does not write its filters over a plant', async () => {
  const { at, plants } = files()
  const before = readFileSync(plants[1])
  const { code, stderr } = await transaural(['design', ...plants, '--out', `${at('.')}/./plant 2.wav`])
  expect([code, stderr]).toEqual([1, expect.stringMatching(/one of the command's inputs/)])
  expect(readFileSync(plants[1])).toEqual(before)
})

test('design and evaluate work on a rig, by names', async () => {
  const { rig } = await seedRig(scratchFolder(), { method: null })
  const back = ['--rig', rig.folder, '--system', 'Back']
  await transauralJson(['design', ...back, '--method', 'regularised', '--name', '<b>Ours'])
  const { positions } = await transauralJson(['evaluate', ...back, '--design', '<b>Ours'])
  expect(positions.map(({ name, evidence }) => [name, evidence]).slice(0, 2)).toEqual([
    ['Centre', 'design'],
    ['3 cm left', 'left-out'],
  ])
  expect((await transaural(['evaluate', '--rig', rig.folder, '--system', 'Side'])).stderr).toContain(
    'There are: "Front", "Back"',
  )
})

test('the demo’s filters work on the simulator’s true plant, and it says that it is simulated', async () => {
  const out = join(scratchFolder(), 'new folder')
  const { simulated, files, positions, remeasuredDb, systems, verdict } = await transauralJson([
    'demo',
    '--out',
    out,
  ])
  const { rig } = await RigStore.open(files.rig, 'read')
  const plant = simulatePlant(
    await loadKemar(),
    sceneOfPairs('car', 'ceiling', 'headrest'),
    NOMINAL_POSE,
    48000,
  )
  const pair = evaluate(
    readPaths(files.filters, 'filters'),
    selectLoudspeakers(plant, [0, 1]),
    rig.designs[0].band,
  )
  const all = evaluate(readPaths(files.filtersAll, 'filters'), plant, rig.designs[1].band)
  expect(pair.separationDb).toBeGreaterThan(pair.naturalDb + 15)
  expect(Math.abs(positions[0].separationDb - pair.separationDb)).toBeLessThan(0.5)
  expect(Math.abs(remeasuredDb - pair.separationDb)).toBeLessThan(0.5)
  expect(all.effectiveDb).toBeGreaterThan(pair.effectiveDb + 3)
  expect(systems).toMatchObject([
    { name: 'Front', verdict: 'passed', measuredDb: expect.closeTo(pair.effectiveDb, 0) },
    { name: 'All four', verdict: 'passed', measuredDb: expect.closeTo(all.effectiveDb, 0) },
  ])
  expect(systems[1].seated.effectiveDb).toBeGreaterThan(systems[0].seated.effectiveDb + 2)
  expect([verdict, readPaths(files.plant).paths.length, readPaths(files.plantAll).paths.length]).toEqual([
    'passed',
    2,
    4,
  ])
  expect([
    simulated,
    ...rig.designs.map((design) => design.simulated),
    ...rig.takes.map(({ origin }) => origin === 'simulated'),
  ]).toEqual(Array(14).fill(true))
  expect(readFileSync(files.report, 'utf8')).toMatch(/simulated/i)
  expect(await transaural(['demo', '--out', out])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('replaces nothing'),
  })
})

test('design takes a subset of a file’s loudspeakers in any order, and their usable bands', async () => {
  const { at } = files()
  const plant = manyLoudspeakerPlant(4)
  const args = ['design', writePaths(at('four.wav'), plant), '--taps', 1024, '--out', at('c.wav')]
  const result = await transauralJson([...args, '--use', '3,4,1', '--usable-band', '1=900-'])
  expect(result).toMatchObject({
    resolved: { lowHz: 200, highHz: 12000, taps: 1024, gateMs: 15 },
    loudspeakers: [{ name: 'Loudspeaker 3' }, {}, { usableBand: { lowHz: 900, highHz: 24000 } }],
  })
  const truth = evaluate(readPaths(at('c.wav'), 'filters'), selectLoudspeakers(plant, [2, 3, 0]), result.band)
  expect(truth.effectiveDb).toBeGreaterThan(20)
  expect(truth.effectiveDb).toBeCloseTo(result.positions[0].effectiveDb, 1)
  expect(await transaural([...args, '--method', 'smoothed'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/only for a pair[^]*--use 1,2/),
  })
  expect(await transaural([...args, '--use', '1,5'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/1 to 4/),
  })
})

test('suggest ranks methods, and with --subsets choices of loudspeakers', async () => {
  const { at } = files()
  const plant = writePaths(at('three.wav'), manyLoudspeakerPlant(3, { sampleRateHz: 16000 }))
  const { suggestions } = await transauralJson(['suggest', plant, '--max-boost', 9])
  expect(Math.max(...suggestions.map(({ nominal }) => nominal.boostDb))).toBeLessThanOrEqual(9)
  const { stdout } = await transaural(['suggest', plant, '--subsets'])
  expect(stdout).toMatch(/All 3 [^]*a ceiling[^]*Loudspeaker 3 +-?[\d.]+ dB/)
})

test('the window and the command store the same design', async () => {
  const folder = scratchFolder()
  cpSync(join(import.meta.dirname, 'fixtures', 'rig-v1'), folder, { recursive: true })
  await transauralJson(['design', '--rig', folder, '--method', 'seated', '--taps', 256])
  const { lab, call } = await startLab()
  await call('rigs.open', { folder })
  const { rig } = lab.store
  const recipe = recipeFor(rig, rig.sessions.at(-1), rig.setup.systems[0].loudspeakerIds, {
    settings: { taps: 256 },
  })
  await call('designs.create', { name: 'From the window', recipe })
  const [command, window] = lab.store.rig.designs.slice(-2)
  expect({ ...window, id: command.id, name: command.name, createdAt: command.createdAt }).toEqual(command)
  expect(command.resolved).toMatchObject({ taps: 256, lowHz: 200 })
  expect(await loadDesign(lab.store, window.id)).toEqual(await loadDesign(lab.store, command.id))
})
