import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { chromium, type Page } from '@playwright/test'
import { addSession } from '#main/lab/rig/sessions'
import { addTake, loadPlant } from '#main/lab/takes'
import { RigStore } from '#main/store/rig-store'
import { cropPaths } from '#shared/signal/paths'
import { startApp } from '#test/app'
import { seedRig } from '#test/rigs'
import { chromiumOptions } from '../e2e/support/chromium'
import { type Benchmark, inScratchFolder, printTable } from './support/benchmark'

const TAKES = 500
const PAN_STEPS = 120

/** Sessions of five positions and four loudspeakers, with plants of half a second. */
async function makeLargeRig(folder: string): Promise<void> {
  const { rig } = await seedRig(folder, { template: 'simulated-car', method: null })
  const store = await RigStore.open(folder, 'write')
  const plants = await Promise.all(
    rig.takes.map(async ({ id }) => cropPaths(await loadPlant(store, id), 0, 24000)),
  )
  while (store.rig.takes.length < TAKES) {
    const { id: sessionId, positions } = await addSession(store, rig.sessions[0].positions)
    for (const [index, plant] of plants.entries()) {
      const place = { sessionId, positionId: positions[index % 5].id, systemId: rig.takes[index].systemId }
      await addTake(store, {
        fields: { ...place, origin: 'simulated', status: 'accepted', sampleRateHz: 48000 },
        plant,
      })
    }
  }
  await store.close()
}

function peakMegabytes(pid: number): string {
  const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]
  return `${Math.round(Number(kilobytes) / 1024)} MB`
}

/** Pans by one step in each animation frame, and answers with the times between frames. */
function panFrames(page: Page): Promise<number[]> {
  return page.evaluate(`(async () => {
    const canvas = document.querySelector('canvas')
    const press = (key) => canvas.dispatchEvent(new KeyboardEvent('keydown', { key, cancelable: true }))
    const frame = () => new Promise(requestAnimationFrame)
    for (let zoom = 0; zoom < 3; zoom++) press('+')
    const times = [await frame()]
    for (let step = 0; step < ${PAN_STEPS}; step++) {
      press(step % 16 < 8 ? 'ArrowLeft' : 'ArrowRight')
      times.push(await frame())
    }
    return times.slice(1).map((time, index) => time - times[index]).sort((a, b) => a - b)
  })()`)
}

export const benchmark: Benchmark = () =>
  inScratchFolder(async (home) => {
    await makeLargeRig(join(home, 'large'))
    const app = await startApp(home)
    const browser = await chromium.launch(chromiumOptions())
    try {
      const page = await browser.newPage({ viewport: { width: 1280, height: 720 } })
      await page.goto(app.url)
      const listing = page.getByRole('button', { name: /Seeded rig/ })
      await listing.waitFor()
      const start = performance.now()
      await listing.dispatchEvent('click')
      await page.locator('canvas').first().waitFor()
      const openMs = performance.now() - start

      await page.getByRole('button', { name: 'Frequency', exact: true }).click()
      await page.getByLabel('All positions').check()
      await page.waitForTimeout(3000)
      const frames = await panFrames(page)
      await page.getByRole('button', { name: 'Plot tools' }).first().click()
      await page.getByLabel('Smoothing').first().selectOption({ label: 'Raw' })
      const rawFrames = await panFrames(page)
      const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo')
      const pages = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id)
      const spread = (times: number[]): string =>
        `${times[PAN_STEPS / 2].toFixed(1)} ms; ${times[0.95 * PAN_STEPS].toFixed(1)} ms`

      const memory =
        process.platform === 'linux'
          ? [
              ['Peak memory of the lab', peakMegabytes(app.pid)],
              [
                'Peak memory of the page',
                pages.map(peakMegabytes).sort((a, b) => parseInt(b) - parseInt(a))[0],
              ],
            ]
          : []
      printTable(`A rig with ${TAKES} takes, in Chromium with no GPU`, [
        ['Figure', 'Measured'],
        ['From the click that opens it to its first plot', `${openMs.toFixed(0)} ms`],
        ...memory,
        ['Frame time while 20 traces pan: median; 95th percentile', spread(frames)],
        ['The same with no smoothing', spread(rawFrames)],
      ])
    } finally {
      await browser.close()
      await app.stop()
    }
  })
