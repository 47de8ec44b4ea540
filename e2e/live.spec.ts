import { join } from 'node:path'
import { loadSetup } from '#main/store/load'
import { skipPulse, startPulseServer } from '#test/pulse-server'
import { expect, REAL_TIME, test } from './support/fixtures'
import { button, enter, figure, plot } from './support/wizard'

test('chirps guide a simulated head back to a stored take', async ({ app, page }) => {
  await app.startSeeded()
  await app.go('Measure', 'Live')
  await expect(plot(page, /spectrum/)).toContainText('Right ear')
  // The simulated microphones have white noise at −90 dBFS, five sixths of which lies below 20 kHz.
  await expect.poll(() => figure(page, 'Left ear')).toBeCloseTo(-90.8, 0)
  await expect(page.getByText('Sound is on')).toBeHidden()
  await page.getByLabel('Hold peaks').check()
  await expect(plot(page, /spectrum/)).toContainText('Right ear, peak')

  await enter(page, 'Left', '8')
  await enter(page, 'Forward', '-6')
  await enter(page, 'Turned left', '-2')
  await button(page, 'Start the chirps').click()
  // The front pair is selected, but its take has all four loudspeakers, and they show a forward shift too.
  const seating = page.getByRole('region', { name: 'Where the head is' })
  await expect(seating).toContainText(/[7-9].mm.too.far.left, [5-7].mm.too.far.back, turned.2°.right/)
  const movedDb = await seating.locator('dd').first().textContent()
  await app.check('live')

  for (const label of ['Left', 'Forward', 'Turned left']) await enter(page, label, '0')
  await expect(seating).toContainText(/Within 2\smm and 1°/)
  expect(parseFloat(await seating.locator('dd').first().textContent())).toBeGreaterThan(
    parseFloat(movedDb) + 1,
  )
  await page.keyboard.press('Escape')
  await expect(seating).toBeHidden()
  await expect(page.getByText('Sound is on')).toBeHidden()
})

test('a calibrator turns dBFS into dB SPL', REAL_TIME, async ({ app, page }) => {
  test.skip(skipPulse, 'Needs PulseAudio')
  const server = await startPulseServer([{ name: 'desk', channelMap: 'front-left,front-right' }])
  app.stopLater(server.kill)
  await app.start({ env: server.env })
  await app.create('Listening room')
  await page.getByLabel('Audio API').selectOption({ label: 'PulseAudio' })
  await expect(page.getByLabel('Input device')).toHaveAttribute('title', 'Monitor of desk')
  await app.go('Measure', 'Live')
  await button(page, 'Read left').click()
  await expect(page.getByText('This ear hears no single tone')).toBeVisible()

  // The server's own tone has half of full scale, which is −9 dBFS.
  await server.pactl('load-module', 'module-sine', 'sink=desk', 'frequency=1000')
  await expect.poll(() => figure(page, 'Left ear')).toBeCloseTo(-9, 0)
  for (const side of ['left', 'right']) await button(page, `Read ${side}`).click()
  await expect(page.getByText(/0 dBFS is 103.0/)).toHaveCount(2)
  await expect.poll(() => figure(page, 'Right ear')).toBeCloseTo(94, 0)
  await app.check('live-calibrated')
  expect((await loadSetup(join(app.home, 'listening-room'))).calibratorReadings).toHaveLength(2)
})
