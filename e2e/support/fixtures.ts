import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, type Locator, type Page, test as base } from '@playwright/test'
import { startApp } from '#test/app'
import { seedRig } from '#test/rigs'

export { expect }

const AXE_SOURCE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

/** The graphics driver says this of the face model, which reads each picture back. */
const DRIVER_HINT = /GL Driver Message \(OpenGL, Performance.*ReadPixels/

/** A sound server or a tracker. It is stopped after the application, and may answer with its log. */
type StopPeer = () => unknown

function drive(page: Page, home: string, peers: StopPeer[]) {
  let running
  const app = {
    home,
    /** Starts the application, or starts it again, and opens its page. */
    async start(options = {}) {
      await app.stop()
      running = await startApp(home, options)
      await page.goto(running.url)
    },
    /** Starts on a rig from `seedRig`, whose level is set so that no take waits for a level check, and answers with its store. */
    async startSeeded(seed = {}, options = {}) {
      const store = await seedRig(join(home, 'seeded'), { levelDb: -15, ...seed })
      await app.start({ ...options, args: [store.rig.folder] })
      return store
    },
    stop: (signal?: NodeJS.Signals) => running?.stop(signal),
    stopLater: (stop: StopPeer) => void peers.push(stop),
    /** Makes a rig from the first screen. */
    async create(template: string, goal = 'The full lab') {
      await page.getByRole('radio', { name: goal }).check()
      await page.getByRole('button', { name: new RegExp(`^${template}`) }).click()
    },
    async go(step: string, view?: string) {
      await page.getByRole('navigation', { name: 'Steps' }).getByRole('button', { name: step }).click()
      // A step opens at its first view, and one with a single view has no tabs.
      if (!view || (await page.locator('h1').textContent()) === `${step}: ${view}`) return
      await page
        .getByRole('group', { name: `Views of ${step}` })
        .getByRole('button', { name: view })
        .click()
    },
    /** Opens the plots of the nominal position's take. */
    async inspect() {
      await app.go('Measure')
      await page.getByRole('region', { name: 'Head positions' }).locator('.list-item').first().click()
      await page.getByRole('group', { name: 'Plots' }).getByRole('button', { name: 'Frequency' }).click()
    },
    /** Saves a plot through its menu. */
    async savePlot(plot: Locator, format: 'CSV' | 'PNG' = 'CSV') {
      await plot.getByRole('button', { name: 'Plot tools' }).click()
      return app.save(plot.getByRole('button', { name: `Save as ${format}` }))
    },
    /** Clicks `button` and answers with the file that it saves. */
    async save(button: Locator) {
      const [download] = await Promise.all([page.waitForEvent('download'), button.click()])
      return {
        name: download.suggestedFilename(),
        bytes: new Uint8Array(readFileSync(await download.path())),
      }
    },
    /**
     * Fails on anything serious that axe finds on the screen. With TRANSAURAL_SCREENSHOTS set to a folder, it
     * also saves the screen there at two sizes, light and dark, and checks the dark one too.
     */
    async check(name: string) {
      await expectAccessible(page, name)
      const folder = process.env.TRANSAURAL_SCREENSHOTS
      if (!folder) return
      for (const [width, height] of [
        [1920, 1080],
        [1280, 720],
      ]) {
        await page.setViewportSize({ width, height })
        for (const colorScheme of ['dark', 'light'] as const) {
          await page.emulateMedia({ colorScheme })
          await page.waitForTimeout(250)
          await page.screenshot({ path: join(folder, `${name}-${width}-${colorScheme}.png`) })
          if (colorScheme === 'dark' && width === 1280) await expectAccessible(page, `${name}, dark`)
        }
      }
    },
  }
  return app
}

async function expectAccessible(page: Page, name: string) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE_SOURCE)
  const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })')
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html.slice(0, 160)).join(' | ')}`)
  expect(serious, `accessibility of ${name}`).toEqual([])
}

function unfoldSections() {
  const unfold = () =>
    document
      .querySelectorAll<HTMLDetailsElement>(':is(.folded > details, details.folded):not([open])')
      .forEach((details) => (details.open = true))
  new MutationObserver(unfold).observe(document, { childList: true, subtree: true })
}

export type App = ReturnType<typeof drive>

/**
 * Each test has an application and a library of its own, and fails if the page's console is not clean. A test that
 * fails leaves its screen, its library and its peers' logs in test-results.
 */
export const test = base.extend<{ app: App; unfolded: boolean }>({
  /** Sections are open from the start, as for a user who has opened them before. Tests of what is in sight turn this off. */
  unfolded: [true, { option: true }],
  async app({ page, unfolded }, use, testInfo) {
    if (unfolded) await page.addInitScript(unfoldSections)
    const complaints = []
    page.on('pageerror', (error) => complaints.push(error.stack))
    page.on('console', (message) => {
      const isComplaint = ['error', 'warning'].includes(message.type()) && !DRIVER_HINT.test(message.text())
      if (isComplaint) complaints.push(message.text())
    })
    const peers: StopPeer[] = []
    const app = drive(page, mkdtempSync(join(tmpdir(), 'transaural-e2e-')), peers)
    await use(app)
    expect.soft(complaints, "the page's console").toEqual([])
    await app.stop()
    const logs = await Promise.all(peers.map((stop) => stop()))
    if (testInfo.errors.length > 0) {
      cpSync(app.home, testInfo.outputPath('library'), { recursive: true })
      writeFileSync(testInfo.outputPath('peers.log'), logs.join('\n'))
    }
    rmSync(app.home, { recursive: true, force: true })
  },
})

/** For a test that a gap in the sound would fail. These run one at a time, after all others. */
export const REAL_TIME = { tag: '@real-time' }
