// The camera is Chromium's fake one, which shows a flat portrait. No real face or camera is tried.
import { execFile } from 'node:child_process'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { decodePacket } from '#shared/tracker/packets'
import { chromiumOptions } from './support/chromium'
import { expect, REAL_TIME, test } from './support/fixtures'
import { seedBank } from './support/tracked-rig'
import { enter } from './support/wizard'

/** From Debian's python-matplotlib-data. It is in the public domain. */
const PORTRAIT = '/usr/share/matplotlib/mpl-data/sample_data/grace_hopper.jpg'
const FILM = join(tmpdir(), `transaural-camera-${process.pid}.y4m`)
/** From −60 to 60 mm and back, at 10 cm/s. */
const SWAY = { mm: '10*abs(mod(n,24)-12)-60', stepMm: 10 }

test.skip(!existsSync(PORTRAIT) && !process.env.CI, 'Needs the portrait in python-matplotlib-data')
const { args, ...chromium } = chromiumOptions()
const FAKE = [
  '--use-fake-device-for-media-stream',
  '--use-fake-ui-for-media-stream',
  '--enable-unsafe-swiftshader',
]
test.use({
  launchOptions: { ...chromium, args: [...args, ...FAKE, `--use-file-for-fake-video-capture=${FILM}`] },
})
test.afterAll(() => rmSync(FILM, { force: true }))

/**
 * Puts the portrait `leftMm` to its own left, with a sensor's noise. At this size its eyes are 63 pixels apart, so a pixel
 * is a millimetre. Chromium reads the film frame by frame, so writing over it changes what the camera sees.
 */
async function show(leftMm: number | string) {
  const filters = `scale=384:450,pad=2000:480:808:15:gray,loop=23:1,crop=640:480:'680-(${leftMm})':0,format=yuv420p,noise=alls=4:allf=t`
  const options = ['-v', 'error', '-r', '10', '-i', PORTRAIT, '-vf', filters, '-f', 'yuv4mpegpipe', '-']
  const { stdout } = await promisify(execFile)('ffmpeg', options, { encoding: 'buffer', maxBuffer: 2 ** 25 })
  writeFileSync(FILM, stdout, { flag: existsSync(FILM) ? 'r+' : 'w' })
}

test('follows a portrait within 2 mm, from a frame of its own', REAL_TIME, async ({ app, page }) => {
  const player = createSocket('udp4')
  await once(player.bind(0, '127.0.0.1'), 'listening')
  app.stopLater(() => void player.close())
  /** What a running `play` gets from the next picture. */
  const nextMm = async () => 1000 * decodePacket('osc', (await once(player, 'message'))[0]).values.y
  /** Shows another place, and answers with the places found, from the first that has left the old one. */
  async function moveTo(leftMm: number | string, count: number) {
    const before = await nextMm()
    await show(leftMm)
    const places = []
    while (places.length < count) {
      const found = await nextMm()
      if (places.length > 0 || Math.abs(found - before) > 15) places.push(found)
    }
    return places
  }
  const elsewhere = []
  page.on(
    'request',
    (request) => /^(blob:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || elsewhere.push(request.url()),
  )
  await show(0)
  await app.start({ args: [await seedBank(app.home)] })
  await app.go('Listen', 'Play')
  await page.getByRole('button', { name: 'Tracker', exact: true }).click()
  await page.getByRole('button', { name: 'Set up' }).click()
  const dialog = page.getByRole('dialog')
  await page.getByLabel('Protocol').selectOption('camera')
  await page.getByLabel('Also feed').check()
  await enter(page, 'Port', String(player.address().port))
  await expect(dialog).toContainText('The camera is off.')
  expect(page.frames()).toHaveLength(1)

  await dialog.getByRole('button', { name: 'Start the camera' }).click()
  await expect(dialog).toContainText(/y −?[0-2],/)
  // A set-up step takes the median of five pictures or more.
  for (let picture = 0; picture < 5; picture++) await nextMm()
  await page.getByRole('button', { name: '1. Sit' }).click()
  await moveTo(100, 5)
  await page.getByRole('button', { name: '5. Move 10 cm left' }).click()
  await expect(dialog).toContainText(/y (99|100|101),/)
  await app.check('camera-set-up')
  await page.getByRole('button', { name: 'Close' }).click()

  const errorsMm = []
  for (const mm of [60, 20, -30, -80]) errorsMm.push(...(await moveTo(mm, 3)).map((found) => found - mm))
  // Pictures may be skipped, so each is held against the nearest place that the film has.
  const swayingMm = await moveTo(SWAY.mm, 24)
  errorsMm.push(...swayingMm.map((found) => found - SWAY.stepMm * Math.round(found / SWAY.stepMm)))
  const worstMm = Math.max(...errorsMm.map(Math.abs))
  console.log(`The portrait is followed within ${worstMm.toFixed(1)} mm.`)
  expect(Math.max(...swayingMm) - Math.min(...swayingMm)).toBeGreaterThan(80)
  expect(worstMm).toBeLessThan(2)

  await show(90)
  await expect(page.getByLabel('Pose of the head')).toContainText(/y (8[89]|9[0-2]),/)
  await expect(async () => {
    await page.keyboard.press('r')
    expect(Math.abs(await nextMm())).toBeLessThan(2)
  }).toPass()
  await app.check('camera')
  await show(-640)
  await expect(page.getByText('The camera sees no face')).toBeVisible()

  const [, frame] = page.frames()
  expect(await frame.evaluate('origin')).toBe('null')
  await expect(frame.evaluate('parent.document')).rejects.toThrow('SecurityError')
  const policyOf = (of) => of.locator('meta[http-equiv]').getAttribute('content')
  expect(await policyOf(page)).not.toContain('unsafe')
  expect(await policyOf(frame)).toMatch(/^default-src 'none'.* connect-src blob:;/)
  expect(elsewhere).toEqual([])
  await page.getByRole('button', { name: 'The camera is on' }).click()
  await expect(page.getByText('The camera is off.')).toBeVisible()
  await expect.poll(() => page.frames().length).toBe(1)
})
