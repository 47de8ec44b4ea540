import { expect, test } from './support/fixtures'
import { button, enter, expectSimple, figure } from './support/wizard'

test.use({ unfolded: false })

test('a simulated listener gets a bank through a tracker of scale 2.5, and Listen switches listeners', async ({
  app,
  page,
}) => {
  test.slow()
  await app.start()
  await page.getByRole('radio', { name: 'Filters for my own ears' }).check()
  await page.getByRole('button', { name: /^Simulated room/ }).click()
  await button(page, 'Go on to your ears').click()
  await expectSimple(page)
  await app.check('ears-start')
  await enter(page, 'Listener’s name', 'First')
  await button(page, 'Start').click()
  await expect(page.getByRole('region', { name: 'The sitting' }).locator('circle.done')).not.toHaveCount(0, {
    timeout: 300_000,
  })
  await app.check('ears-prompt')

  await expect(page.getByRole('heading', { name: 'Filters that follow First' })).toBeVisible({
    timeout: 300_000,
  })
  expect(Math.abs((await figure(page, 'The tracker’s scale')) - 2.5)).toBeLessThan(0.2)
  await expect(page.getByText('1 repeated')).toBeVisible()
  await expect(page.getByText(/^Passed: .* predicted on a position left out/)).toBeVisible()
  const trackedDb = await figure(page, 'Separation at a new pose')
  await expectSimple(page)
  await app.check('ears-result')

  await button(page, 'Measure another listener').click()
  await enter(page, 'Listener’s name', 'Second')
  await page.getByLabel('Follow the head with a tracker').uncheck()
  await button(page, 'Start').click()
  await expect(page.getByRole('heading', { name: 'Fixed filters for Second' })).toBeVisible({
    timeout: 300_000,
  })
  expect(trackedDb).toBeGreaterThan(await figure(page, 'Seated separation'))

  await page.getByRole('main').getByRole('button', { name: 'Listen', exact: true }).click()
  await expect(page.getByRole('radio', { name: /Second/ })).toBeChecked()
  await page.getByRole('main').getByRole('button', { name: 'Play', exact: true }).click()
  await page.getByRole('combobox', { name: 'Listener' }).selectOption('First')
  await expect(page.getByRole('radio', { name: /First/ })).toBeChecked()
  await expect(page.getByRole('main').getByRole('button', { name: 'Stop', exact: true })).toBeVisible()
  await app.check('ears-listen')
})
