import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Locator, Page } from '@playwright/test'
import { loadKemar } from '#main/kemar'
import { addDesign, loadDesign } from '#main/lab/designs'
import { RigStore } from '#main/store/rig-store'
import { NOMINAL_POSE } from '#shared/geometry'
import { simulatePlant } from '#shared/simulation/plant'
import { evaluate } from '#test/evaluate'
import { seedRig } from '#test/rigs'
import { type App, expect, test } from './support/fixtures'

const figure = (page: Page, label: string) =>
  page.locator('dl > div').filter({ hasText: label }).getByRole('definition').first()

async function csvOf(app: App, plot: Locator) {
  const { name, bytes } = await app.savePlot(plot)
  const [head, ...lines] = new TextDecoder().decode(bytes).trim().split('\r\n')
  return { name, head, rows: lines.map((line) => line.split(',')) }
}

test('loudspeakers move by pointer, keys and fields, the preview follows, and the rig keeps them', async ({
  app,
  page,
}) => {
  const store = await app.startSeeded({ method: null })
  const stored = () =>
    JSON.parse(readFileSync(join(store.rig.folder, 'rig.json'), 'utf8')).systems[0].speakers
  const naturalDb = async () =>
    Number(/plain stereo (\S+)/.exec((await page.locator('dl').innerText()).replace('−', '-'))?.[1])
  await app.go('Rig')
  await page.getByRole('button', { name: 'Try placements' }).click()
  await expect(figure(page, 'Seated separation')).toHaveText(/\d\sdB/)
  const narrowDb = await naturalDb()
  await app.check('placement')
  await page.getByRole('button', { name: 'Wide' }).click()
  await app.check('placement-wide')

  const left = page.getByRole('button', { name: /Move Front left/ })
  await page.getByRole('button', { name: 'Near' }).click()
  await left.hover()
  await page.mouse.down()
  const { x, y, height } = await left.boundingBox()
  await page.mouse.move(x - 200, y + height / 2, { steps: 5 })
  await page.mouse.up()
  // It stops at the door, and the other one mirrors it.
  await expect.poll(() => stored().left.yM).toBe(0.37)
  expect(stored().right.yM).toBeLessThan(-0.36)
  await expect.poll(naturalDb).toBeGreaterThan(narrowDb + 2)

  await page.getByLabel('Preset').selectOption({ label: 'Headrest, 14 cm from the ears' })
  await page.getByLabel('Move as a mirrored pair').uncheck()
  await left.press('ArrowDown')
  await page.getByLabel('Front right: up').fill('-4,5')
  await page.keyboard.press('Tab')
  const placed = { left: { xM: -0.15, yM: 0.09, zM: 0 }, right: { xM: -0.14, yM: -0.09, zM: -0.045 } }
  await expect.poll(stored).toEqual(placed)

  await page.getByLabel('Front left: forward').fill('0')
  await page.keyboard.press('Tab')
  await expect(page.getByText('“Front left” is inside the head')).toBeVisible()
  expect(stored()).toEqual(placed)

  await page.getByLabel('Environment').selectOption({ label: 'Free field' })
  await page.getByLabel('Preset').selectOption({ label: 'Stereo, ±30°' })
  await expect.poll(naturalDb).toBe(5.6)
  await expect(figure(page, 'Sweet spot')).toHaveText(/\d\scm/)
  await app.check('placement-free-field')
  await page.getByLabel('Environment').selectOption({ label: 'Car cabin' })
  await expect(page.getByRole('alert')).toContainText('outside the car cabin')
  await app.check('placement-outside')
})

