import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { unzipSync } from 'fflate'
import { readWav } from '#shared/formats/wav'
import { pathsFromAudio } from '#shared/signal/paths'
import { AWKWARD, makeDesignedRig } from '#test/exports'
import { worstPathErrorDb } from '#test/signals'
import { expect, test } from './support/fixtures'

const button = (page: Page, name: string) => page.getByRole('button', { name })
const figure = (page: Page, label: string) => page.locator('dl > div').filter({ hasText: label })
const pathsIn = (bytes: Uint8Array) => pathsFromAudio(readWav(bytes), 'filters')

test('filters and plants are saved as the view shows them', async ({ app, page }) => {
  const { rig, filters, plants, session } = await makeDesignedRig(join(app.home, 'rig'))
  await app.start({ args: [rig.folder] })
  await app.go('Export')
  const wav = await app.save(button(page, 'Save the file'))
  expect(wav.name).toBe('test-room-simulated_48000.wav')
  expect(worstPathErrorDb(pathsIn(wav.bytes), filters)).toBeLessThan(-140)
  await app.check('export-wav')

  await page.getByLabel('Target').selectOption({ label: 'miniDSP' })
  await expect(figure(page, 'Length')).toContainText('1024 taps')
  await expect(figure(page, 'Measured head')).toContainText('predicted on design data')
  const zipped = Object.entries(unzipSync((await app.save(button(page, 'Save 9 files as a zip'))).bytes))
  expect(zipped.filter(([name]) => name.endsWith('.bin')).map(([, bytes]) => bytes.length)).toEqual([
    4096, 4096, 4096, 4096,
  ])
  const [, shownDb] = /head(\d+\.\d)/.exec(await figure(page, 'Measured head').textContent())
  expect(new TextDecoder().decode(zipped.at(-1)[1])).toContain(`design data: ${shownDb} dB`)
  await app.check('export-minidsp')

  await page.getByLabel('Target').selectOption({ label: 'jconvolver' })
  await page.getByLabel('Right', { exact: true }).fill('4')
  await page.keyboard.press('Enter')
  await expect(button(page, 'Reset to the rig’s')).toBeVisible()
  const config = await app.save(button(page, 'Download jconvolver.conf'))
  expect(new TextDecoder().decode(config.bytes)).toContain('/output/name 4 out.R')
  await app.check('export-routed')

  await page.getByLabel('Target').selectOption({ label: 'C header' })
  await page.getByLabel('Word length').selectOption('16')
  await page.getByLabel('Fraction bits').fill('20')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('alert')).toContainText('fewer fraction bits')
  await expect(button(page, 'Save the file')).toBeDisabled()
  await app.check('export-refused')

  await button(page, 'One position').click()
  await page.getByLabel('Position', { exact: true }).selectOption({ label: session.positions[2].name })
  const plant = await app.save(button(page, 'Save the file'))
  expect(worstPathErrorDb(pathsIn(plant.bytes), plants[2])).toBeLessThan(-140)

  await button(page, 'All positions').click()
  const all = unzipSync((await app.save(button(page, 'Save 5 files as a zip'))).bytes)
  expect(worstPathErrorDb(pathsIn(Object.values(all)[1]), plants[1])).toBeLessThan(-140)
  await app.check('export-session')
})

test('the report stands alone, and the rig goes out and in as a zip', async ({ app, page, context }) => {
  const { rig } = await makeDesignedRig(join(app.home, 'rig'), AWKWARD)
  await app.start({ args: [rig.folder] })
  await app.go('Export')
  await button(page, 'Report').click()
  await app.check('export-report')
  const report = await app.save(button(page, 'Save the report'))
  const reader = await context.newPage()
  await reader.setContent(new TextDecoder().decode(report.bytes))
  expect(await reader.locator('h1').textContent()).toBe(AWKWARD)
  await expect(reader.locator('b, script')).toHaveCount(0)
  await expect(reader.getByRole('figure')).toHaveCount(7)
  await reader.close()

  await button(page, 'Whole rig').click()
  await app.check('export-rig')
  const zip = await app.save(button(page, 'Save the rig as a zip'))
  await button(page, 'Switch rig').click()
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'sent.zip', mimeType: 'application/zip', buffer: Buffer.from(zip.bytes) })
  await app.go('Export')
  await expect(page.getByText('4 takes')).toBeVisible()
  expect(existsSync(join(app.home, 'sent', 'rig.json'))).toBe(true)
})
