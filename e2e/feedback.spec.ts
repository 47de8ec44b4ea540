import { join } from 'node:path'
import { addTake } from '#main/lab/takes'
import { createRig } from '#main/lab/rig/create'
import { smallHead } from '#test/loops'
import { expect, test } from './support/fixtures'

/** A rig with small plants at its first three positions, so that a design takes seconds. */
async function smallRig(folder: string) {
  const store = await createRig(folder, 'Loop', 'simulated-room')
  const [session] = store.rig.sessions
  for (const [index, shift] of [0, 1, -1].entries()) {
    const place = {
      sessionId: session.id,
      positionId: session.positions[index].id,
      systemId: store.rig.setup.systems[0].id,
    }
    await addTake(store, {
      fields: { ...place, origin: 'simulated', status: 'accepted', sampleRateHz: 16000 },
      plant: smallHead(shift),
    })
  }
  await store.close()
  return folder
}

test('design a loop, read its checks, edit its weights and export it', async ({ app, page }) => {
  const button = (name: string) => page.getByRole('button', { name, exact: true })
  const type = async (label: string, text: string) => {
    await page.getByRole('textbox', { name: label, exact: true }).fill(text)
    await page.keyboard.press('Enter')
  }
  await app.start({ args: [await smallRig(join(app.home, 'rig'))] })
  await app.go('Papers', 'Feedback')
  await expect(page.getByText('No feedback design yet')).toBeVisible()
  await expect(page.getByText('cannot be closed through a PC sound card')).toBeVisible()
  await app.check('feedback-empty')

  await page.getByText('More settings').click()
  await type('Search length', '5000')
  await button('Search weights and design').click()
  await expect(page.getByText('Searching for weights')).toBeVisible()
  await button('Cancel').click()
  await type('Search length', '50')
  await page.getByText('More settings').click()
  await expect(page.getByText('No feedback design yet')).toBeVisible()

  await button('Search weights and design').click()
  await expect(page.getByText('Closed loop, absolute gain')).toBeVisible()
  await app.check('feedback-loop')
  await button('Positions and checks').click()
  await expect(page.getByRole('table', { name: 'Checks' }).getByText('passed')).toHaveCount(5)
  await expect(
    page.getByRole('table', { name: 'Figures at each position' }).getByText('stable', { exact: true }),
  ).toHaveCount(3)
  await app.check('feedback-checks')
  await button('Model').click()
  await expect(page.getByText('Hankel singular values')).toBeVisible()
  await app.check('feedback-model')

  await button('Weights').click()
  await type('Gain of W_s', '30')
  await button('Design with the edited weights').click()
  await expect(page.getByRole('alert')).toContainText('Lower the gain of W_s')
  await app.check('feedback-weights')
  await type('Gain of W_s', '-40')
  await button('Design with the edited weights').click()
  await expect(button('Design with these weights')).toBeVisible()

  const json = await app.save(button('JSON'))
  const controller = JSON.parse(new TextDecoder().decode(json.bytes))
  expect(json.name).toBe('feedback-2-simulated.json')
  expect(controller).toMatchObject({ sampleRateHz: 16000, weights: { performance: { gainDb: -40 } } })
  expect(new TextDecoder().decode((await app.save(button('MAT'))).bytes.subarray(0, 6))).toBe('MATLAB')

  await button('Keep least squares and compare').click()
  await expect(page.getByRole('row').filter({ hasText: 'Least squares' })).toContainText('dB')
})
