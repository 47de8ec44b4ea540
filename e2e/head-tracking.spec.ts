import { readFileSync } from 'node:fs'
import type { Page } from '@playwright/test'
import { readWav, writeWav } from '#shared/formats/wav'
import { noise } from '#test/signals'
import { oscPacket, startTracker } from '#test/trackers'
import { expect, test } from './support/fixtures'
import { seedBank } from './support/tracked-rig'
import { enter, expectSimple } from './support/wizard'

const button = (page: Page, name: string) => page.getByRole('main').getByRole('button', { name, exact: true })
const figure = (page: Page, label: string) => page.locator(`dt:text-is("${label}") + dd`)
const pose = (page: Page) => page.getByLabel('Pose of the head')
const upload = (page: Page, label: string, name: string, content: string | Uint8Array) =>
  page.getByLabel(label).setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) })

test('follows a dragged head, a calibrated tracker and a track, and renders along it', async ({
  app,
  page,
}) => {
  await app.start({ args: [await seedBank(app.home)] })
  await app.go('Listen', 'Play')
  await expect(page.getByRole('radio', { name: 'Tracked' })).toBeChecked()
  await button(page, 'Direction').click()
  await page.getByRole('combobox', { name: 'Direction' }).selectOption('Left ear')
  await button(page, 'Head').click()
  await button(page, 'Play').click()
  await expect(page.getByRole('meter', { name: 'Left ear level' })).toHaveAttribute('aria-valuetext', /dBFS/)

  const head = page.getByRole('button', { name: 'Move the head' })
  for (let step = 0; step < 3; step++) await head.press('ArrowLeft')
  await expect(pose(page)).toContainText('y 30,')
  await expect(figure(page, 'Measured head')).toContainText('dB')
  const trackedDb = parseFloat(await figure(page, 'Measured head').innerText())
  await expect(figure(page, 'At this pose')).toContainText('dB')
  await app.check('tracking-drag')
  await expectSimple(page)
  await page.keyboard.press('1')
  await expect
    .poll(async () => parseFloat(await figure(page, 'Measured head').innerText()))
    .toBeLessThan(trackedDb)
  await head.press('Shift+ArrowLeft')
  await expect(page.getByText('the nearest edge is held')).toBeVisible()
  await page.keyboard.press('2')

  const tracker = await startTracker()
  app.stopLater(tracker.stop)
  await button(page, 'Tracker').click()
  await button(page, 'Set up').click()
  await enter(page, 'Port', String(tracker.port))
  await page.getByLabel('Protocol').selectOption('OSC')
  await expect(page.getByRole('dialog')).toContainText(`127.0.0.1, UDP port ${tracker.port}`)
  // This tracker stands 60 cm away, and calls the left −z, forward y and a left turn −yaw.
  for (const [step, values, shown] of [
    ['1. Sit', [0, 0, 0.6, 0], 'z 600'],
    ['2. Lean left', [0, 0, 0.55, 0], 'z −50'],
    ['3. Lean forward', [0, 0.06, 0.6, 0], 'z 60'],
    ['4. Turn left', [0, 0, 0.6, -20], 'yaw −20°'],
  ] as const) {
    tracker.repeat(() => oscPacket('/xyzypr', [...values, 0, 0]))
    await expect(page.getByRole('dialog')).toContainText(shown)
    await expect(async () => {
      await page.getByRole('button', { name: step }).click()
      await expect(page.getByRole('dialog')).toContainText('z 0 mm', { timeout: 1000 })
      await expect(page.getByRole('alert')).toBeHidden({ timeout: 1000 })
    }).toPass()
  }
  tracker.repeat(() => oscPacket('/xyzypr', [0, 0, 0.35, 0, 0, 0]))
  await expect(async () => {
    await page.getByRole('button', { name: '5. Move 10 cm left' }).click()
    await expect(page.getByLabel('Scale')).toHaveValue('2.5', { timeout: 1000 })
  }).toPass()
  tracker.send(Buffer.from('noise'))
  await expect(page.getByRole('dialog')).toContainText('Dropped: 1 malformed')
  await expect(page.getByRole('dialog')).toContainText('y,-z,x,-yaw')
  await app.check('tracker-set-up')
  await page.getByRole('button', { name: 'Close' }).click()
  tracker.repeat(() => oscPacket('/xyzypr', [0, 0, 0.7, 5, 0, 0]))
  await expect(pose(page)).toHaveText('x 0, y −40, z 0 mm, yaw −5°')
  await expect(async () => {
    await page.keyboard.press('r')
    // A second press that was still on its way would recentre after the next move.
    await expect(pose(page)).toHaveText('x 0, y 0, z 0 mm, yaw 0°', { timeout: 10_000 })
  }).toPass()
  tracker.repeat(() => oscPacket('/xyzypr', [0, 0, 0.65, 5, 0, 0]))
  await expect(pose(page)).toContainText('y 20,')
  await expect(async () => {
    tracker.send(oscPacket('/recentre', []))
    await expect(pose(page)).toContainText('y 0,', { timeout: 10_000 })
  }).toPass()
  tracker.repeat(() => oscPacket('/xyzypr', [0, 0, 0.6, 5, 0, 0]))
  await expect(pose(page)).toContainText('y 20,')
  tracker.repeat(null)
  await expect(page.getByText('glide to the nominal pose')).toBeVisible()
  await expect(pose(page)).toHaveText('x 0, y 0, z 0 mm, yaw 0°')

  await button(page, 'Recorded').click()
  await upload(page, 'Open a track', 'bad.csv', '0,0,0')
  await expect(page.getByRole('alert')).toContainText('bad.csv: Line 1')
  await upload(page, 'Open a track', 'sway.csv', 'time,x,y,z,yaw\n0,0,0,0,0\n0.5,0,0.02,0,0\n600,0,0.02,0,0')
  await expect(pose(page)).toContainText('y 20,')
  await app.check('tracking-track')
  await button(page, 'Stop').click()

  await button(page, 'Render a file').click()
  const saved = page.waitForEvent('download')
  await upload(
    page,
    'Choose a sound to render',
    'My song.wav',
    writeWav({ sampleRateHz: 48000, channels: [noise(4800)] }),
  )
  const download = await saved
  expect(download.suggestedFilename()).toBe('my-song-tracked.wav')
  expect(readWav(readFileSync(await download.path())).channels.map(({ length }) => length)).toEqual([
    5823, 5823,
  ])
  await expect(page.getByRole('dialog')).toContainText('peak −1.0')
  await app.check('render')
})
