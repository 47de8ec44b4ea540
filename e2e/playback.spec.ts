import type { Page } from '@playwright/test'
import { resourcePath } from '#main/locations'
import { writeWav } from '#shared/formats/wav'
import { asymmetricPaths, noise } from '#test/signals'
import { skipVirtualRoom, startVirtualRoom } from '#test/virtual-room'
import { expect, test } from './support/fixtures'
import { enter } from './support/wizard'

const button = (page: Page, name: string) => page.getByRole('main').getByRole('button', { name, exact: true })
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
  await button(page, 'Left ear').click()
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
  await leftOverRightDb(page).toBeLessThan(-4)

  await page.keyboard.press('1')
  await expect(figure(page, 'Level match')).not.toHaveText('0.0 dB')
  const stored = await figure(page, 'Level match').innerText()
  await app.check('play')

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
  await button(page, 'Headphones').click()
  await expect(volume).toHaveValue('-30')
  await page.reload()
  await app.go('Listen', 'Play')
  await expect(button(page, 'Headphones')).toHaveAttribute('aria-pressed', 'true')
  await button(page, 'Loudspeakers').click()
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

  await button(page, 'Placed').click()
  await button(page, 'SOFA set').click()
  await page
    .getByLabel('Open a SOFA file')
    .setInputFiles(resourcePath('kemar', 'MIT_KEMAR_normal_pinna.sofa'))
  await expect(page.getByLabel('Placed with')).toHaveAttribute('title', 'MIT_KEMAR_normal_pinna')
  await page.getByRole('slider', { name: 'Azimuth of the source' }).press('PageUp')

  await button(page, 'Use headphones').click()
  await page.getByLabel('Output device').selectOption('room (JACK)')
  await button(page, 'Play').click()
  await leftOverRightDb(page).toBeGreaterThan(4)
  await app.check('play-headphones')

  await button(page, 'Loudspeakers').click()
  await expect(page.getByText('Sound is on')).toBeHidden()
})
