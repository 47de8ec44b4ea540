import { join } from 'node:path'
import { loadSetup } from '#main/store/load'
import { skipPulse, startPulseServer } from '#test/pulse-server'
import { expect, test } from './support/fixtures'
import { button } from './support/wizard'

test.skip(skipPulse, 'Needs PulseAudio')

test("the Rig step sets the buffer, and says what works with the rig's device", async ({
  app,
  page,
  context,
}) => {
  const server = await startPulseServer([
    { name: 'quad', channelMap: 'front-left,front-right,rear-left,rear-right' },
  ])
  app.stopLater(server.kill)
  await context.grantPermissions(['clipboard-read', 'clipboard-write'])
  await app.start({ env: server.env })
  await app.create('Listening room')
  await page.getByLabel('Audio API').selectOption({ label: 'PulseAudio' })
  await expect(page.getByLabel('Input device')).toHaveAttribute('title', 'Monitor of quad')
  await page.getByLabel('Buffer').selectOption({ label: '1024 frames' })
  await expect(page.getByLabel('Buffer')).toHaveAttribute('title', '1024 frames')
  await page.getByLabel('Sample rate').selectOption({ label: '44.1 kHz' })
  await expect
    .poll(async () => (await loadSetup(join(app.home, 'listening-room'))).device)
    .toMatchObject({ bufferFrames: 1024, sampleRateHz: 44100 })
  await app.check('rig-pulse')

  await button(page, 'Check this computer').click()
  await expect(page.getByRole('row').filter({ hasText: 'Silent stream' })).toContainText(
    '44100 Hz in blocks of 1024',
  )
  await button(page, 'Copy for a bug report').click()
  await expect(page.getByText('Copied')).toBeVisible()
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain(
    'PulseAudio "quad": 0 in, 4 out',
  )
  await app.check('doctor')
})
