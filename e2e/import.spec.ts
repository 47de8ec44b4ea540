import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { loadPlant } from '#main/lab/takes'
import { RigStore } from '#main/store/rig-store'
import { writeWav } from '#shared/formats/wav'
import { idsOf, mainPairOf } from '#shared/rig/loudspeakers'
import { measuredPositions } from '#shared/rig/queries'
import { pairPaths, PATH_NAMES } from '#shared/signal/pair'
import { pathsToAudio } from '#shared/signal/paths'
import { fixture } from '#test/damage'
import { rewText } from '#test/rew'
import { asymmetricPaths, differentPaths, worstPathErrorDb } from '#test/signals'
import { createRig } from '#main/lab/rig/create'
import { type App, expect, test } from './support/fixtures'

async function open(app: App, { allLoudspeakers = false } = {}) {
  const folder = join(app.home, 'rig')
  const made = await createRig(folder, 'Passat', 'car')
  if (allLoudspeakers) {
    await made.updateSetup((setup) => ({
      ...setup,
      systems: [{ ...setup.systems[0], name: 'All four', loudspeakerIds: idsOf(setup.loudspeakers) }],
    }))
  }
  await made.close()
  await app.start({ args: [folder] })
  await app.go('Measure', 'From files')
  return async () => {
    const store = await RigStore.open(folder, 'read')
    return {
      store,
      measured: measuredPositions(store.rig, store.rig.sessions.at(-1), store.rig.setup.systems[0].id),
    }
  }
}

const drop = (page: Page, files: Record<string, Uint8Array | string>) =>
  page
    .locator('input[type=file]')
    .last()
    .setInputFiles(
      Object.entries(files).map(([name, content]) => ({ name, mimeType: '', buffer: Buffer.from(content) })),
    )

async function finish(page: Page, amount: string) {
  await page.getByRole('button', { name: `Import ${amount}` }).click()
  await expect(page.getByText(`Imported ${amount}.`)).toBeVisible()
}

test('several four-channel files become positions with the offsets that the user gives', async ({
  app,
  page,
}) => {
  const stored = await open(app)
  await app.check('import-empty')
  const plants = [1, 2, 3].map((seed) => asymmetricPaths({ seed }))
  await drop(
    page,
    Object.fromEntries(
      [10, 2, 1].map((number, index) => [`seat ${number}.wav`, writeWav(pathsToAudio(plants[index]))]),
    ),
  )
  await expect(page.getByText('Some are in the same place')).toBeVisible()
  await page.getByLabel('First of the series').fill('-4')
  await page.getByLabel('Step of the series').fill('4')
  await page.getByRole('button', { name: 'Fill' }).click()
  await page.getByLabel('seat 10: Turned left').fill('7,5')
  await page.keyboard.press('Tab')
  await app.check('import-positions')
  await finish(page, '3 positions')
  // The sweeps would play all four loudspeakers, and the plots still find the takes of the pair.
  await page.getByRole('button', { name: 'Inspect them' }).click()
  await expect(page.getByRole('figure', { name: 'Frequency responses' })).toContainText('H_LR')

  const { store, measured } = await stored()
  expect(measured.map(({ position, take }) => [take.sourceNames[0], position.yM, position.yawDeg])).toEqual([
    ['seat 2.wav', 0, 0],
    ['seat 1.wav', -0.04, 0],
    ['seat 10.wav', 0.04, 7.5],
  ])
  expect(worstPathErrorDb(await loadPlant(store, measured[2].take.id), plants[0])).toBeLessThan(-140)
})

test('REW exports in the wrong order are noticed, and put right by reassigning', async ({ app, page }) => {
  const stored = await open(app)
  const truth = asymmetricPaths()
  const files = (['RL', 'RR', 'LL', 'LR'] as const).map((name, index) => [
    `${index}.txt`,
    rewText(pairPaths(truth)[name]),
  ])
  await drop(page, Object.fromEntries(files.slice(0, 3)))
  await expect(page.getByRole('alert')).toContainText('found 3 files')
  await app.check('import-incomplete')
  await drop(page, Object.fromEntries(files.slice(3)))
  await expect(page.getByText('seem to be swapped')).toBeVisible()
  await app.check('import-warning')
  await page.getByLabel('Channel of LL').selectOption({ label: '3 · 2.txt' })
  await page.getByLabel('Channel of LR').selectOption({ label: '4 · 3.txt' })
  await expect(page.getByText('seem to be swapped')).toBeHidden()
  await finish(page, '1 position')

  const { store, measured } = await stored()
  expect(worstPathErrorDb(await loadPlant(store, measured[0].take.id), truth)).toBeLessThan(-140)
})

