// Three jobs, from the first start to the exported file.
import { join } from 'node:path'
import { unzipSync } from 'fflate'
import { parse } from 'yaml'
import { loadKemar } from '#main/kemar'
import { RigStore } from '#main/store/rig-store'
import { readWav, writeWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { pathsFromAudio, pathsToAudio } from '#shared/signal/paths'
import { simulatePlant } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { evaluate } from '#test/evaluate'
import { expect, test } from './support/fixtures'
import {
  button,
  chooseMethod,
  enter,
  figure,
  measureNext,
  plot,
  shortenSweeps,
  trace,
} from './support/wizard'

const BAND = { lowHz: 200, highHz: 12000 }

async function truePlant(environment, placement, offset = {}) {
  return simulatePlant(
    await loadKemar(),
    sceneOfPairs(environment, placement),
    { ...NOMINAL_POSE, ...offset },
    48000,
  )
}
const scoreFile = (bytes, plant) => evaluate(pathsFromAudio(readWav(bytes), 'filters'), plant, BAND)

test('a car whose two pairs are measured in one pass, over the thesis’ positions', async ({ app, page }) => {
  test.setTimeout(600_000)
  await app.start()
  await expect(page.getByText('Start a new rig')).toBeVisible()
  await app.create('Simulated car')
  await expect(page.getByRole('meter', { name: 'Left ear level' })).toHaveAttribute('aria-valuetext', /dBFS/)
  await button(page, 'Check the wiring').click()
  await expect(page.getByText(/Both ears heard “Front left” on output 1/)).toBeVisible()
  await expect(page.getByText(/Both ears heard “Front right” on output 2/)).toBeVisible()
  await app.check('rig')

  await app.go('Papers')
  await page.getByLabel('Preset positions').selectOption({ label: 'Thesis tables A.1 and A.2' })
  await expect(page.getByLabel('Position name')).toHaveCount(12)
  await app.go('Papers')
  await page.getByLabel('Preset positions').selectOption({ label: 'Thesis table A.2: leaning' })
  await expect(page.getByLabel('Position name')).toHaveCount(4)
  await button(page, 'Back to the sweeps').click()
  await shortenSweeps(page)
  await measureNext(page)

  // The application dies in the middle of the session, and the wizard goes on where it was.
  await page.goto('about:blank')
  await app.stop('SIGKILL')
  await app.start()
  await expect(page.getByRole('heading', { name: '10 · 6 cm left' })).toBeVisible()
  await expect(page.getByText('All four · outputs 1, 2, 3 and 4')).toBeVisible()
  await app.check('wizard')
  await measureNext(page, 3)
  await expect(page.getByRole('region', { name: 'Systems' })).toHaveText(
    /Front\s*4\/4\s*Back\s*4\/4\s*All four\s*4\/4/,
  )
  await app.check('verdict')
  await app.go('Measure')
  await button(page, 'Edit positions and takes').click()
  await app.check('positions')

  for (const [system, placement, method] of [
    ['Back', 'headrest', 'smoothed'],
    ['Front', 'ceiling', 'robust'],
  ]) {
    await page.getByRole('region', { name: 'Systems' }).getByRole('button', { name: system }).click()
    await app.go('Design')
    await chooseMethod(page, method)
    await expect(page.locator('dl')).toHaveAttribute('aria-busy', 'false')
    await app.check(`design-${method}`)
    const shownDb = await figure(page, 'Measured head')
    await button(page, 'Keep design').click()
    await button(page, 'Verify it').click()
    await expect(page.getByRole('row')).toHaveCount(5)
    await expect(page.getByText('worst', { exact: true })).toHaveCount(1)
    await app.check(`verify-${method}`)

    await app.go('Export')
    const { name, bytes } = await app.save(button(page, 'Save the file'))
    const truth = scoreFile(bytes, await truePlant('car', placement))
    expect(name).toContain('simulated')
    expect(Math.abs(truth.effectiveDb - shownDb)).toBeLessThan(1)
    if (method === 'robust') expect(truth.separationDb).toBeGreaterThan(truth.naturalDb + 12)
  }

  // The design for all four stands beside the pair's, and is one click away.
  await app.go('Design')
  await chooseMethod(page, 'seated')
  await expect(page.locator('dl')).toHaveAttribute('aria-busy', 'false')
  const beside = page.getByRole('group', { name: 'Beside another system' })
  await expect(beside).toContainText(/“All four”: \d/)
  await app.check('design-beside')
  const pairDb = await figure(page, 'Seated separation')
  const promisedDb = parseFloat(await beside.locator('strong').innerText())
  await button(page, 'Show it').click()
  await expect(beside).toContainText(`“Front”: ${pairDb.toFixed(1)}`)
  expect(await figure(page, 'Seated separation')).toBe(promisedDb)
  const centreDb = await figure(page, 'Measured head')
  await button(page, 'Keep design').click()
  await expect(page.getByText('Kept “Seated”')).toBeVisible()
  await app.go('Export')
  const { bytes } = await app.save(button(page, 'Save the file'))
  const four = simulatePlant(
    await loadKemar(),
    sceneOfPairs('car', 'ceiling', 'headrest'),
    NOMINAL_POSE,
    48000,
  )
  expect(Math.abs(scoreFile(bytes, four).effectiveDb - centreDb)).toBeLessThan(1)
  expect(promisedDb).toBeGreaterThan(pairDb + 2)
})

test('a listening room with seven positions, through to CamillaDSP', async ({ app, page }) => {
  test.setTimeout(400_000)
  await app.start()
  await app.create('Simulated room')
  await button(page, 'Check the level').click()
  await expect(page.getByText(/The noise floor is −\d+.*The sweeps will play at/)).toBeVisible()
  await button(page, 'Go on to the sweeps').click()
  await shortenSweeps(page, '0.3')
  await measureNext(page, 7)
  await app.inspect()

  await expect(plot(page, 'Head shadowing')).toBeVisible()
  await page.getByLabel('All positions').check()
  await app.check('inspect-frequency')
  await page.getByLabel('All positions').uncheck()
  for (const [name, title] of [
    ['Time and gate', 'Energy-time curves'],
    ['Phase', 'Group delay'],
    ['Recording', 'Spectrogram'],
  ]) {
    await button(page, name).click()
    await expect(plot(page, title)).toBeVisible()
    await expect(page.getByText('Working it out')).toBeHidden()
    await app.check(`inspect-${name.split(' ')[0].toLowerCase()}`)
  }

  await app.go('Design')
  await button(page, 'Keep design').click()
  await expect(page.getByText('Kept “Seated”')).toBeVisible()
  await chooseMethod(page, 'robust')
  await button(page, 'Reset').click()
  await button(page, 'Keep design').click()
  await expect(page.getByText('Kept “Robust”')).toBeVisible()

  await app.go('Verify')
  await button(page, 'Measure through the filters').click()
  await expect(trace(plot(page, 'Separation with'), 'Re-measured')).toBeVisible({ timeout: 90_000 })
  await app.check('verify-remeasured')
  const predictedDb = await figure(page, 'Measured head')
  await app.go('Verify', 'Compare designs')
  await expect(trace(plot(page, 'Predicted separation'), 'Seated')).toBeVisible()
  await expect(page.getByRole('columnheader', { name: 'Plain stereo' })).toBeVisible()
  await app.check('compare')

  await app.go('Export')
  await page.getByLabel('Target').selectOption({ label: 'CamillaDSP' })
  const files = unzipSync((await app.save(button(page, /Save \d files as a zip/))).bytes)
  const named = (end) => Object.entries(files).find(([name]) => name.endsWith(end))[1]
  const { filters } = parse(new TextDecoder().decode(named('.yml')))
  expect(Object.values(filters).map(({ parameters }) => parameters.channel)).toEqual([0, 1, 2, 3])
  const [centre, aside] = [
    scoreFile(named('.wav'), await truePlant('room', 'stereo')),
    scoreFile(named('.wav'), await truePlant('room', 'stereo', { yM: 0.03 })),
  ]
  expect(Math.abs(centre.effectiveDb - predictedDb)).toBeLessThan(0.5)
  expect(centre.separationDb).toBeGreaterThan(10)
  expect(aside.separationDb).toBeGreaterThan(aside.naturalDb + 2)
})

test('imported measurements, with no hardware', async ({ app, page }) => {
  await app.start()
  await app.create('Listening room')
  for (const step of ['Papers', 'Design', 'Verify', 'Listen', 'Export']) {
    await app.go(step)
    await app.check(`empty-${step.toLowerCase()}`)
  }
  await app.go('Rig')
  await app.check('rig-no-device')
  await button(page, 'Import measurements').click()
  const plants = await Promise.all([-0.03, 0, 0.03].map((yM) => truePlant('free-field', 'stereo', { yM })))
  const files = plants.map((plant, index) => ({
    name: `seat ${index + 1}.wav`,
    mimeType: '',
    buffer: Buffer.from(writeWav(pathsToAudio(plant))),
  }))
  await page.locator('input[type=file]').last().setInputFiles(files)
  await enter(page, 'First of the series', '-3')
  await enter(page, 'Step of the series', '3')
  await button(page, 'Fill').click()
  await button(page, 'Import 3 positions').click()
  await expect(page.getByText('Imported 3 positions.')).toBeVisible()

  await app.go('Design')
  await expect(page.locator('dl')).toContainText(/Seated separation1\d\.\d\sdB.*Sweet spot[4-7]\scm wide/)
  await button(page, 'Keep design').click()
  await button(page, 'Verify it').click()
  await expect(button(page, 'Measure through the filters')).toBeDisabled()
  await app.go('Export')
  const { bytes } = await app.save(button(page, 'Save the file'))
  for (const plant of plants) expect(scoreFile(bytes, plant).separationDb).toBeGreaterThan(12)
  expect(scoreFile(bytes, plants[1]).separationDb).toBeGreaterThan(25)
  const { rig } = await RigStore.open(join(app.home, 'listening-room'), 'read')
  expect(rig.takes.map(({ origin }) => origin)).toEqual(Array(3).fill('imported'))
})