test("a simulated design's map agrees with the true plant, the right way round", async ({ app, page }) => {
  const store = await app.startSeeded({ method: 'robust' })
  await app.go('Verify', 'Sweet spot')
  await expect(figure(page, 'Sideways width')).toHaveText(/\d\scm/)
  await app.check('map-simulated')

  const map = page.getByRole('figure', { name: 'Separation: simulator' })
  const { name, head, rows } = await csvOf(app, map)
  expect(name).toMatch(/^simulated/)
  expect(head).toBe('Head to the right (cm),Head forward (cm),Effective separation (dB)')
  expect(rows).toHaveLength(31 * 31)
  const [design] = store.rig.designs
  const scene = { environment: 'car', loudspeakers: design.loudspeakers } as const
  const plant = simulatePlant(await loadKemar(), scene, { ...NOMINAL_POSE, xM: 0.12, yM: -0.03 }, 48000)
  const { effectiveDb } = evaluate((await loadDesign(store, design.id)).filters, plant, design.band)
  const cell = Number(rows.find(([right, forward]) => right === '3' && forward === '12')[2])
  expect(Math.abs(cell - effectiveDb)).toBeLessThan(0.5)

  await map.getByRole('img').press('ArrowUp')
  await map.getByRole('img').press('Shift+ArrowRight')
  await expect(map.getByRole('status')).toContainText(
    /dB\s*Head to the right 10\.0\scm\s*Head forward 0\.0\scm/,
  )
  const picture = await app.savePlot(map, 'PNG')
  expect(picture.bytes.length).toBeGreaterThan(10_000)

  await page.getByLabel('Reach').fill('40')
  await page.keyboard.press('Tab')
  await page.getByRole('button', { name: 'Cancel' }).click()
  await page.getByRole('button', { name: 'Make the map' }).click()
  await expect(figure(page, 'Sideways width')).toHaveText(/\d\scm/)
  // The door is 37 cm to the left.
  expect((await csvOf(app, map)).rows[0]).toEqual(['-40', '-40', ''])
  await app.check('map-wide')
})

test('a design from real takes is mapped from its positions, and simulated only afresh', async ({
  app,
  page,
}) => {
  const store = await seedRig(join(app.home, 'real'), { template: 'car', positions: 'thesis' })
  for (const { id } of store.rig.takes) {
    const path = store.pathOf('takes', id, 'take.json')
    writeFileSync(
      path,
      JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), origin: 'measured', scene: null }),
    )
  }
  await app.start({ args: [store.rig.folder] })
  await app.go('Verify', 'Sweet spot')
  await expect(
    page.getByText('1 figure predicted on design data, 11 figures predicted on a position left out'),
  ).toBeVisible()
  await expect(figure(page, 'Sideways width')).toHaveText(/\d\scm/)
  const { name, rows } = await csvOf(
    app,
    page.getByRole('figure', { name: 'Separation: measured positions' }),
  )
  expect(name).not.toMatch(/simulated/)
  expect(rows.filter(([, , db]) => db).map(([right, forward]) => `${right} ${forward}`)).toEqual([
    '-6 0',
    '0 0',
    '6 0',
    '0 13.5',
  ])
  expect((await csvOf(app, page.getByRole('figure', { name: /^Rotation/ }))).rows).toHaveLength(9)
  await app.check('map-measured')

  await page.getByRole('button', { name: 'Simulator', exact: true }).click()
  await expect(page.getByText('These are not your filters')).toBeVisible()
  await expect(figure(page, 'Sideways width')).toHaveText(/\d\scm/)
  const afresh = await csvOf(app, page.getByRole('figure', { name: 'Separation: redesigned on simulator' }))
  expect(afresh.name).toMatch(/^simulated/)
  await app.check('map-redesigned')
})

test('a feedback loop is marked where it is unstable', async ({ app, page }) => {
  const { rig } = await seedRig(join(app.home, 'loop'))
  const store = await RigStore.open(rig.folder, 'write')
  const [design] = rig.designs
  // A plain gain, which is safe until the head comes near the ceiling's loudspeakers.
  const [a, b, c, d] = [
    [[0]],
    [[0, 0]],
    [[0], [0]],
    [
      [2.4, 0],
      [0, 2.4],
    ],
  ]
  const controller = { sampleRateHz: 48000, gamma: 1, a, b, c, d, removedDelaySamples: 0 }
  const filters = (await loadDesign(store, design.id)).filters
  const { band, sources, systemId, loudspeakers } = design
  await addDesign(store, {
    name: 'Loop',
    method: 'feedback',
    settings: {},
    latencySamples: 0,
    band,
    sources,
    systemId,
    loudspeakerIds: loudspeakers.map(({ id }) => id),
    filters,
    controller,
  })
  await store.close()

  await app.start({ args: [rig.folder] })
  await page.getByRole('region', { name: 'Designs' }).getByRole('button', { name: /^Loop/ }).click()
  await app.go('Verify', 'Sweet spot')
  await expect(page.getByText(/The loop is unstable at \d+ positions/)).toBeVisible({ timeout: 120_000 })
  const { rows } = await csvOf(app, page.getByRole('figure', { name: 'Separation: simulator' }))
  const cell = (right: string, forward: string) =>
    rows.find((row) => row[0] === right && row[1] === forward)[2]
  expect(cell('0', '15')).toBe('unstable')
  expect(cell('0', '-15')).toMatch(/^-?\d/)
  await app.check('map-unstable')
})
