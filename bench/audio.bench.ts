import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { chromium } from '@playwright/test'
import { playAndRecord } from '#main/audio/streams'
import { RigStore } from '#main/store/rig-store'
import { startApp } from '#test/app'
import { transauralJson } from '#test/cli'
import { audioProcesses } from '#test/processes'
import { seedRig } from '#test/rigs'
import { asymmetricPaths, noise } from '#test/signals'
import { skipVirtualRoom, startVirtualRoom, type VirtualRoom } from '#test/virtual-room'
import { chromiumOptions } from '../e2e/support/chromium'
import { type Benchmark, inScratchFolder, medianMs, printTable } from './support/benchmark'
import { gapsIn } from './support/gaps'

const sampleRateHz = 48000
const DEVICE = { api: 'jack', inputDevice: 'room', outputDevice: 'room', sampleRateHz } as const
const seconds = (ms: number) => `${(ms / 1000).toFixed(2)} s`

function take(durationS: number, options = {}) {
  const samples = noise(durationS * sampleRateHz, 1, 0.01)
  return playAndRecord({
    connection: { kind: 'rtaudio', ...DEVICE },
    routing: { speakers: [1, 2], inputs: [1, 2] },
    stimulus: { sampleRateHz, channels: [samples, samples] },
    ceilingDb: 0,
    ...options,
  })
}

/** From a fault in the middle of a take until the take has ended. */
async function timeToEnd(fault: (controller: AbortController) => void) {
  const controller = new AbortController()
  let faultMs: number
  const onProgress = (fraction: number) => {
    if (fraction < 0.05 || faultMs) return
    faultMs = performance.now()
    fault(controller)
  }
  await take(10, { signal: controller.signal, onProgress }).catch(() => undefined)
  return seconds(performance.now() - faultMs)
}

async function growthOver(takes: number) {
  setFlagsFromString('--expose-gc')
  const collect = runInNewContext('gc')
  const held = async () => {
    await take(0.1)
    for (let round = 0; round < 2; round++) collect()
    const { heapUsed, external } = process.memoryUsage()
    return { megabytes: (heapUsed + external) / 1e6, handles: readdirSync('/dev/fd').length }
  }
  const before = await held()
  for (let count = 1; count < takes; count++) await take(0.1)
  const after = await held()
  const megabytes = (after.megabytes - before.megabytes).toFixed(1)
  return `${audioProcesses().length} processes, ${after.handles - before.handles} handles, ${megabytes} MB`
}

async function takes(room: VirtualRoom, folder: string) {
  const startMs = performance.now()
  const settings = ['--sweep', 2, '--averages', 6, '--out', join(folder, 'plant.wav')]
  await transauralJson(['measure', '--api', 'jack', '--device', 'room', ...settings])
  printTable('Takes through RtAudio and the virtual room', [
    ['', 'measured'],
    ['`measure`, 2 s sweeps and 6 averages, whole process', seconds(performance.now() - startMs)],
    ['A take of 1 s, from the request to the recording', seconds(await medianMs(() => take(1)))],
    ['Left behind by 100 takes', await growthOver(100)],
    ['From Stop until the device is closed', await timeToEnd((controller) => controller.abort())],
    [
      'From killing the audio process to the message',
      await timeToEnd(() => process.kill(audioProcesses()[0], 'SIGKILL')),
    ],
    ['From the last callback to the message', await timeToEnd(() => room.freeze(true))],
  ])
}

async function endurance(folder: string, minutes: number) {
  const { rig } = await seedRig(join(folder, 'rig'), { template: 'simulated-room' })
  const store = await RigStore.open(rig.folder, 'write')
  await store.updateSetup((setup) => ({ ...setup, device: DEVICE }))
  await store.close()
  const app = await startApp(folder, { args: [rig.folder] })
  const browser = await chromium.launch(chromiumOptions())
  try {
    const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } })
    const go = (step: string) =>
      page.getByRole('navigation', { name: 'Steps' }).getByRole('button', { name: step }).click()
    await page.goto(app.url)
    await go('Listen')
    await page.getByRole('button', { name: 'Placed' }).click()
    await page.getByRole('main').getByRole('button', { name: 'Play', exact: true }).click()
    await page.getByText(/in 0:0[1-9] played/).waitFor()
    await go('Design')
    await page.getByText('Method and settings').click()

    let changes = 0
    let listening = true
    const gaps = gapsIn(Math.round(60 * minutes)).finally(() => (listening = false))
    while (listening) {
      const field = page.getByRole('textbox', { name: 'Boost limit' })
      await field.fill(`${6 + (changes++ % 10)}`)
      await field.press('Enter')
      await page.waitForTimeout(400)
    }
    await go('Listen')
    const underruns = await page.locator('dt:text-is("Underruns") + dd').innerText()
    printTable(
      `Live playback for ${minutes} min through the virtual room, while Design redraws in Chromium`,
      [
        ['', 'measured'],
        ['Changes of a design setting', changes],
        ['Underruns shown', underruns],
        ["Gaps found in the room's loopback", await gaps],
      ],
    )
  } finally {
    await browser.close()
    await app.stop()
  }
}

async function inRoom(work: (room: VirtualRoom, folder: string) => Promise<void>) {
  const room = await startVirtualRoom(asymmetricPaths({ length: 8192 }))
  Object.assign(process.env, room.env)
  await inScratchFolder((folder) => work(room, folder)).finally(room.stop)
}

export const benchmark: Benchmark = async ({ minutes }) => {
  if (skipVirtualRoom) return console.log('This needs the virtual room: jackd2, brutefir and sox.')
  await inRoom(takes)
  await inRoom((_, folder) => endurance(folder, minutes))
}
