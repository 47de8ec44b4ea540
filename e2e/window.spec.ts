import { renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { RigStore } from '#main/store/rig-store'
import { readWav, writeWav } from '#shared/formats/wav'
import { asymmetricPaths } from '#test/signals'
import { atEars, mapChannels } from '#test/takes'
import { expect, test } from './support/fixtures'
import {
  button,
  chooseMethod,
  enter,
  figure,
  plot,
  shortenSweeps,
  trace,
  usePlotTool,
} from './support/wizard'

const stored = async ({ rig }) => (await RigStore.open(rig.folder, 'read')).rig

test('the page runs under a policy that forbids inline and foreign code', async ({ app, context }) => {
  await app.start()
  const page = await context.newPage()
  await page.goto(context.pages()[0].url())
  const blocked = await page.evaluate(
    () =>
      new Promise((resolve) => {
        document.addEventListener('securitypolicyviolation', (event) =>
          resolve([event.effectiveDirective, 'ran' in window]),
        )
        document.head.append(
          Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }),
        )
      }),
  )
  expect(blocked).toEqual(['script-src-elem', false])
})

test('names stay text, numbers take a comma, and a deletion can be undone', async ({ app, page }) => {
  const store = await app.startSeeded()
  const name = '<img src=x> =1+1 Förarsäte'
  await app.go('Measure')
  await button(page, 'Edit positions and takes').click()
  await page.getByLabel('Position name').nth(1).fill(name)
  await page.keyboard.press('Enter')
  await enter(page, `${name}: Left`, '2,5')
  await expect
    .poll(async () => (await stored(store)).sessions[0].positions[1])
    .toMatchObject({ name, yM: 0.025 })
  await enter(page, `${name}: Turned left`, '200')
  await expect(page.getByRole('alert')).toHaveText('Enter a number from -180 to 180 °.')

  await button(page, `Delete ${name}`).click()
  await expect(page.getByLabel('Position name')).toHaveCount(4)
  await button(page, 'Undo').click()
  await expect(page.getByRole('region', { name: 'Systems' })).toHaveText(/Front\s*5\/5\s*Back\s*5\/5/)

  await button(page, 'Delete this session').click()
  await expect(page.getByText('This rig has no session')).toBeVisible()
  for (const step of ['Rig', 'Measure', 'Papers', 'Design', 'Verify', 'Listen', 'Export']) await app.go(step)
  await button(page, 'Trash (1)').click()
  await app.check('trash')
  await button(page, 'Restore').click()
  await expect(page.getByText('The trash is empty.')).toBeVisible()
  expect(await stored(store)).toMatchObject({ takes: store.rig.takes, designs: store.rig.designs })
})

test('sweeps end with what they were for, and nothing of one rig reaches the next', async ({ app, page }) => {
  // Hurried sweeps could end by themselves before they are interrupted.
  const store = await app.startSeeded({}, { env: { TRANSAURAL_SIMULATION_SPEED: '1' } })
  const sounding = page.getByText('Sound is on')
  await page.getByLabel('Every system at each position').click()
  await page.keyboard.press('Space')
  await expect(sounding).toBeVisible()

  await app.go('Verify')
  await button(page, 'Measure through the filters').click()
  await expect(sounding).toBeVisible()
  await page.getByRole('region', { name: 'Systems' }).getByRole('button', { name: 'Back' }).click()
  await expect(button(page, 'Measure through the filters')).toBeVisible()
  expect((await stored(store)).takes).toHaveLength(5)

  await app.go('Design')
  await enter(page, 'Boost limit', '3')
  await app.go('Verify', 'Compare designs')
  await button(page, 'Delete Back regularised').click()
  await expect(button(page, 'Undo')).toBeVisible()
  await button(page, /^Switch rig/).click()
  await expect(page.getByText('Start a new rig')).toBeVisible()
  expect(await button(page, 'Undo').count()).toBe(0)
  await button(page, /^Seeded rig/).click()
  await app.go('Design')
  await expect(page.getByRole('textbox', { name: 'Boost limit' })).toHaveValue('12')
})

