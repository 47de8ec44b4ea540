import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { loadKemar } from '#main/kemar'
import { NOMINAL_POSE, pointAt } from '#shared/geometry'
import { peakOf } from '#shared/signal/audio'
import { simulatePlant } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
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

it('measures the simulated device, and says that it is simulated', async () => {
  const out = join(scratchFolder(), 'plant.wav')
  const scene = ['--environment', 'car', '--placement', 'dashboard', '--rate', 44100, '--level', -12]
  const env = { TRANSAURAL_SIMULATION_SPEED: '100' }
  const result = await transauralJson(['measure', '--api', 'simulated', ...scene, ...QUICK, '--out', out], {
    env,
  })
  expect(result.simulated).toBe(true)
  const truth = simulatePlant(await loadKemar(), sceneOfPairs('car', 'dashboard'), NOMINAL_POSE, 44100)
  expect(plantError(readPaths(out), truth).errorDb).toBeLessThan(-50)
})

it('measures three loudspeakers in one stream, in air of the temperature that is given', async () => {
  const out = join(scratchFolder(), 'plant.wav')
  const scene = ['--environment', 'free-field', '--speakers', '2,1,7', '--temperature', 35]
  // The third loudspeaker is in the head's deep shadow for one ear, so it needs a longer sweep to clear the noise.
  const sweeps = ['--sweep', 2, '--averages', 1, '--length', 0.15, '--level', -12]
  const env = { TRANSAURAL_SIMULATION_SPEED: '100' }
  const result = await transauralJson(['measure', '--api', 'simulated', ...scene, ...sweeps, '--out', out], {
    env,
  })
  expect(result).toMatchObject({ temperatureC: 35, findings: [] })
  const loudspeakers = [30, -30, 110].map((azimuthDeg) => ({ name: '', place: pointAt(azimuthDeg, 0, 1.4) }))
  const warm = { environment: 'free-field', loudspeakers, temperatureC: 35 } as const
  const truth = simulatePlant(await loadKemar(), warm, NOMINAL_POSE, 48000)
  expect(plantError(readPaths(out), truth).errorDb).toBeLessThan(-50)
})

it.each([
  [['--api', 'simulated', '--speakers', '1'], 2, /2 to 16 values/],
  [['--api', 'simulated', '--speakers', '1,2,3,2'], 1, /output 2 twice/],
  [['--api', 'oss'], 2, /jack, alsa, pulse, simulated/],
  [['--api', 'jack'], 2, /--device is needed/],
  [['--api', 'simulated', '--averages', 0], 2, /from 1 to 64/],
  [['--api', 'simulated', '--level', -3], 1, /above the ceiling of -12 dBFS/],
  [['--api', 'simulated', '--loopback', 2], 1, /input 2 twice/],
  [['--api', 'simulated', '--out', '.'], 1, /it is a folder/],
])('refuses %j', async (args, code, message) => {
  const out = join(scratchFolder(), 'plant.wav')
  const result = await transaural(['measure', '--environment', 'free-field', '--out', out, ...args])
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) })
  expect(existsSync(out)).toBe(false)
})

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
