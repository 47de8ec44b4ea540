import Papa from 'papaparse'
import { loadRig } from '#main/store/load'
import { expect, test } from './support/fixtures'
import { button, trace, usePlotTool } from './support/wizard'

const ROOM = { template: 'simulated-room' }
const sidebar = (page, list) =>
  page.getByRole('complementary', { name: 'Rig' }).getByRole('region', { name: list })

/** The columns of a plot's CSV file, by heading. */
async function columnsOf(app, plot) {
  const { bytes } = await app.savePlot(plot)
  const { data, meta } = Papa.parse(new TextDecoder().decode(bytes).trim(), {
    header: true,
    dynamicTyping: true,
  })
  return (start) => data.map((row) => row[meta.fields.find((field) => field.startsWith(start))])
}

test('a pinned trace stays over other positions, is named, and can be subtracted', async ({ app, page }) => {
  const { rig } = await app.startSeeded(ROOM)
  await app.inspect()
  const plot = page.getByRole('figure', { name: 'Frequency responses' })
  await expect(trace(plot, 'H_LR')).toBeVisible()
  const centre = (await columnsOf(app, plot))('H_LR')
  await usePlotTool(plot, 'Pin traces')
  const dialog = page.getByRole('dialog', { name: 'Pins' })
  await dialog.getByRole('button', { name: 'H_LR', exact: true }).click()
  await dialog.getByLabel('Name of the pin').fill('Centre <b>')
  await page.keyboard.press('Enter')
  await expect(dialog.getByLabel('Show Centre <b>')).toBeChecked()
  await dialog.getByRole('button', { name: 'Close' }).click()

  await button(page, `${rig.sessions[0].positions[3].name} done`).click()
  await expect.poll(async () => (await columnsOf(app, plot))('H_LR')[2000]).not.toBe(centre[2000])
  await usePlotTool(plot, 'Pin traces')
  await dialog.getByLabel('First trace').selectOption({ label: 'H_LR' })
  await dialog.getByRole('button', { name: 'Pin the difference' }).click()
  await expect(dialog.getByLabel('Show H_LR − Centre <b>')).toBeChecked()
  await app.check('pins-dialog')
  await dialog.getByRole('button', { name: 'Close' }).click()
  const column = await columnsOf(app, plot)
  for (const bin of [100, 700, 2000]) {
    expect(column('Centre <b>')[bin]).toBeCloseTo(centre[bin], 4)
    expect(column('H_LR − Centre')[bin]).toBeCloseTo(column('H_LR (')[bin] - centre[bin], 4)
  }

  await page.getByLabel('All positions').check()
  const [nominal] = rig.sessions[0].positions
  await expect(trace(plot, nominal.name)).toBeVisible()
  await plot.getByRole('img').hover()
  await expect(plot.getByRole('status')).toContainText(new RegExp(`${nominal.name}.*Centre <b>`))
  await app.check('pins')

  await app.start()
  await app.inspect()
  await expect(trace(plot, 'Centre <b>')).toBeVisible()
})

test('a reload keeps the place and the typed text, and says that it ended a take', async ({ app, page }) => {
  const { rig } = await app.startSeeded(ROOM, { env: { TRANSAURAL_SIMULATION_SPEED: '1' } })
  await sidebar(page, 'Sessions').getByRole('button', { name: 'New session' }).dblclick()
  const sessions = sidebar(page, 'Sessions').locator('.list-item')
  await expect(sessions).toHaveCount(2)
  await expect(sidebar(page, 'Designs').getByRole('button')).toHaveCount(1)
  await app.go('Verify')
  await expect(page.getByText('This session has no take at 5 of 5 positions')).toBeVisible()
  await app.go('Listen')
  await expect(page.locator('dt:text-is("Measured head") + dd')).toContainText('dB')

  await app.go('Measure', 'Sweeps')
  await page.getByRole('button', { name: 'Start the sweeps' }).click()
  await expect(page.getByRole('progressbar')).toBeVisible()
  await page.reload()
  await expect(page.getByText('Reloading ended the take')).toBeVisible()

  await sessions.last().click()
  await page.getByLabel('Notes', { exact: true }).pressSequentially('Seat at notch 3')
  await page.reload()
  await expect(page.getByLabel('Notes', { exact: true })).toHaveValue('Seat at notch 3')
  await expect(sessions.last()).toHaveAttribute('aria-pressed', 'true')
  await expect(page.getByText('Reloading ended the take')).toBeHidden()
  await page.keyboard.press('Tab')
  await expect
    .poll(async () => (await loadRig(rig.folder)).sessions.map(({ notes }) => notes))
    .toEqual(['Seat at notch 3', ''])
})

