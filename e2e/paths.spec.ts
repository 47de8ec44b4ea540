// The short paths, taken by their leading button alone.
import type { Page } from '@playwright/test'
import { expect, test } from './support/fixtures'
import { button, expectSimple, figure, plot, trace } from './support/wizard'

test.use({ unfolded: false })

const stepsOf = (page: Page) => page.getByRole('navigation', { name: 'Steps' }).getByRole('button')

test('eight clicks lead from the first screen to sound through verified filters in the simulated car', async ({
  app,
  page,
}) => {
  await app.start()
  await page.evaluate(() =>
    addEventListener('click', () => (sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + 1), true),
  )
  async function lead(name: string, screen: string) {
    const leading = page.getByRole('main').locator('button.primary')
    await expect(leading).toHaveAccessibleName(name, { timeout: 90_000 })
    await expect(leading).toBeEnabled()
    await app.check(`path-${screen}`)
    await expectSimple(page)
    await leading.click()
  }
  await expect(page.getByRole('radio', { name: 'Filters for anyone in a seat' })).toBeChecked()
  await app.check('start')
  await page.getByRole('button', { name: /^Simulated car/ }).click()
  await expect(stepsOf(page)).toHaveText([/Rig/, /Measure/, /Design/, /Verify/, /Listen/, /Export/, /Papers/])
  await lead('Go on to the sweeps', 'rig')
  await lead('Start the sweeps', 'sweeps')
  await expect(trace(plot(page, 'At the left ear'), 'Back right')).toBeVisible({ timeout: 90_000 })
  await lead('Accept and design', 'measure')
  // The front pair alone would give 9 dB.
  expect(await figure(page, 'Seated separation')).toBeGreaterThan(11)
  await lead('Keep and verify', 'design')
  await lead('Measure through the filters', 'unverified')
  await expect(page.getByText(/^Passed: /)).toBeVisible({ timeout: 90_000 })
  await lead('Listen to it', 'verify')
  await lead('Play', 'listen')
  await expect(page.getByText('Sound is on')).toBeVisible()
  await expect(page.getByRole('radio', { name: 'Seated' })).toBeChecked()
  expect(await page.evaluate(() => sessionStorage.clicks)).toBe('8')

  await page.keyboard.press('Escape')
  await app.go('Export')
  await page.getByLabel('Target').selectOption({ label: 'CamillaDSP' })
  await expect(button(page, /Save \d files as a zip/)).toBeEnabled()
  await app.check('path-export')
  await expectSimple(page)

  await app.go('Papers')
  await expect(page.getByRole('group', { name: 'Views of Papers' }).getByRole('button')).toHaveText([
    'Methods and β',
    'Free-field reference',
    'Feedback',
    'Localisation study',
  ])
  expect(await figure(page, 'β')).toBeGreaterThan(await figure(page, 'Effective'))
  await app.check('papers')
  await page.getByLabel('What you want').selectOption('lab')
  await expect(page.getByRole('region', { name: 'Designs' })).toContainText('Seated')
})
