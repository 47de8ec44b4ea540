// The short paths, taken by their leading button alone.
import { execFile } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import type { Page } from '@playwright/test'
import { createRig } from '#main/lab/rig/create'
import { addLoudspeaker } from '#main/lab/rig/loudspeakers'
import { addTake } from '#main/lab/takes'
import { PACKAGE_ROOT } from '#main/locations'
import { loadKemar } from '#main/kemar'
import { writeWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { simulatePlant } from '#shared/simulation/plant'
import { noise } from '#test/signals'
import { expect, test } from './support/fixtures'
import { button, expectSimple, figure, plot, trace } from './support/wizard'

test.use({ unfolded: false })

const stepsOf = (page: Page) => page.getByRole('navigation', { name: 'Steps' }).getByRole('button')

test('eight clicks lead from the first screen to sound through verified filters in the simulated car', async ({
  app,
  page,
}) => {
  await app.start()
  await page.evaluate(() =>
    addEventListener('click', () => (sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1), true),
  )
  async function lead(name: string, screen: string) {
    const leading = page.getByRole('main').locator('button.primary')
    await expect(leading).toHaveAccessibleName(name, { timeout: 90_000 })
    await expect(leading).toBeEnabled()
    await app.check(`path-${screen}`)
    await expectSimple(page)
    await leading.click()
  }
  await expect(page.getByRole('radio', { name: 'Filters for anyone in a seat' })).toBeChecked()
  await app.check('start')
  await page.getByRole('button', { name: /^Simulated car/ }).click()
  await expect(stepsOf(page)).toHaveText([/Rig/, /Measure/, /Design/, /Verify/, /Listen/, /Export/, /Papers/])
  await lead('Go on to the sweeps', 'rig')
  await lead('Start the sweeps', 'sweeps')
  await expect(trace(plot(page, 'At the left ear'), 'Back right')).toBeVisible({ timeout: 90_000 })
  await lead('Accept and design', 'measure')
  // The front pair alone would give 9 dB.
  expect(await figure(page, 'Seated separation')).toBeGreaterThan(11)
  await lead('Keep and verify', 'design')
  await lead('Measure through the filters', 'unverified')
  await expect(page.getByText(/^Passed: /)).toBeVisible({ timeout: 90_000 })
  await lead('Listen to it', 'verify')
  await lead('Play', 'listen')
  await expect(page.getByText('Sound is on')).toBeVisible()
  await expect(page.getByRole('radio', { name: 'Seated' })).toBeChecked()
  expect(await page.evaluate(() => sessionStorage.clicks)).toBe('8')

  await page.keyboard.press('Escape')
  await page.getByLabel('Sound', { exact: true }).selectOption('File')
  const music = writeWav({ sampleRateHz: 44100, channels: [noise(44100, 1, 0.1)] })
  await page
    .getByLabel('Open a sound file')
    .setInputFiles({ name: 'music.wav', mimeType: 'audio/wav', buffer: Buffer.from(music) })
  await expect(page.getByText('0:00 / 0:01')).toBeVisible()
  await page.getByLabel('Play on').selectOption('Headphones')
  await page.getByRole('slider', { name: 'Azimuth of the source' }).press('PageUp')
  await expect(button(page, 'Placed with KEMAR')).toBeVisible()
  await app.check('path-headphones')
  await expectSimple(page)

  await app.go('Design')
  await button(page, 'Loudspeakers').click()
  await expect(button(page, 'Compare them')).toBeVisible()
  await expectSimple(page)

  await app.go('Export')
  await page.getByLabel('Target').selectOption({ label: 'CamillaDSP' })
  await expect(button(page, /Save \d files as a zip/)).toBeEnabled()
  await app.check('path-export')
  await expectSimple(page)

  // The walk-through's commands run as printed, on this rig and in a home folder of their own.
  const home = mkdtempSync(join(app.home, 'user-'))
  symlinkSync(app.home, join(home, 'Transaural Lab'))
  symlinkSync(join(PACKAGE_ROOT, 'bin'), join(home, 'bin'))
  writeFileSync(join(home, 'music.wav'), music)
  const [, commands] = /```sh\n(.*?)```/s.exec(
    readFileSync(join(PACKAGE_ROOT, 'docs', 'walk-through.md'), 'utf8'),
  )
  const { stdout, stderr } = await promisify(execFile)('sh', ['-ec', commands], {
    cwd: home,
    env: { ...process.env, HOME: home },
  })
  expect(readdirSync(join(home, 'dsp')).join()).toContain('.yml')
  expect(stderr).toContain('on outputs 1,2,3,4')
  expect(stdout).toMatch(/Played 2\.\d s/)

  await app.go('Papers')
  await expect(page.getByRole('group', { name: 'Views of Papers' }).getByRole('button')).toHaveText([
    'Methods and β',
    'Free-field reference',
    'Feedback',
    'Localisation study',
  ])
  expect(await figure(page, 'β')).toBeGreaterThan(await figure(page, 'Effective'))
  await app.check('papers')
  await page.getByLabel('What you want').selectOption('lab')
  await expect(page.getByRole('region', { name: 'Designs' })).toContainText('Seated')
})

test('eight loudspeakers keep the screens simple and the plots readable', async ({ app, page }) => {
  const store = await createRig(join(app.home, 'rig'), 'Eight', 'simulated-room')
  for (let count = 2; count < 8; count++) await addLoudspeaker(store, store.rig.setup.systems[0].id)
  await store.updateSetup((setup) => ({ ...setup, goal: 'seat' }))
  const {
    setup: { loudspeakers, systems },
    sessions: [session],
  } = store.rig
  const place = { sessionId: session.id, positionId: session.positions[0].id, systemId: systems[0].id }
  await addTake(store, {
    fields: { ...place, origin: 'simulated', status: 'accepted', sampleRateHz: 48000 },
    plant: simulatePlant(await loadKemar(), { environment: 'free-field', loudspeakers }, NOMINAL_POSE, 48000),
  })
  await store.close()
  async function expectReadable(title: string) {
    const figure = plot(page, title)
    await expect(figure.getByRole('listitem')).toHaveCount(8)
    expect((await figure.locator('canvas').boundingBox()).height).toBeGreaterThan(170)
    await app.check(`eight-${title.split(' ').at(-1)}`)
  }

  await app.start({ args: [store.rig.folder] })
  await page.getByRole('button', { name: /^Centre/ }).click()
  await expectReadable('At the left ear')
  await expectSimple(page)
  await app.go('Rig')
  await expectSimple(page)
  await app.go('Design')
  await button(page, 'The filters').click()
  await expectReadable('Frequency responses of the filters')
  const responses = plot(page, 'Frequency responses')
  await responses.getByLabel('Side').selectOption('Right input')
  await expect(trace(responses, 'R → Loudspeaker 8')).toBeVisible()
  await expectSimple(page)
  await button(page, 'Loudspeakers').click()
  await expect(button(page, 'Compare them')).toBeVisible()
  await app.check('eight-loudspeakers')
  await expectSimple(page)
  await button(page, 'Keep and verify').click()
  await expect(button(page, 'Measure through the filters')).toBeVisible()
  await app.go('Listen')
  await expect(button(page, 'Play')).toBeEnabled()
  await expectSimple(page)
  await app.go('Export')
  await page.getByLabel('Target').selectOption({ label: 'CamillaDSP' })
  await expect(button(page, /Save \d files as a zip/)).toBeEnabled()
  await expectReadable('Frequency responses as exported')
  await expectSimple(page)

  await page.getByLabel('What you want').selectOption('lab')
  await app.inspect()
  await expectReadable('Head shadowing')
})
