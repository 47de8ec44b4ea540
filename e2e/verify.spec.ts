import { expect, test } from './support/fixtures'
import { button, figure, plot, shortenSweeps, trace } from './support/wizard'

test('a verification earns the tick, loses it when the rig changes, and names a swap', async ({
  app,
  page,
}) => {
  await app.startSeeded()
  const tick = page
    .getByRole('navigation', { name: 'Steps' })
    .getByRole('button', { name: 'Verify' })
    .getByTitle('Done')
  async function verify(verdict: RegExp) {
    await button(page, 'Measure through the filters').click()
    await expect(page.getByRole('status').getByText(verdict)).toBeVisible({ timeout: 90_000 })
  }
  await app.go('Measure')
  await shortenSweeps(page)
  await app.go('Verify')
  await expect(tick).toHaveCount(0)
  await verify(/^Passed: /)
  await expect(tick).toHaveCount(1)
  const predictedDb = await figure(page, 'Measured head')
  await expect(page.getByRole('status').getByText(/^Passed: /)).toContainText(
    `against ${predictedDb.toFixed(1)} dB`,
  )
  await app.check('verify-passed')

  await page.getByLabel('Second plot').press('ArrowDown')
  await expect(trace(plot(page, 'against temperature'), 'Weakest band')).toBeVisible()
  await expect(page.getByLabel('Second plot')).toBeFocused()
  await app.check('verify-temperature')
  await page.getByLabel('Second plot').selectOption('Direction')
  await expect(trace(plot(page, 'Modelled direction'), 'With the design')).toBeVisible()
  await expect(page.getByText('a model of lateral angle only')).toBeVisible()
  await expect(page.getByRole('row', { name: /^Centre/ })).toContainText(/\d°\s*\d+°/)
  await app.check('verify-direction')
  await page.getByLabel('What you want').selectOption('seat')
  await expect(plot(page, 'Level at the ears')).toBeVisible()
  await page.getByLabel('What you want').selectOption('lab')

  await app.go('Rig')
  await page.getByLabel('Left ear input').selectOption('2')
  await page.getByLabel('Right ear input').selectOption('1')
  await app.go('Verify')
  await expect(page.getByText('The ears are on other inputs.')).toBeVisible()
  await expect(tick).toHaveCount(0)
  await verify(/^Failed: /)
  await expect(page.getByText(/Left and right are swapped/)).toBeVisible()
  await expect(tick).toHaveCount(0)
  await app.check('verify-failed')
})
