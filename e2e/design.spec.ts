import { join } from 'node:path'
import { createRig } from '#main/lab/rig/create'
import { addTake } from '#main/lab/takes'
import { RigStore } from '#main/store/rig-store'
import { POSITION_PRESETS } from '#shared/rig/position-presets'
import { butterworth, filtered } from '#shared/signal/butterworth'
import { mapPaths } from '#shared/signal/paths'
import { manyLoudspeakerPlant, PLACES_M } from '#test/many-loudspeakers'
import { expect, test } from './support/fixtures'
import { button, chooseMethod, enter, figure } from './support/wizard'

const sampleRateHz = 16000

/** A car whose takes swept all four loudspeakers, of which the last has no bass. */
async function fourLoudspeakers(folder: string) {
  const store = await createRig(folder, 'Four', 'simulated-car', POSITION_PRESETS.lateral.positions)
  await store.updateSetup((setup) => ({
    ...setup,
    loudspeakers: setup.loudspeakers.map((each, n) => ({
      ...each,
      place: { xM: PLACES_M[n][0], yM: PLACES_M[n][1], zM: 0 },
    })),
  }))
  const { sessions, setup } = store.rig
  const highPass = butterworth('high-pass', 4, 1000, sampleRateHz)
  for (const { id, yM } of sessions[0].positions) {
    const place = { sessionId: sessions[0].id, positionId: id, systemId: setup.systems[0].id }
    await addTake(store, {
      fields: {
        ...place,
        loudspeakers: setup.loudspeakers,
        origin: 'simulated',
        status: 'accepted',
        sampleRateHz,
      },
      plant: mapPaths(manyLoudspeakerPlant(4, { yM, sampleRateHz }), (samples, speaker) =>
        speaker === 3 ? filtered(samples, highPass) : samples,
      ),
    })
  }
  await store.close()
  return folder
}

test('choose loudspeakers and their bands, compare them, and keep a design of three', async ({
  app,
  page,
}) => {
  const folder = await fourLoudspeakers(join(app.home, 'rig'))
  const status = page.getByRole('status', { name: 'Draft' })
  const settled = () => expect(page.locator('dl')).toHaveAttribute('aria-busy', 'false')
  await app.start({ args: [folder] })
  await page.getByRole('region', { name: 'Systems' }).getByRole('button', { name: 'Front' }).click()
  await app.go('Design')
  await expect(status).toContainText('Unsaved draft')
  await expect(page.getByLabel('Band to', { exact: true })).toHaveAttribute('placeholder', '7000')
  const pairDb = await figure(page, 'Seated separation')
  await button(page, 'Keep design').click()
  await expect(status).toContainText('Kept as “Seated”')
  await enter(page, 'Filter length', '512')
  await expect(status).toContainText(/Unsaved draft\s*Verify and Export use “Seated”/)
  await app.check('design-draft')

  await button(page, 'Loudspeakers').click()
  await page.getByRole('checkbox', { name: 'Back left' }).check()
  await page.getByRole('checkbox', { name: 'Back right' }).check()
  await expect(page.getByLabel('Back right is usable from')).toHaveValue(/^[5-9]\d0$/)
  await settled()
  expect(await figure(page, 'Seated separation')).toBeGreaterThan(pairDb + 2)
  await button(page, 'Compare them').click()
  const choices = page.getByRole('table', { name: 'Choices of loudspeakers' })
  await expect(choices.getByRole('row')).toHaveCount(8)
  await app.check('design-loudspeakers')
  await page.getByLabel('In use').selectOption('All but Back right')
  await expect(choices.locator('.selected')).toContainText('All but Back right')
  await enter(page, 'Back left is usable to', '5k')
  await expect(button(page, 'Find again')).toBeVisible()
  await expect(choices).toBeHidden()

  // The draft outlasts a reload whole.
  await enter(page, 'Weight of 6 cm left', '3')
  await page.getByLabel('Name of the design').fill('Three')
  await page.reload()
  await expect(page.getByLabel('Weight of 6 cm left')).toHaveValue('3')
  await expect(page.getByLabel('Name of the design')).toHaveValue('Three')
  await expect(status).toContainText('of 3 chosen loudspeakers')

  await button(page, 'At the ears').click()
  await chooseMethod(page, 'smoothed')
  await expect(page.getByRole('alert')).toContainText('only for a pair')
  await expect(button(page, 'Use “Front”')).toBeVisible()
  await app.check('design-pair-only')
  await chooseMethod(page, 'regularised')
  await button(page, 'Keep design').click()
  await expect(status).toContainText('Kept as “Three”')
  const { rig } = await RigStore.open(folder, 'read')
  expect(rig.setup.systems.at(-1)).toMatchObject({
    id: rig.designs[1].systemId,
    name: 'Front left + Front right + Back left',
  })
  expect(rig.designs[1]).toMatchObject({
    resolved: { highHz: 7000 },
    usableBands: [{}, {}, { highHz: 5000 }],
  })

  await app.go('Design')
  await button(page, 'Suggestions').click()
  await button(page, 'Search the methods').click()
  await expect(page.getByText('best depth')).toBeVisible()
  await app.check('design-suggestions')
  const suggestedDb = await figure(
    page.getByRole('region').filter({ hasText: 'best seated' }),
    'Seated separation',
  )
  await page.getByRole('region').filter({ hasText: 'best seated' }).getByRole('button').click()
  await expect.poll(() => figure(page, 'Seated separation')).toBeCloseTo(suggestedDb, 0)
  await app.go('Papers', 'Feedback')
  await button(page, 'Use “Back”').click()
  await expect(page.getByText('No feedback design yet')).toBeVisible()
})

