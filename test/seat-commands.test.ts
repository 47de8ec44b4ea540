import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readBank } from '#shared/bank/bank-file'
import { filtersAtPose } from '#shared/bank/mixer'
import { readBytes } from '#main/store/files'
import { readPaths, scratchFolder, transaural, transauralJson, writePaths } from '#test/cli'
import { mean } from '#test/lateral'
import { pose, POSED_PLACES, posedPlant, posedTakes } from '#test/posed-plants'
import { seatPoses, trueSeatedDb } from '#test/seat'

const BAND = { lowHz: 200, highHz: 5000 }
const THREE = { loudspeakers: 3 }
const OWN_EARS = ['--set', 'listener=measured', '--band', BAND.lowHz, BAND.highHz]
const LINE = [0, 0.03, -0.03].map((yM) => pose({ yM }))

function files() {
  const folder = scratchFolder()
  const at = (name) => join(folder, name)
  const table = (name, lines) => (writeFileSync(at(name), lines.join('\n')), at(name))
  const rows = POSED_PLACES.map(({ xM, yM, zM }) => [zM, xM, yM].map((metres) => 100 * metres).join(';'))
  return {
    at,
    table,
    plants: posedTakes(LINE, THREE).map((plant, n) => writePaths(at(`${n}.wav`), plant)),
    places: ['--places', table('places.csv', ['z (cm);x (cm);y (cm)', ...rows])],
    poses: [
      '--poses',
      table(
        'poses.csv',
        LINE.map(({ yM }) => `0,${yM},0,0`),
      ),
    ],
  }
}

test('design and evaluate lead with the same seated figure, which is the true one', async () => {
  const { at, plants, places } = files()
  const made = await transauralJson([
    'design',
    plants[0],
    '--method',
    'seated',
    ...places,
    ...OWN_EARS,
    '--out',
    at('c.wav'),
  ])
  const truth = seatPoses(96).map((each) => posedPlant(each, THREE))
  expect(
    Math.abs(made.seated.effectiveDb - trueSeatedDb(readPaths(at('c.wav'), 'filters'), truth, BAND)),
  ).toBeLessThan(1.5)
  const evaluate = ['evaluate', at('c.wav'), plants[0], ...places, ...OWN_EARS]
  expect((await transauralJson(evaluate)).seated.effectiveDb).toBeCloseTo(made.seated.effectiveDb, 2)
  const { stdout } = await transaural([...evaluate, '--set', 'spreadMm=30'])
  const [, restlessDb] =
    /^Seated separation: ([\d.]+).dB, .* plain stereo\. It is a model of the measured head, as it moves by 30/.exec(
      stdout,
    )
  expect(Number(restlessDb)).toBeLessThan(made.seated.effectiveDb - 1)
})

test('a bank from a sideways line serves the movements that it does not follow, and says what it gives', async () => {
  const { at, plants, places, poses } = files()
  async function bankWith(...options) {
    const { seated } = await transauralJson([
      'bank',
      ...plants,
      ...poses,
      ...options,
      '--taps',
      512,
      '--out',
      at('bank.mat'),
    ])
    const bank = readBank(await readBytes(at('bank.mat')))
    const leakage = seatPoses(96).map((each, n) => {
      // The tracker is as far off as the bank assumes by default.
      const tracked = { ...each, yM: each.yM + (n % 4 < 2 ? 0.003 : -0.003) }
      return 10 ** (-trueSeatedDb(filtersAtPose(bank, tracked), [posedPlant(each, THREE)], BAND) / 10)
    })
    return { seated, trueDb: -10 * Math.log10(mean(leakage)) }
  }
  const [placed, unplaced] = [await bankWith(...places, ...OWN_EARS), await bankWith(...OWN_EARS.slice(2))]
  expect(placed.trueDb).toBeGreaterThan(unplaced.trueDb + 1)
  expect(Math.abs(placed.seated.effectiveDb - placed.trueDb)).toBeLessThan(2)
  expect(unplaced.seated).toBeNull()
})

test('what the model lacks is named', async () => {
  const { at, table, plants, places } = files()
  const design = ['design', '--method', 'seated', '--out', at('c.wav')]
  const refusals = [
    [[plants[0]], /--places/],
    [[plants[0], '--set', 'spreadMm=5'], /spreadMm needs --places/],
    [[...plants, ...places], /--places needs --poses/],
    [[plants[0], '--places', table('two.csv', ['1,1,0', '1,-1,0'])], /each of the 3 loudspeakers; found 2/],
    [[plants[0], '--places', table('cm.csv', ['120,60,0', '1,-1,0', '1,0,0'])], /Line 1: expected metres/],
    [[plants[0], '--places', table('head.csv', ['1,1,0', '0,0,0', '1,0,0'])], /Line 2: .* inside the head/],
  ] as const
  for (const [args, message] of refusals)
    expect((await transaural([...design, ...args])).stderr).toMatch(message)
})
