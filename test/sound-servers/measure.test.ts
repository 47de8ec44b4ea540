import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { peakOf } from '#shared/signal/audio'
import { CLI, readPaths, scratchFolder, transaural, transauralJson } from '#test/cli'
import { audioProcesses, isRunning } from '#test/processes'
import { asymmetricPaths } from '#test/signals'
import { plantError } from '#test/takes'
import { overhear, skipVirtualRoom, startVirtualRoom, type VirtualRoom } from '#test/virtual-room'

const QUICK = ['--sweep', 0.5, '--averages', 1, '--length', 0.15]
const ROOM = [
  'measure',
  '--api',
  'jack',
  '--device',
  'room',
  '--speakers',
  '1,2',
  '--ears',
  '1,2',
  '--rate',
  48000,
]

describe.skipIf(skipVirtualRoom)('in the virtual room', () => {
  const plant = asymmetricPaths({ length: 4096 })
  let room: VirtualRoom
  beforeAll(async () => {
    room = await startVirtualRoom(plant)
    for (const [name, value] of Object.entries(room.env)) vi.stubEnv(name, value)
  })
  afterAll(() => room.stop())

  it("lists the room, with none of the drivers' chatter", async () => {
    const { stdout, stderr } = await transaural(['devices'])
    expect(stdout).toContain('--api jack --device "room"\n    3 in, 2 out, at 48000 Hz')
    expect(stderr).toBe('')
  })

  it.each([[[]], [['--loopback', 3]]])('returns all four paths within −50 dB, with %j', async (loopback) => {
    const out = join(scratchFolder(), 'plant.wav')
    const { findings } = await transauralJson([...ROOM, ...QUICK, ...loopback, '--out', out])
    expect(findings.filter(({ severity }) => severity === 'error')).toEqual([])
    expect(plantError(readPaths(out), plant).errorDb).toBeLessThan(-50)
  })

  it.each(['SIGINT', 'SIGKILL'] as const)('leaves neither sound nor process after %s', async (signal) => {
    const out = join(scratchFolder(), 'plant.wav')
    const cli = spawn(process.execPath, [CLI, ...ROOM.map(String), '--sweep', '20', '--out', out])
    await once(cli.stderr, 'data')
    const [audio] = audioProcesses(cli.pid)
    cli.kill(signal)
    expect(await once(cli, 'exit')).toEqual(signal === 'SIGINT' ? [130, null] : [null, signal])
    await vi.waitFor(() => expect(isRunning(audio)).toBe(false), 10_000)
    let peak: number
    await overhear(0.2, ([, , loopback]) => (peak = peakOf(loopback)))
    expect(peak).toBeLessThan(1e-6)
    expect(existsSync(out)).toBe(false)
  })
})