test('the wizard asks for the places, checks them against a take, and corrects it', async ({ app, page }) => {
  const folder = join(app.home, 'rig')
  const store = await createRig(folder, 'Mine', 'room')
  await store.close()
  await app.start({ args: [folder] })
  await app.go('Measure')
  await button(page, 'Give their places').click()
  await enter(page, 'Left: to the left', '-60')
  await app.check('places')
  await expect
    .poll(async () => (await RigStore.open(folder, 'read')).rig.setup.loudspeakers[0].place.yM)
    .toBeLessThan(-1)
  await page.goto('about:blank')
  await app.stop()

  const writer = await RigStore.open(folder, 'write')
  const { setup, sessions } = writer.rig
  const [session] = sessions
  await writer.update('sessions', session.id, (stored) => ({ ...stored, person: 'Ada' }))
  const place = { sessionId: session.id, positionId: session.positions[0].id, systemId: setup.systems[0].id }
  await addTake(writer, {
    fields: { ...place, origin: 'imported', status: 'accepted', sampleRateHz },
    plant: manyLoudspeakerPlant(2, { sampleRateHz }),
  })
  await writer.close()
  await app.start({ args: [folder] })
  await app.go('Measure', 'Sweeps')
  await page.getByRole('button', { name: /^Centre/ }).click()
  const warning = page.getByText(/“Left” is heard .* to the left, but its place is 60° to the right/)
  await expect(warning).toBeVisible()
  await app.check('places-contradicted')
  await button(page, 'Give their places').click()
  await enter(page, 'Left: to the left', '27')
  await button(page, 'Correct the takes').click()
  await expect(button(page, 'Correct the takes')).toBeHidden()
  await button(page, 'Close').click()
  await expect(warning).toBeHidden()

  await button(page, 'Design now').click()
  await expect(page.locator('dl')).toContainText('a model of this head')
  const ownDb = await figure(page, 'Seated separation')
  await page.getByLabel('Listener', { exact: true }).selectOption('anyone')
  await expect.poll(() => figure(page, 'Seated separation')).toBeLessThan(ownDb)
})
