import { join } from 'node:path'
import { loadPlant } from '#main/lab/takes'
import { RigStore } from '#main/store/rig-store'
import { scalePaths } from '#shared/signal/paths'
import { DATA, readPaths } from '#test/cli'
import { manyLoudspeakerPlant } from '#test/many-loudspeakers'
import { plantError } from '#test/takes'
import { skipVirtualRoom, startVirtualRoom } from '#test/virtual-room'
import { expect, test } from './support/fixtures'
import { button, chooseMethod, enter, measureNext, plot, shortenSweeps, showsBriefly } from './support/wizard'

test.skip(skipVirtualRoom, 'Needs JACK, BruteFIR and sox')

test('the wizard measures four loudspeakers through RtAudio, and their filters pass the verification', async ({
  app,
  page,
}) => {
  // The room loads its paths through sox, which would clip the nearest loudspeaker's tap of 1.37.
  const truth = DATA
    ? readPaths(join(DATA, 'room-bbc', 'plant-four.wav'))
    : scalePaths(manyLoudspeakerPlant(4, { reverberation: 0.005 }), 0.5)
  const room = await startVirtualRoom(truth)
  app.stopLater(room.stop)
  await app.start({ env: room.env })
  await app.create('Car')
  await page.getByLabel('Audio API').selectOption({ label: 'JACK' })
  for (const device of ['Output device', 'Input device']) {
    await page.getByLabel(device).selectOption('room')
    await expect(page.getByLabel(device)).toHaveAttribute('title', 'room')
  }
  await page.getByLabel('Loopback input').selectOption({ label: '3' })
  await expect(page.getByRole('meter', { name: 'Loopback level' })).toHaveAttribute(
    'aria-valuetext',
    /silent|dBFS/,
  )
  await enter(page, 'Countdown', '1')
  await expect(page.getByText(/Simulated (device|data)/)).toBeHidden()
  await app.check('rig-jack')

  await app.go('Measure')
  await shortenSweeps(page, '0.4')
  await showsBriefly(page, 'Get out and shut the door', () => page.keyboard.press('Space'))
  await expect(page.getByText(/Sweep \d of 4, (Front|Back)/)).toBeVisible()
  await page.keyboard.press('Escape')
  await expect(page.getByText('Sound is on')).toBeHidden()
  await measureNext(page)

  const store = await RigStore.open(join(app.home, 'car'), 'read')
  expect(store.rig.takes).toMatchObject([
    {
      origin: 'measured',
      status: 'accepted',
      wiring: { api: 'jack', outputs: [1, 2, 3, 4], loopbackInput: 3 },
    },
  ])
  expect(plantError(await loadPlant(store, store.rig.takes[0].id), truth).errorDb).toBeLessThan(-50)

  await app.go('Design')
  await chooseMethod(page, 'regularised')
  await button(page, 'Show it').click()
  await expect(page.getByText('These 4 loudspeakers')).toBeVisible()
  await button(page, 'Keep design').click()
  await button(page, 'Verify it').click()
  await button(page, 'Measure through the filters').click()
  await expect(page.getByText(/^Passed: /)).toBeVisible({ timeout: 90_000 })
  await app.check('verify-four')

  const { bytes } = await app.savePlot(plot(page, 'Separation with'))
  const [head, ...rows] = new TextDecoder()
    .decode(bytes)
    .trim()
    .split('\r\n')
    .map((line) => line.split(','))
  const curve = (label) => {
    const column = head.indexOf(`${label} (dB)`)
    const hzColumn = head.lastIndexOf('Frequency (Hz)', column)
    return (hz) => Number(rows.find((row) => Number(row[hzColumn]) >= hz)[column])
  }
  for (const hz of [250, 500, 1000, 2000, 4000, 8000, 11000]) {
    expect(curve('Predicted')(hz)).toBeGreaterThan(curve('Plain stereo')(hz) + (DATA ? 10 : 20))
    expect(Math.abs(curve('Re-measured')(hz) - curve('Predicted')(hz)), `at ${hz} Hz`).toBeLessThan(1)
  }
})
