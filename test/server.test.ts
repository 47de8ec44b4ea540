import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { startApp } from '#test/app'
import { transaural } from '#test/cli'
import { connectTo } from '#test/client'

const home = mkdtempSync(join(tmpdir(), 'transaural-'))
let app, address
beforeAll(async () => {
  app = await startApp(home)
  address = new URL(app.url)
})
afterAll(async () => {
  await app.stop()
  rmSync(home, { recursive: true })
})

/** Sends the path as it is written, which fetch would tidy up. */
async function statusOf(path: string, headers = {}) {
  const [response] = await once(
    request({ host: address.hostname, port: address.port, path, headers }).end(),
    'response',
  )
  response.resume()
  return response.statusCode
}

const opens = (path: string, headers: object) =>
  new Promise((resolve) => {
    const socket = new WebSocket(`ws://${address.host}${path}`, { headers })
    socket.on('open', () => (socket.close(), resolve(true))).on('error', () => resolve(false))
  })

const wrongToken = () => address.pathname.replace(/.\/$/, (end) => (end === 'A/' ? 'B/' : 'A/'))

test('the page is served on the loopback address, under its token', async () => {
  expect(address.hostname).toBe('127.0.0.1')
  expect(address.pathname).toMatch(/^\/[\w-]{32}\/$/)
  expect(await (await fetch(app.url)).text()).toContain("default-src 'none'")
  expect(await opens(`${address.pathname}lab`, { Origin: address.origin })).toBe(true)
})

test("only the camera's frame may be framed, and it is always sandboxed", async () => {
  const policyOf = async (path) =>
    (await fetch(new URL(path, app.url))).headers.get('Content-Security-Policy')
  expect(await policyOf('')).toBe("frame-ancestors 'none'")
  expect(await policyOf('camera.html')).toBe("frame-ancestors 'self'; sandbox allow-scripts")
  expect(await opens(`${address.pathname}lab`, { Origin: 'null' })).toBe(false)
})

test('a wrong token, Origin or Host gets neither the page nor the lab', async () => {
  const Origin = address.origin
  const attempts = [
    ['/', { Origin }],
    [wrongToken(), { Origin }],
    [address.pathname, { Origin: 'http://example.invalid' }],
    [address.pathname, { Origin: 'http://127.0.0.1:1' }],
    [address.pathname, { Origin: 'null' }],
    [address.pathname, { Origin, Host: `example.invalid:${address.port}` }],
    [
      address.pathname,
      { Origin: `http://example.invalid:${address.port}`, Host: `example.invalid:${address.port}` },
    ],
  ]
  for (const [path, headers] of attempts) {
    expect(await statusOf(path, headers), JSON.stringify([path, headers])).toBe(403)
    expect(await opens(`${path}lab`, headers), JSON.stringify([path, headers])).toBe(false)
  }
  expect(await opens(`${address.pathname}lab`, {})).toBe(false)
})

test.each([
  '../main/cli.cjs',
  '../../package.json',
  '..%2fmain%2fcli.cjs',
  '%2e%2e/main/cli.cjs',
  'assets/../../main/cli.cjs',
  '..\\main\\cli.cjs',
  '/etc/passwd',
  'assets',
  '%00',
])('nothing is served for %s', async (path) => expect(await statusOf(address.pathname + path)).toBe(404))

test('the gateway refuses what is not in the contract, and the host outlives it', async () => {
  const client = await connectTo(app.url)
  await expect(client.call('constructor')).rejects.toThrow('no call named "constructor"')
  await expect(client.call('takes.plant', { id: '../../x' })).rejects.toThrow('"id" was refused')
  await expect(client.call('takes.plant', { id: 'x' })).rejects.toThrow('No rig is open')
  await expect(client.call('rigs.create', { name: ' ', template: 'car' })).rejects.toThrow(
    'A name cannot be empty',
  )
  client.socket.send(Uint8Array.of(0xc1))
  expect((await once(client.socket, 'close'))[0]).toBe(1007)
  expect(await statusOf(address.pathname)).toBe(200)
})

test('a port in use and a folder that is no rig are refused in words', async () => {
  const env = { TRANSAURAL_HOME: home }
  const busy = await transaural(['app', '--browser', '--no-open', '--port', address.port], { env })
  expect(busy).toMatchObject({ code: 1, stderr: expect.stringContaining('another program is using it') })
  const noRig = await transaural(['app', home, '--browser', '--no-open'], { env })
  expect(noRig).toMatchObject({ code: 1, stderr: expect.stringContaining('is not a rig') })
})