test("a SOFA file's chosen measurements and loudspeakers are imported", async ({ app, page }) => {
  const stored = await open(app)
  await drop(page, { 'room.sofa': fixture('emitters-fir-e.sofa') })
  await expect(page.getByRole('button', { name: 'Import 2 positions' })).toBeEnabled()
  await app.check('import-sofa')
  await page.getByLabel('Right loudspeaker', { exact: true }).selectOption({ index: 1 })
  await page.getByLabel('1 · centred').uncheck()
  await page.getByLabel("Move the rig's loudspeakers there").check()
  const before = mainPairOf((await stored()).store.rig.setup.loudspeakers)
  await finish(page, '1 position')

  const { store, measured } = await stored()
  const paths = pairPaths(await loadPlant(store, measured[0].take.id))
  expect(measured.map(({ position }) => position.yawDeg)).toEqual([10])
  expect(mainPairOf(store.rig.setup.loudspeakers)).not.toEqual(before)
  expect(PATH_NAMES.map((name) => paths[name].findLast(Boolean) * 2 ** 16)).toEqual([213, 223, 211, 221])
})

test("a MAT cube's assumed order is stated and can be changed, and a two-ear curve gives two", async ({
  app,
  page,
}) => {
  const stored = await open(app)
  await drop(page, {
    'mic.csv': fixture('cal-left-right.csv'),
    'cube.mat': fixture('cube-speaker-ear-sample.mat'),
  })
  await expect(page.getByText('does not say the order of its axes')).toBeVisible()
  await page.getByLabel('First axis counts').selectOption({ label: 'Ears' })
  await expect(page.getByText('The data contradicts this order')).toBeVisible()
  await app.check('import-cube')
  await finish(page, '1 position')

  const { store, measured } = await stored()
  expect((await loadPlant(store, measured[0].take.id)).paths[0][1].find(Boolean)).toBeCloseTo(0.27, 6)
  expect(store.rig.curves.map(({ points }) => points[0][1])).toEqual([-2.25, 2.25])
})

test('four loudspeakers come as a file each', async ({ app, page }) => {
  const stored = await open(app, { allLoudspeakers: true })
  const truth = differentPaths('plant', 4)
  const files = truth.paths.map((channels, index) => [
    `seat ${index}.wav`,
    writeWav({ sampleRateHz: 48000, channels }),
  ])
  await drop(page, Object.fromEntries(files))
  await expect(page.getByLabel('Channel of 4R')).toHaveValue('8')
  await app.check('import-four')
  await finish(page, '1 position')

  const { store, measured } = await stored()
  expect(worstPathErrorDb(await loadPlant(store, measured[0].take.id), truth)).toBeLessThan(-140)
})

test('a missing rate is asked for, a bad file changes nothing, and curves are kept until deleted', async ({
  app,
  page,
}) => {
  const stored = await open(app)
  const curve = 'Hz;dB\n20;6,5\n200;1\n1000;0\n20000;-4\n'
  await drop(page, { 'house.csv': curve, 'cut.wav': fixture('noise.wav').subarray(0, 999) })
  await expect(page.getByRole('alert')).toContainText('cut.wav: The WAV file is cut short')
  expect((await stored()).store.rig).toMatchObject({ curves: [], takes: [] })

  await drop(page, { 'house.csv': curve })
  await expect(page.getByRole('img', { name: 'Plot of house' })).toBeVisible()
  await app.check('import-curve')
  expect((await stored()).store.rig.curves[0].points[0]).toEqual([20, 6.5])
  await page.getByRole('button', { name: 'Delete house' }).click()
  await expect(page.getByText('None yet. A curve')).toBeVisible()

  await drop(page, { 'matrix.mat': fixture('matrix.mat') })
  await expect(page.getByRole('alert')).toContainText('no sample rate')
  await page.getByLabel('Sample rate').fill('44100')
  await page.keyboard.press('Enter')
  await finish(page, '1 position')
  expect((await stored()).measured[0].take.sampleRateHz).toBe(44100)
})
