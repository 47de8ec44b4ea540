import { readBank } from '#shared/bank/bank-file'
import { expect, test } from './support/fixtures'
import { button, enter, figure, plot, shortenSweeps } from './support/wizard'

test('make a bank, score it, prove it off centre and export it', async ({ app, page }) => {
  await app.startSeeded()
  await app.go('Measure')
  await shortenSweeps(page)
  await app.go('Verify', 'Sweet spot')
  await expect(button(page, 'Positions')).toBeVisible()
  await expect(button(page, 'Tracker')).toHaveCount(0)

  await app.go('Design', 'Head-tracked bank')
  await expect(page.getByText('Filters that follow the head')).toBeVisible()
  await app.check('bank-empty')
  await enter(page, 'Filter length', '2048')
  await page.getByLabel('Listener', { exact: true }).selectOption('measured')
  for (const label of ['Head moves by', 'Head turns by']) await enter(page, label, '0')
  await page.getByLabel('6 cm right').click()
  await button(page, 'Make the bank').click()
  await expect(page.getByText('It follows sideways −30 to 60 mm.')).toBeVisible({ timeout: 60_000 })
  expect(await figure(page, 'Boost')).toBeLessThanOrEqual(12)
  await app.check('bank')

  await button(page, 'Verify it').click()
  await expect(plot(page, /With the tracker wrong/)).toBeVisible({ timeout: 60_000 })
  expect(await figure(page, 'Left out, worst')).toBeGreaterThan(await figure(page, 'Fixed filters, worst'))
  await expect(page.getByRole('row', { name: /6 cm right/ })).toContainText('beyond')
  await expect(page.getByText('as if the tracker were exact')).toHaveCount(0)
  await app.check('bank-tracking')

  await button(page, 'Prove it by measurement').click()
  await button(page, '6 cm left').click()
  await button(page, 'Measure through the filters').click()
  const row = page.getByRole('row', { name: /6 cm left/ })
  await expect(row).toContainText('passed', { timeout: 60_000 })
  // The nominal filters would give less than 10 dB this far off centre.
  expect(parseFloat(await row.locator('strong').textContent())).toBeGreaterThan(15)
  await app.check('bank-verified')

  await app.go('Export')
  await app.check('bank-export')
  const file = await app.save(button(page, 'Save the bank'))
  expect(file.name).toMatch(/-simulated\.mat$/)
  expect(readBank(file.bytes)).toMatchObject({ taps: 2048, loudspeakers: 2 })
})