test('a moved loudspeaker puts the takes out of date, and the wizard leads through them', async ({
  app,
  page,
}) => {
  const { rig } = await app.startSeeded(ROOM)
  const tick = page
    .getByRole('navigation', { name: 'Steps' })
    .getByRole('button', { name: 'Measure' })
    .getByTitle('Done')
  await expect(tick).toHaveCount(1)
  await app.go('Rig')
  await page.getByRole('button', { name: 'Try placements' }).click()
  await page.getByLabel('Left: up', { exact: true }).fill('4')
  await page.keyboard.press('Enter')
  await expect(tick).toHaveCount(0)
  await app.go('Measure')
  await expect(page.getByText('The loudspeaker “Left” has been moved by 4 cm.')).toBeVisible()
  await page.getByRole('button', { name: 'Next', exact: true }).click()
  const second = page.getByRole('button', { name: `${rig.sessions[0].positions[1].name} out of date` })
  await expect(second).toHaveAttribute('aria-pressed', 'true')
})

test('photos go to the trash with their position and come back, and a rig is copied without its takes', async ({
  app,
  page,
}) => {
  const { rig } = await app.startSeeded(ROOM)
  const { positions } = rig.sessions[0]
  await app.go('Measure')
  await button(page, 'Edit positions and takes').click()
  await page.getByLabel('Position name').nth(1).click()
  const takes = page.getByRole('region', { name: `Takes of “${positions[1].name}”` })
  await takes.getByText('Notes and photos').click()
  await takes.getByLabel('Add photos').setInputFiles([
    { name: 'Driver’s seat.png', mimeType: 'image/png', buffer: await page.screenshot() },
    { name: 'IMG_1.heic', mimeType: 'image/heic', buffer: Buffer.from('\0\0\0\x18ftypheic') },
  ])
  await expect(page.getByText('IMG_1.heic cannot be read as a picture')).toBeVisible()
  await expect(page.getByAltText('Driver’s seat')).toHaveJSProperty('naturalWidth', 1280)
  await app.check('notes')
  // The error covers nothing, and ends with the next thing that the user does.
  const [view, notices] = await Promise.all(
    [page.getByRole('main'), page.getByRole('region', { name: 'Notices' })].map((each) => each.boundingBox()),
  )
  expect(notices.y).toBeGreaterThanOrEqual(view.y + view.height)
  await page.getByLabel('Caption').click()
  await expect(page.getByRole('alert')).toBeHidden()

  await page.getByRole('button', { name: `Delete ${positions[1].name}` }).dblclick({ delay: 150 })
  const counts = async () => {
    const { sessions, takes, photos, trash } = await loadRig(rig.folder)
    return [sessions[0].positions, takes, photos, trash].map(({ length }) => length)
  }
  await expect.poll(counts).toEqual([positions.length - 1, positions.length - 1, 0, 1])
  await page.getByRole('button', { name: 'Undo' }).click()
  await expect.poll(counts).toEqual([positions.length, positions.length, 1, 0])

  await page.getByRole('button', { name: 'New rig from this one' }).click()
  await page.getByLabel('Name of the new rig').fill('Second room')
  await page.keyboard.press('Enter')
  await expect(page).toHaveTitle(/^Second room/)
  const copy = await loadRig(`${app.home}/second-room`)
  expect(copy).toMatchObject({
    setup: { ...rig.setup, name: 'Second room', systems: [{ ...rig.setup.systems[0], levelDb: null }] },
    takes: [],
    designs: [],
    photos: [],
  })
  expect(copy.sessions[0].positions.map(({ yM }) => yM)).toEqual(positions.map(({ yM }) => yM))
})
