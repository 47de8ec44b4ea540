// Runs electron-builder's validation and file collection. Electron's distribution is an empty stand-in, so what runs
// afterwards is the collected application under Node, and no installer is made.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { parse } from 'yaml'
import { PACKAGE_ROOT } from '#main/locations'
import { startApp } from '#test/app'
import { run } from '#test/cli'
import { connectTo } from '#test/client'
import { skipPulse, startPulseServer } from '#test/pulse-server'

/** Electron's binary keeps its fuses after this mark, a version and a count. The first one is "run as Node". */
const FUSE_MARK = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x09'

const folder = mkdtempSync(join(tmpdir(), 'transaural-'))
const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
const unpacked = () =>
  join(
    folder,
    'dist',
    readdirSync(join(folder, 'dist')).find((name) => name.endsWith('-unpacked')),
  )
const collected = (...path: string[]) => join(unpacked(), 'resources', 'app', ...path)
const cli = () => collected('bin', 'transaural.js')

beforeAll(async () => {
  mkdirSync(join(folder, 'electron', 'resources'), { recursive: true })
  writeFileSync(join(folder, 'electron', 'electron'), `${FUSE_MARK}000000000`)
  const builder = join(PACKAGE_ROOT, 'node_modules', 'electron-builder', 'cli.js')
  const settings = [
    `-c.electronDist=${join(folder, 'electron')}`,
    `-c.directories.output=${join(folder, 'dist')}`,
  ]
  const { code, stdout, stderr } = await run(
    process.execPath,
    [builder, '--linux', 'dir', '--publish', 'never', ...settings],
    {
      cwd: PACKAGE_ROOT,
      env: { NO_UPDATE_NOTIFIER: '1' },
    },
  )
  expect(code, stdout + stderr).toBe(0)
}, 900_000)
afterAll(() => rmSync(folder, { recursive: true, force: true }))

test('every dependency is collected as plain files, and nothing that is only for development', () => {
  expect(readdirSync(join(unpacked(), 'resources')).filter((name) => name.includes('.asar'))).toEqual([])
  const isCollected = (name: string) => existsSync(collected('node_modules', name))
  expect(Object.keys(manifest.dependencies).filter((name) => !isCollected(name))).toEqual([])
  expect(['electron', 'vite', 'typescript', 'audify/vendor'].filter(isCollected)).toEqual([])
  expect(existsSync(collected(manifest.main))).toBe(true)
  expect(existsSync(collected('out', 'main', 'face-mesh', 'face_mesh.js'))).toBe(true)
})

test('the binary may run as Node, which the audio process needs', () => {
  expect(readFileSync(join(unpacked(), manifest.name), 'latin1')).toBe(`${FUSE_MARK}100000000`)
})

test('macOS gets a signature, and with it the right to use the microphone and the camera', () => {
  const { mac } = parse(readFileSync(join(PACKAGE_ROOT, 'electron-builder.yml'), 'utf8'))
  expect(mac.identity).toBe('-')
  const entitlements = readFileSync(join(PACKAGE_ROOT, mac.entitlementsInherit), 'utf8')
  expect(entitlements).toMatch(/device\.audio-input[^]*device\.camera/)
  expect(mac.extendInfo).toHaveProperty('NSCameraUsageDescription')
})

test('the demo runs from the collected application, which then opens its rig', async () => {
  const demo = await run(process.execPath, [cli(), 'demo', '--out', 'demo', '--json'], { cwd: folder })
  expect(demo.code, demo.stderr).toBe(0)
  expect(JSON.parse(demo.stdout).remeasuredDb).toBeGreaterThan(15)
  const app = await startApp(join(folder, 'home'), { cli: cli(), args: [join(folder, 'demo', 'rig')] })
  try {
    expect((await fetch(app.url)).status).toBe(200)
    expect((await connectTo(app.url)).state.rig.designs.length).toBeGreaterThan(0)
  } finally {
    await app.stop()
  }
}, 900_000)

test.skipIf(skipPulse)('the collected addon and the PulseAudio client both run a stream', async () => {
  const server = await startPulseServer([{ name: 'desk', channelMap: 'front-left,front-right' }])
  const { stdout } = await run(process.execPath, [cli(), 'doctor'], { env: server.env }).finally(server.kill)
  expect(stdout).toMatch(/^ok +Silent stream, ALSA/m)
  expect(stdout).toMatch(/^ok +Silent stream, PulseAudio/m)
})
