// The built shell and preload, run against a stand-in for Electron's API. Electron itself is in e2e/electron.spec.ts.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { parse } from 'yaml'
import { builtEntry, PACKAGE_ROOT, PRELOAD_FILE } from '#main/locations'
import { clientOver } from '#test/client'
import { pairPaths } from '#shared/signal/pair'
import * as electron from '#test/electron-stand-in'

const load = createRequire(import.meta.url)
load.cache[load.resolve('electron')] = { loaded: true, exports: electron }

const home = mkdtempSync(join(tmpdir(), 'transaural-'))
const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
const { seen } = electron
const required = []
let client

beforeAll(async () => {
  vi.stubEnv('TRANSAURAL_HOME', home)
  vi.stubEnv('TRANSAURAL_SIMULATION_SPEED', '100')
  load(join(PACKAGE_ROOT, manifest.main))
  await vi.waitUntil(() => seen.menu, { timeout: 30_000 })
  // As in the sandbox: a plain script, with `require` and nothing else of Node.
  const require = (name) => (required.push(name), electron.rendererSide)
  runInNewContext(readFileSync(seen.window.options.webPreferences.preload, 'utf8'), { require, exports: {} })
  client = clientOver(seen.world.transaural.send)
  seen.world.transaural.connect(client.receive)
})
afterAll(() => rmSync(home, { recursive: true }))

const fileMenu = (label) =>
  seen.menu.find((menu) => menu.label === 'File').submenu.find((item) => item.label === label)

test('the preload is one CommonJS file that needs only Electron', () => {
  expect(readdirSync(dirname(PRELOAD_FILE))).toEqual(['index.cjs'])
  expect(required).toEqual(['electron'])
})

test('every path that the shell and the installers name exists', () => {
  const builder = parse(readFileSync(join(PACKAGE_ROOT, 'electron-builder.yml'), 'utf8'))
  const packaged = [
    builder.icon,
    builder.mac.entitlements,
    builder.mac.entitlementsInherit,
    ...builder.files.filter((pattern) => !pattern.startsWith('!')),
  ]
  const { options, page } = seen.window
  const paths = [
    options.icon,
    options.webPreferences.preload,
    page,
    builtEntry('worker'),
    builtEntry('audio-child'),
    ...packaged.map((path) => join(PACKAGE_ROOT, path)),
  ]
  expect(paths.filter((path) => !existsSync(path))).toEqual([])
})

test('the window is sandboxed, and denies navigation and new windows', () => {
  const { options, webContents } = seen.window
  expect(options.webPreferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
  })
  const navigation = { preventDefault: vi.fn() }
  webContents.emit('will-navigate', navigation)
  expect(navigation.preventDefault).toHaveBeenCalled()
  expect(seen.onWindowOpen()).toEqual({ action: 'deny' })
})

test.each([
  ['media', { isMainFrame: true, mediaTypes: ['video'] }, true],
  ['media', { isMainFrame: false, mediaTypes: ['video'] }, false],
  ['media', { isMainFrame: true, mediaTypes: ['video', 'audio'] }, false],
  ['media', { isMainFrame: true }, false],
  ['geolocation', { isMainFrame: true }, false],
  ['clipboard-sanitized-write', { isMainFrame: true }, true],
])('the permission %s for %o is %s', async (permission, details, isGiven) => {
  const asking = new Promise((answer) =>
    seen.onPermissionRequest(seen.window.webContents, permission, answer, details),
  )
  expect(await asking).toBe(isGiven)
})

test('a page that holds an unstored take is closed only if the user agrees', () => {
  const closes = (answer) => {
    electron.dialog.showMessageBoxSync = (_, { buttons }) =>
      buttons.findIndex((text) => text.startsWith(answer))
    const event = { preventDefault: vi.fn() }
    seen.window.webContents.emit('will-prevent-unload', event)
    return event.preventDefault.mock.calls.length > 0
  }
  expect([closes('Keep'), closes('Close')]).toEqual([false, true])
})

test('the page measures through the shell, which keeps the computer awake meanwhile', async () => {
  await client.call('rigs.create', { name: 'R&D car', template: 'simulated-car' })
  const {
    sessions: [session],
    setup,
  } = client.state.rig
  const place = { sessionId: session.id, positionId: session.positions[0].id, systemId: setup.systems[0].id }
  const blockers = new Set()
  const id = await client.call('takes.measure', { ...place, kind: 'plant', designId: null }, () =>
    blockers.add(seen.blockers.size),
  )
  expect([[...blockers], seen.blockers.size]).toEqual([[1], 0])
  expect(pairPaths(await client.call('takes.plant', { id })).RL).toHaveLength(24000)
  await expect(client.call('takes.plant', { id: 'gone' })).rejects.toThrow('no longer in the rig')
})

test('a microphone that macOS denies is refused by name, and one that is undecided is asked for', async () => {
  const { askForMicrophone } = await import('#main/desktop/microphone')
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin')
  const { device } = client.state.rig.setup
  try {
    electron.systemPreferences.getMediaAccessStatus = () => 'not-determined'
    electron.systemPreferences.askForMediaAccess = async () => true
    expect(await askForMicrophone()).toBe('granted')
    electron.systemPreferences.getMediaAccessStatus = () => 'denied'
    await client.call('setup.update', { device: { ...device, api: 'coreaudio' } })
    await expect(client.call('devices.meters')).rejects.toThrow(
      /not allowed to use the microphone.*System Settings/,
    )
  } finally {
    platform.mockRestore()
  }
})

test('a message from any other frame is ignored', async () => {
  const event = { sender: seen.window.webContents, senderFrame: {} }
  electron.ipcMain.emit('lab:request', event, { type: 'call', id: 999, name: 'rigs.close', input: {} })
  await client.call('setup.update', { notes: 'still open' })
  expect(client.state.rig.setup.notes).toBe('still open')
})

test('the menu closes the rig and opens it again from the recent ones', async () => {
  fileMenu('New Rig…').click()
  await vi.waitUntil(() => client.state.rig === null, { timeout: 30_000 })
  const [recent] = fileMenu('Open Recent').submenu
  expect(recent.label).toBe('R&&D car')
  recent.click()
  await vi.waitUntil(() => client.state.rig?.takes.length === 1, { timeout: 30_000 })
  await client.call('rigs.close')
})

test('the next window opens where the last one closed', async () => {
  const first = seen.window
  first.bounds = { x: 40, y: 30, width: 1111, height: 777 }
  first.emit('close')
  Reflect.deleteProperty(load.cache, load.resolve(join(PACKAGE_ROOT, manifest.main)))
  load(join(PACKAGE_ROOT, manifest.main))
  await vi.waitUntil(() => seen.window !== first, { timeout: 30_000 })
  expect(seen.window.options).toMatchObject(first.bounds)
})
