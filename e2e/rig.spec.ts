import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { RigStore } from '#main/store/rig-store'
import { outputsOf } from '#shared/rig/loudspeakers'
import { loudspeakersOf } from '#shared/rig/setup'
import { expect, test } from './support/fixtures'
import { button, enter, trace } from './support/wizard'

test('a rig of two pairs gets a system of all four, whose loudspeakers are routed, added and moved', async ({
  app,
  page,
}) => {
  const folder = join(app.home, 'rig')
  cpSync(new URL('../test/fixtures/rig-v1', import.meta.url), folder, { recursive: true })
  const stored = async () => (await RigStore.open(folder, 'read')).rig
  const lastSystem = async () => {
    const { setup } = await stored()
    return loudspeakersOf(setup, setup.systems.at(-1))
  }
  const outputs = () => expect.poll(async () => outputsOf(await lastSystem()))
  const { takes } = await stored()
  await app.start({ args: [folder] })
  await app.go('Rig', 'Set-up')
  await app.check('rig-two-pairs')
  await button(page, 'Add “All four”').click()
  await expect(page.getByText(/separate streams have no common time base/)).toBeVisible()

  await page.getByLabel('Back left output').selectOption({ label: '4' })
  await expect(page.getByRole('alert')).toContainText('cannot both be on output 4')
  await app.check('rig-output-refused')
  await outputs().toEqual([1, 2, 3, 4])
  await button(page, 'Swap them').click()
  await outputs().toEqual([1, 2, 4, 3])

  await button(page, /^Loudspeakers of All four/).click()
  await page.getByLabel('Back right (output 3)').uncheck()
  await page.getByLabel('Main left').selectOption({ label: 'Back left' })
  await app.check('rig-system')
  await button(page, 'Save').click()
  await outputs().toEqual([4, 2, 1])

  await app.go('Rig')
  await page.getByRole('button', { name: 'Try placements' }).click()
  await page.getByLabel('Environment').selectOption({ label: 'Free field' })
  await button(page, 'Add a loudspeaker').click()
  await outputs().toEqual([4, 2, 1, 5])
  await enter(page, 'Loudspeaker 5: forward', '-30')
  await enter(page, 'Loudspeaker 5: to the left', '-40')
  await page.getByRole('button', { name: /^Move Loudspeaker 5/ }).press('Shift+ArrowUp')
  await expect.poll(async () => (await lastSystem())[3].place).toEqual({ xM: -0.2, yM: -0.4, zM: 0 })
  const shadowing = page.getByRole('figure', { name: 'Head shadowing' })
  await expect(trace(shadowing, 'Loudspeaker 5')).toBeVisible()
  await app.check('placement-four')
  await button(page, 'Remove Loudspeaker 5').click()
  await outputs().toEqual([4, 2, 1])
  await button(page, 'Undo').click()
  await outputs().toEqual([4, 2, 1, 5])

  await app.go('Measure', 'Sweeps')
  await enter(page, 'Air temperature', '27,5')
  await expect.poll(async () => (await stored()).sessions[0].temperatureC).toBe(27.5)
  await expect(page.getByText('All four · outputs 4, 2, 1 and 5')).toBeVisible()
  await app.check('wizard-not-combined')
  expect((await stored()).takes.map(({ scene }) => scene)).toEqual(takes.map(({ scene }) => scene))
})
