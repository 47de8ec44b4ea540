import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { RigStore } from '#main/store/rig-store'
import { skipPulse, startPulseServer } from '#test/pulse-server'
import { seedRig } from '#test/rigs'
import type { Page } from '@playwright/test'
import { resourcePath } from '#main/locations'
import { writeWav } from '#shared/formats/wav'
import { asymmetricPaths, noise } from '#test/signals'
import { skipVirtualRoom, startVirtualRoom } from '#test/virtual-room'
import { expect, test } from './support/fixtures'
import { enter, expectSimple } from './support/wizard'

const button = (page: Page, name: string) => page.getByRole('main').getByRole('button', { name, exact: true })
const output = (page: Page) => page.getByRole('combobox', { name: 'Play on' })
const figure = (page: Page, label: string) => page.locator(`dt:text-is("${label}") + dd`)
const levelDb = async (page: Page, side: string) =>
  Number(await page.getByRole('meter', { name: `${side} level` }).getAttribute('aria-valuenow'))
const leftOverRightDb = (page: Page) =>
  expect.poll(async () => (await levelDb(page, 'Left')) - (await levelDb(page, 'Right')))

test('switches, places and follows the draft while it plays, until Esc', async ({ app, page }) => {
  await app.startSeeded({ template: 'simulated-room' })
  await app.go('Listen', 'Play')
  await expect(page.getByText('nothing is audible')).toBeVisible()
  await expect(page.getByRole('radio', { name: 'Draft in Design' })).toBeVisible()
  const direction = page.getByRole('combobox', { name: 'Direction' })
  await direction.selectOption('Left ear')
  await page.keyboard.press('0')
  await button(page, 'Play').click()
  await leftOverRightDb(page).toBeGreaterThan(40)
  await expect(figure(page, 'Level match')).toHaveText('0.0 dB')

  const dial = page.getByRole('slider', { name: 'Azimuth of the source' })
  const { x, y, width, height } = await dial.boundingBox()
  await page.mouse.move(x + width / 2, y + 20)
  await page.mouse.down()
  await page.mouse.move(x + width - 20, y + height / 2, { steps: 8 })
  await page.mouse.up()
  await expect(dial).toHaveAttribute('aria-valuetext', '90° to the right')
  await expect(direction).toHaveValue('placed')
  await direction.selectOption('Both ears')
  await direction.selectOption('Placed')
  await leftOverRightDb(page).toBeLessThan(-4)

  await page.keyboard.press('1')
  await expect(figure(page, 'Level match')).not.toHaveText('0.0 dB')
  const stored = await figure(page, 'Level match').innerText()
  await app.check('play')
  await expectSimple(page)

  await app.go('Design', 'Filters')
  await page.getByRole('textbox', { name: 'Boost limit' }).fill('1')
  await page.keyboard.press('Enter')
  await app.go('Listen', 'Play')
  await expect(page.getByRole('radio', { name: 'Draft in Design' })).toBeChecked()
  await expect(figure(page, 'Level match')).not.toHaveText(stored)
  await expect(page.getByText('Sound is on')).toBeVisible()

  await page.keyboard.press('Escape')
  await expect(button(page, 'Play')).toBeEnabled()
  await expect(page.getByText('Sound is on')).toBeHidden()

  // Each output keeps its own volume through a restart of the page.
  const volume = page.getByRole('textbox', { name: 'Volume' })
  await enter(page, 'Volume', '-21')
  await output(page).selectOption('Headphones')
  await expect(volume).toHaveValue('-30')
  await page.reload()
  await app.go('Listen', 'Play')
  await expect(output(page)).toHaveAttribute('title', 'Headphones')
  await output(page).selectOption('Loudspeakers')
  await expect(volume).toHaveValue('-21')
  await page.keyboard.press('Space')
  await expect(page.getByText('Sound is on')).toBeVisible()
})

test('previews a file on headphones, placed with a SOFA set', async ({ app, page }) => {
  test.skip(skipVirtualRoom, 'The virtual room needs jackd2, brutefir and sox.')
  const room = await startVirtualRoom(asymmetricPaths())
  app.stopLater(room.stop)
  await app.startSeeded({ template: 'simulated-room' }, { env: room.env })
  await app.go('Listen', 'Play')
  await page.getByLabel('Sound', { exact: true }).selectOption('File')
  await expect(button(page, 'Play')).toBeDisabled()
  const open = (name: string, bytes: Uint8Array) =>
    page
      .getByLabel('Open a sound file')
      .setInputFiles({ name, mimeType: 'audio/wav', buffer: Buffer.from(bytes) })
  await open('notes.wav', new Uint8Array(100))
  await expect(page.getByRole('alert')).toContainText('notes.wav: This is neither a WAV nor a FLAC file.')
  await open('<b>noise.wav', writeWav({ sampleRateHz: 44100, channels: [noise(44100 * 30, 1, 0.1)] }))
  await expect(page.getByText('<b>noise.wav')).toBeVisible()
  // It came in two parts.
  await expect(page.getByText('0:00 / 0:30')).toBeVisible()

  await page.getByRole('slider', { name: 'Azimuth of the source' }).press('PageUp')
  await button(page, 'Placed with KEMAR').click()
  await app.check('play-head')
  await page
    .getByLabel('Open a SOFA file')
    .setInputFiles(resourcePath('kemar', 'MIT_KEMAR_normal_pinna.sofa'))
  await expect(button(page, 'Placed with MIT_KEMAR_normal_pinna')).toBeVisible()

  await output(page).selectOption('Headphones')
  await page.getByText('Device and position').click()
  await page.getByLabel('Output device').selectOption('room (JACK)')
  await button(page, 'Play').click()
  await leftOverRightDb(page).toBeGreaterThan(4)
  await app.check('play-headphones')

  await output(page).selectOption('Loudspeakers')
  await expect(page.getByText('Sound is on')).toBeHidden()
})

test('is the computer’s output while it plays, and exports a unit that does so from login on', async ({
  app,
  page,
}) => {
  test.skip(skipPulse, 'The private sound server needs pulseaudio.')
  const server = await startPulseServer([{ name: 'desk', channelMap: 'front-left,front-right' }])
  app.stopLater(server.kill)
  const { folder } = (await seedRig(join(app.home, 'rig'), { template: 'simulated-room' })).rig
  const store = await RigStore.open(folder, 'write')
  const device = { api: 'pulse', inputDevice: 'Monitor of desk', outputDevice: 'desk', sampleRateHz: 44100 }
  await store.updateSetup((setup) => ({ ...setup, device }))
  await store.close()
  await app.start({ args: [folder], env: server.env })
  await app.go('Listen', 'Play')
  await page.getByLabel('Use as this computer’s output').check()
  await page.getByLabel('Make it the default').check()
  await button(page, 'Play').click()
  await expect(page.getByText("is the computer's output until")).toBeVisible()
  await expect(figure(page, 'Delay')).toContainText('ms')
  expect(await server.pactl('get-default-sink')).toBe('transaural')
  await app.check('play-as-output')
  await expectSimple(page)
  await button(page, 'Stop').click()
  await expect.poll(() => server.pactl('list', 'short', 'sinks')).not.toContain('transaural')

  await app.go('Export')
  await button(page, 'At login').click()
  await enter(page, 'Volume', '-15')
  const saved = page.waitForEvent('download')
  await button(page, 'Save the unit').click()
  expect(readFileSync(await (await saved).path(), 'utf8')).toContain('--volume=-15 --as-output')
  await app.check('export-service')
})