test('plots read out, zoom and save, and the gate reaches the design', async ({ app, page }) => {
  const store = await app.startSeeded()
  await app.inspect()
  const responses = plot(page, 'Frequency responses')
  await expect(trace(responses, 'H_RL')).toBeVisible()
  const { x, y, width } = await responses.locator('canvas').boundingBox()
  const readAt = async (share) => {
    await page.mouse.move(x + share * width, y + 60)
    return responses.locator('output strong').textContent()
  }
  const before = await readAt(0.8)
  await expect(responses.locator('output')).toHaveText(/kHz.*H_LL.*dB.*H_RR.*dB/)
  await readAt(0.4)
  await page.mouse.wheel(0, -300)
  await expect.poll(() => readAt(0.8)).not.toBe(before)
  const zoomed = await readAt(0.8)
  await page.mouse.down()
  await page.mouse.move(x + 0.6 * width, y + 60, { steps: 5 })
  await page.mouse.up()
  await expect.poll(() => readAt(0.8)).not.toBe(zoomed)
  await responses.getByRole('button', { name: 'Reset the zoom' }).click()
  await expect.poll(() => readAt(0.8)).toBe(before)
  await usePlotTool(responses, 'Enlarge')
  await expect(button(page, 'Shrink')).toBeVisible()
  await page.mouse.click(3, 3)
  await expect(button(page, 'Shrink')).toBeHidden()

  const csv = await app.savePlot(responses)
  expect(csv.name).toBe('simulated-frequency-responses.csv')
  expect(new TextDecoder().decode(csv.bytes)).toMatch(
    /^Frequency \(Hz\),H_LL \(dB\),H_LR \(dB\),H_RL \(dB\),H_RR \(dB\)\r\n0,-\d/,
  )
  const png = await app.savePlot(responses, 'PNG')
  expect([String.fromCharCode(...png.bytes.slice(1, 4)), png.bytes.length > 20_000]).toEqual(['PNG', true])

  await app.go('Design')
  await chooseMethod(page, 'regularised')
  await expect(page.getByText('This method uses the nominal position only.')).toBeVisible()
  const ungatedDb = await figure(page, 'Measured head')
  await app.inspect()
  await button(page, 'Time and gate').click()
  const impulses = plot(page, 'Impulse responses')
  await impulses
    .getByRole('slider', { name: 'Gate' })
    .dragTo(impulses.locator('canvas'), { targetPosition: { x: 250, y: 60 }, force: true })
  await expect.poll(async () => (await stored(store)).sessions[0].gateMs ?? Infinity).toBeLessThan(6)
  await app.check('gate')
  await app.go('Design')
  await expect.poll(() => figure(page, 'Measured head')).toBeLessThan(ungatedDb - 5)

  await enter(page, 'Band from', '15000')
  await expect(page.getByRole('alert')).toContainText('The band must run upwards')
  await expect(button(page, 'Keep design')).toBeDisabled()
  await app.check('design-refused')
})

test('a stimulus goes out as a file, and its recording comes back as a take or a finding', async ({
  app,
  page,
}) => {
  const store = await app.startSeeded({ method: null })
  await shortenSweeps(page)
  await app.go('Measure', 'From files')
  await button(page, 'A recording of sweeps').click()
  await app.check('recording-empty')
  const heard = atEars(readWav((await app.save(button(page, 'Save the stimulus'))).bytes), asymmetricPaths())
  const analyse = async (audio) => {
    await page
      .getByLabel('The recording', { exact: true })
      .and(page.locator('input'))
      // One file for each ear, picked in the wrong order.
      .setInputFiles(
        [1, 0].map((ear) => ({
          name: `track${9 + ear}.wav`,
          mimeType: '',
          buffer: Buffer.from(writeWav({ ...audio, channels: [audio.channels[ear]] })),
        })),
      )
    await button(page, 'Analyse the recording').click()
  }
  await analyse(
    mapChannels(heard, (samples) => samples.map((value) => Math.max(-1, Math.min(1, 30 * value)))),
  )
  await expect(page.getByRole('alert')).toContainText(/clip/)
  await app.check('recording-failed')
  await analyse(heard)
  await expect(page.getByRole('status').filter({ hasText: 'A clean take, good for 60 dB' })).toBeVisible()
  await app.check('recording-verdict')
  await button(page, 'Accept').click()
  await expect
    .poll(async () => (await stored(store)).takes.slice(-2))
    .toMatchObject([
      { origin: 'recorded', status: 'failed' },
      { origin: 'recorded', status: 'accepted' },
    ])
})

test('a take that the disk refuses waits until it can be stored', async ({ app, page }) => {
  const store = await app.startSeeded({ method: null })
  await shortenSweeps(page)
  const takes = join(store.rig.folder, 'takes')
  await expect(plot(page, 'At the left ear')).toBeVisible()
  renameSync(takes, `${takes}-away`)
  writeFileSync(takes, '')
  await button(page, 'Retake').click()
  await expect(button(page, 'Store it now')).toBeVisible({ timeout: 90_000 })
  await app.check('unsaved')
  const holdsOn = () =>
    page.evaluate(() => !window.dispatchEvent(new Event('beforeunload', { cancelable: true })))
  expect(await holdsOn()).toBe(true)
  rmSync(takes)
  renameSync(`${takes}-away`, takes)
  await button(page, 'Store it now').click()
  await expect(button(page, 'Accept')).toBeVisible()
  expect((await stored(store)).takes).toHaveLength(6)
  expect(await holdsOn()).toBe(false)
})
