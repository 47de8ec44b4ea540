import type { Page } from '@playwright/test'
import { writeWav } from '#shared/formats/wav'
import { RigStore } from '#main/store/rig-store'
import { readAnswersCsv } from '#shared/study/answers-csv'
import { trialsFor } from '#shared/study/trials'
import { noise } from '#test/signals'
import { directionName } from '../src/renderer/listen/study/directions'
import { type App, expect, test } from './support/fixtures'
import { hidesBriefly } from './support/wizard'

// Every answer here is synthetic.

const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true })
const asked = (page: Page) =>
  expect(page.getByRole('heading', { name: 'Where did it come from?' })).toBeVisible()

async function planStudy(app: App, page: Page) {
  const { rig } = await app.startSeeded()
  await app.go('Papers', 'Localisation study')
  await button(page, 'Plan a study').click()
  await expect(page.getByText('64 trials for each participant')).toBeVisible()
  return async () => (await RigStore.open(rig.folder, 'read')).rig
}

async function enter(page: Page, label: string, value: string) {
  await page.getByLabel(label, { exact: true }).fill(value)
  await page.keyboard.press('Enter')
}

test('plans a study, runs it blind through a crash, and scores it', async ({ app, page }) => {
  const stored = await planStudy(app, page)
  await app.check('study-plan')
  await enter(page, 'Directions (°)', '0, 45, ahead')
  await expect(page.getByRole('alert')).toContainText('found “ahead”')
  await enter(page, 'Directions (°)', '45, 135, 270')
  await expect(page.getByText('24 trials')).toBeVisible()
  await enter(page, 'Repeats', '1')
  await expect(page.getByText('12 trials')).toBeVisible()
  await enter(page, 'Practice trials', '1')
  await button(page, 'Remove Warning chime').click()
  await expect(page.getByText('6 trials for each participant, after 1')).toBeVisible()
  await enter(page, 'Participant', '=synthetic')

  const view = page.getByRole('dialog', { name: 'Listening test' })
  await expect(view).toContainText('Practice 1 of 1')
  const { plan } = (await stored()).studies[0]
  await page.keyboard.press('Space')
  await asked(page)
  await page.keyboard.press('Space')
  await expect(button(page, 'Play again (2 left)')).toBeEnabled()
  for (const { name } of [...plan.systems, ...plan.stimuli]) expect(await page.content()).not.toContain(name)
  await page.keyboard.press('7')
  await expect(view).toContainText('That was the practice')
  await button(page, 'Continue').click()

  // Right on the first system; on the second, always behind on the left.
  const trials = trialsFor(plan, '=synthetic').slice(1)
  for (const [index, { system, direction }] of trials.entries()) {
    await expect(view).toContainText(`Trial ${index + 1} of 6`)
    if (index === 2) {
      await page.keyboard.press('Escape')
      await page.keyboard.press('Escape')
      await expect(view).toContainText('Paused')
      await app.stop('SIGKILL')
      await app.start()
      await app.go('Papers', 'Localisation study')
      await button(page, 'Resume =synthetic').click()
      await button(page, 'Continue').click()
    }
    await asked(page)
    await button(page, directionName(system === 0 ? plan.azimuthsDeg[direction] : 135)).click()
  }
  await expect(view).toContainText('Thank you')
  await button(page, 'Back to the lab').click()

  await expect(page.getByText('Synthetic answers: 6 of 6')).toBeVisible()
  await expect(page.getByLabel('Repeats')).toBeDisabled()
  await expect(page.getByRole('row', { name: plan.systems[0].name })).toContainText(
    /3\s*1\.000.*1\.000.*0\.000/,
  )
  await expect(page.getByRole('row', { name: plan.systems[1].name })).toContainText(
    /3\s*0\.333.*0\.667.*0\.333/,
  )
  await app.check('study-results')
  const { name, bytes } = await app.save(button(page, 'Save all answers'))
  const text = new TextDecoder().decode(bytes)
  expect(name).toBe('synthetic-localisation-study-answers.csv')
  expect(text).toContain("\r\n'=synthetic,")
  expect(readAnswersCsv(text).map(({ playedDeg }) => playedDeg)).toEqual(
    trials.map(({ direction }) => plan.azimuthsDeg[direction]),
  )
})

test('takes a recording, and is answered by the arrow keys once a sound has ended', async ({ app, page }) => {
  const stored = await planStudy(app, page)
  const buffer = Buffer.from(writeWav({ sampleRateHz: 16000, channels: [noise(8000)] }))
  await page
    .getByLabel('Add a recording')
    .setInputFiles({ name: '<b>speech.wav', mimeType: 'audio/wav', buffer })
  await expect(page.getByLabel('Name of stimulus 3')).toHaveValue('<b>speech')
  await page.getByLabel('Add a system').selectOption('Front, no filters')
  await expect(page.getByText('144 trials')).toBeVisible()
  await button(page, 'Remove Pink noise').click()
  await expect(page.getByText('96 trials')).toBeVisible()
  await hidesBriefly(page, 'Click a direction to hear', () => button(page, 'Left').click())
  await expect(page.getByText('Click a direction to hear')).toBeVisible()
  await expect(page.getByRole('alert')).toHaveCount(0)
  await enter(page, 'Participant', 'synthetic')
  await expect(button(page, 'Begin')).toBeVisible()
  await page.keyboard.press('8')
  await page.keyboard.press('Space')
  await asked(page)
  await app.check('study-participant')
  for (const key of ['ArrowRight', 'ArrowRight', 'ArrowRight', 'Enter']) await page.keyboard.press(key)
  await expect(page.getByText('Practice 2 of 4')).toBeVisible()
  expect((await stored()).runs[0].answers).toMatchObject([{ answeredDeg: -90, replays: 0, synthetic: true }])
})
