import type { Locator, Page } from '@playwright/test'
import { expect } from './fixtures'

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true })
export const plot = (page: Page, name: string | RegExp) => page.getByRole('figure', { name })
/** An entry of a plot's legend. */
export const trace = (plot: Locator, label: string) =>
  plot.getByRole('list', { name: 'Legend' }).getByTitle(label, { exact: true })

export async function usePlotTool(plot: Locator, name: string) {
  await plot.getByRole('button', { name: 'Plot tools' }).click()
  await plot.getByRole('button', { name }).click()
}

export const chooseMethod = (page: Page, method: string) =>
  page.getByRole('combobox', { name: 'Method', exact: true }).selectOption(method)

/** Fails if the view has more than 20 controls in sight, or no single one that leads. */
export async function expectSimple(page: Page) {
  const { names, leading } = await page.getByRole('main').evaluate((main) => {
    const controls = [
      ...main.querySelectorAll('button, input, select, textarea, summary, a, [role=slider], [role=button]'),
    ]
    const inSight = controls.filter(
      (each) =>
        each.checkVisibility({ visibilityProperty: true }) && each.getBoundingClientRect().top < innerHeight,
    )
    return {
      names: inSight.map(
        (each) => each.ariaLabel ?? (each as HTMLInputElement).labels?.[0]?.textContent ?? each.textContent,
      ),
      leading: inSight.filter((each) => each.matches('.primary, .danger')).length,
    }
  })
  expect(names.length, names.join(' | ')).toBeLessThanOrEqual(20)
  expect(leading, 'leading actions').toBe(1)
}

export async function enter(page: Page, label: string, text: string) {
  await page.getByLabel(label, { exact: true }).fill(text)
  await page.getByLabel(label, { exact: true }).blur()
}

/** The number in the strip of figures under `label`, or NaN while it shows none, so that a poll tries again. */
export async function figure(within: Page | Locator, label: string) {
  const value = within.locator(`dt:text-is("${label}") + dd`).first()
  return Number(/-?[\d.]+/.exec((await value.textContent()).replace('−', '-'))?.[0])
}

/** Waits until `action` makes `text` come or go. The page itself watches, as a poll could miss a state that passes. */
const watchText = (isWanted: boolean) => async (page: Page, text: string, action: () => Promise<unknown>) => {
  const watch = await page.evaluateHandle(
    ({ text, isWanted }) => {
      const state = { isSeen: false }
      const observer = new MutationObserver(() => {
        state.isSeen = document.body.innerText.includes(text) === isWanted
        if (state.isSeen) observer.disconnect()
      })
      observer.observe(document.body, {
        subtree: true,
        childList: true,
        characterData: true,
        attributes: true,
      })
      return state
    },
    { text, isWanted },
  )
  await action()
  await expect.poll(() => watch.evaluate(({ isSeen }) => isSeen), text).toBe(true)
}
export const showsBriefly = watchText(true)
export const hidesBriefly = watchText(false)

export async function shortenSweeps(page: Page, lengthSeconds = '0,15') {
  for (const [label, text] of [
    ['Sweep', '0,5'],
    ['Averages', '1'],
    ['Response length', lengthSeconds],
  ])
    await enter(page, label, text)
  await expect(page.getByLabel('Sweep', { exact: true })).toHaveValue('0.5')
}

/** Measures and accepts whatever the wizard offers next, by keyboard as from outside the car. */
export async function measureNext(page: Page, takes = 1) {
  for (let take = 0; take < takes; take++) {
    await expect(button(page, 'Start the sweeps')).toBeVisible()
    await page.keyboard.press('Space')
    await expect(button(page, 'Accept')).toBeVisible({ timeout: 90_000 })
    await page.keyboard.press('Enter')
    await expect(button(page, 'Accept')).toBeHidden()
  }
}
