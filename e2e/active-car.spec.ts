import { unzipSync } from 'fflate'
import { bandLevelsDb, listener } from '#test/tone'
import { readWav } from '#shared/formats/wav'
import { pathsFromAudio } from '#shared/signal/paths'
import { expect, test } from './support/fixtures'
import { button, enter, plot, trace } from './support/wizard'

test('an active car goes from its sweeps to a passed verification and a CamillaDSP export', async ({
  app,
  page,
}) => {
  await app.start()
  await page.getByRole('button', { name: /^Simulated active car/ }).click()
  for (const name of ['Go on to the sweeps', 'Start the sweeps', 'Accept and design'])
    await button(page, name).click({ timeout: 90_000 })
  await expect(page.getByLabel('What will be played')).toHaveValue('natural')
  await expect(trace(plot(page, 'Level at the ears, predicted'), 'Target')).toBeVisible()
  await enter(page, 'Bass shelf', '3')
  await app.check('active-design')

  await button(page, 'Loudspeakers').click()
  const role = page.getByLabel('Role of Subwoofer')
  await expect(role.locator('option:checked')).toHaveText('Both (proposed)')
  await role.selectOption('Neither')
  const hole = page.getByText('“Subwoofer” could play it, but its role is “neither”.')
  await expect(hole).toBeVisible()
  await app.check('active-roles')
  await role.selectOption('As proposed')
  await expect(hole).toBeHidden()

  await button(page, 'Keep and verify').click()
  await button(page, 'Measure through the filters').click()
  await expect(page.getByText(/^Passed: /)).toBeVisible({ timeout: 90_000 })
  await expect(trace(plot(page, 'Level at the ears, re-measured'), 'Left ear')).toBeVisible()
  await app.check('active-verify')

  await app.go('Export')
  await page.getByLabel('Target').selectOption({ label: 'CamillaDSP' })
  const files = unzipSync((await app.save(button(page, /Save \d files as a zip/))).bytes)
  const filters = pathsFromAudio(
    readWav(Object.entries(files).find(([name]) => name.endsWith('.wav'))[1]),
    'filters',
  )
  /** How much of one input a loudspeaker gets, at 40 Hz and at 16 kHz. */
  const driveDb = (speaker: number, side: number) => {
    const paths = filters.paths[0].map((_, n) => [0, 1].map(() => Float64Array.of(Number(n === speaker))))
    const hear = listener(filters, { kind: 'plant', sampleRateHz: 48000, paths })
    return bandLevelsDb([hear(0, [1 - side, side])], [40, 16000], 1 / 3, 48000)
  }
  const [tweeter, fromLeft, fromRight] = [driveDb(2, 0), driveDb(6, 0), driveDb(6, 1)]
  expect(tweeter[1] - tweeter[0]).toBeGreaterThan(35)
  // The subwoofer gets half of each input, and the shelf's 3 dB.
  for (const [bassDb] of [fromLeft, fromRight]) expect(Math.abs(bassDb - tweeter[1] + 3)).toBeLessThan(1)
})
