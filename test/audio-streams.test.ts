import { getEventListeners } from 'node:events'
import { readdirSync } from 'node:fs'
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest'
import { audifyAdvice } from '#main/audio/back-ends'
import type { Connection } from '#main/audio/connection'
import { listDevices } from '#main/audio/devices'
import { askForMicrophoneWith, mutedInputFinding } from '#main/audio/microphone-access'
import { monitorInputs, playAndRecord } from '#main/audio/streams'
import { type Audio, energyOf, peakOf } from '#shared/signal/audio'
import { powerToDb } from '#shared/signal/decibels'
import { pairPaths } from '#shared/signal/pair'
import { audioProcesses, lacksProcessControl } from '#test/processes'
import { asymmetricPaths, directConvolution, errorDb, noise } from '#test/signals'
import { skipVirtualRoom, startVirtualRoom, type VirtualRoom } from '#test/virtual-room'

const sampleRateHz = 48000
const plant = asymmetricPaths()
const simulated = { kind: 'simulated', sampleRateHz, plant, seed: 1, noiseDb: -160, speed: 50 } as const
const jack = {
  kind: 'rtaudio',
  api: 'jack',
  inputDevice: 'room',
  outputDevice: 'room',
  sampleRateHz,
} as const
const routing = { speakers: [1, 2], inputs: [1, 2, 3] } as const

const noises = (seconds: number, rms = 0.05): Audio => ({
  sampleRateHz,
  channels: [1, 2].map((seed) => noise(seconds * sampleRateHz, seed, rms)),
})
const take = (connection: Connection, changes: Partial<Parameters<typeof playAndRecord>[0]> = {}) =>
  playAndRecord({ connection, routing, stimulus: noises(0.1), ceilingDb: -6, ...changes })

/** A long take, in the middle of which `event` happens. */
function interrupted(connection: Connection, event: () => void, signal?: AbortSignal) {
  let reports = 0
  return take(connection, { stimulus: noises(20), signal, onProgress: () => ++reports === 3 && event() })
}

function expectThePlant({ channels: [left, right, loopback] }: Audio, [toLeft, toRight]: Audio['channels']) {
  const latency = loopback.findIndex((value) => Math.abs(value) > 1e-4)
  const heard = (fromLeft: ArrayLike<number>, fromRight: ArrayLike<number>) => {
    const other = directConvolution(toRight, fromRight)
    return directConvolution(toLeft, fromLeft).map((value, n) => value + other[n])
  }
  expect(latency).toBeGreaterThan(0)
  expect(errorDb(left.subarray(latency), heard(pairPaths(plant).LL, pairPaths(plant).RL))).toBeLessThan(-100)
  expect(errorDb(right.subarray(latency), heard(pairPaths(plant).LR, pairPaths(plant).RR))).toBeLessThan(-100)
  expect(errorDb(loopback.subarray(latency), heard([1], [1]))).toBeLessThan(-80)
}

async function expectSilence(connection: Connection) {
  const { channels } = await take(connection, { stimulus: noises(0.3, 0) })
  expect(peakOf(channels[0])).toBeLessThan(1e-6)
}

afterEach(() => expect(audioProcesses()).toEqual([]))

describe('the simulated device', () => {
  const realTime = { ...simulated, speed: 1 }

  it('plays through the plant, late, with a loopback', async () => {
    expectThePlant(await take(simulated), noises(0.1).channels)
  })

  it('adds the noise that was asked for, by its seed', async () => {
    const record = (seed: number) => take({ ...simulated, noiseDb: -60, seed }, { stimulus: noises(0.1, 0) })
    const [ear] = (await record(1)).channels
    expect(powerToDb(energyOf(ear) / ear.length)).toBeCloseTo(-60, 0)
    expect(errorDb((await record(1)).channels[0], ear)).toBe(-Infinity)
    expect(errorDb((await record(2)).channels[0], ear)).toBeGreaterThan(0)
  })

  it('plays without recording, and reports progress up to 1', async () => {
    const onProgress = vi.fn()
    const { channels } = await take(simulated, { routing: { speakers: [3, 4], inputs: [] }, onProgress })
    expect(channels).toEqual([])
    expect(onProgress).toHaveBeenLastCalledWith(1, [])
  })

  it('refuses a sound that is too loud, not finite or at another rate', async () => {
    await expect(take(simulated, { ceilingDb: -30 })).rejects.toThrow(/above the ceiling of -30 dBFS/)
    await expect(take(simulated, { stimulus: noises(0.1, NaN) })).rejects.toThrow(/non-finite/)
    await expect(take({ ...simulated, sampleRateHz: 44100 })).rejects.toThrow(/48000 Hz and 44100 Hz/)
  })

  it('refuses a sound that has not one channel for each loudspeaker', async () => {
    await expect(take(simulated, { routing: { ...routing, speakers: [1, 2, 3] } })).rejects.toThrow(
      /each of 3 loudspeakers; found 2/,
    )
  })

  it('refuses a second sound, but takes one straight after an abort', async () => {
    const controller = new AbortController()
    const first = expect(take(realTime, { stimulus: noises(20), signal: controller.signal })).rejects.toThrow(
      /abort/,
    )
    await expect(take(simulated)).rejects.toThrow(/already playing/)
    controller.abort()
    await Promise.all([first, expectSilence(simulated)])
  })

  it('meters the inputs until a take needs the device', async () => {
    const onLevels = vi.fn()
    const { signal } = new AbortController()
    const meters = monitorInputs({
      connection: { ...realTime, noiseDb: -50 },
      inputs: [3, 1],
      signal,
      onLevels,
    })
    await vi.waitFor(() => expect(onLevels).toHaveBeenCalled(), 30_000)
    await Promise.all([meters, take(simulated)])
    expect(onLevels.mock.calls[0][1]).toEqual([expect.closeTo(-120, 0), expect.closeTo(-50, 0)])
  })

  it.skipIf(lacksProcessControl)('keeps no handle or listener of earlier takes', async () => {
    const { signal } = new AbortController()
    const handles = () => readdirSync('/dev/fd').length
    const before = handles()
    for (let count = 0; count < 5; count++) await take(simulated, { signal })
    expect(handles()).toBeLessThanOrEqual(before)
    expect(getEventListeners(signal, 'abort')).toEqual([])
  })

  it.skipIf(lacksProcessControl)('ends a take whose process hangs', async () => {
    const hang = () => process.kill(audioProcesses()[0], 'SIGSTOP')
    await expect(interrupted(realTime, hang)).rejects.toThrow(/stopped responding/)
  })

  it('ends a take whose device never calls', async () => {
    await expect(take({ ...simulated, speed: 1e-4 })).rejects.toThrow(/never started/)
  })
})

it('says why there are no devices when audify cannot load', async () => {
  vi.stubEnv('NODE_OPTIONS', '--no-addons')
  const list = await listDevices().finally(vi.unstubAllEnvs)
  expect(list.devices.filter(({ api }) => api !== 'pulse')).toEqual([])
  expect(list.problem).toMatch(/^The audio library.*npm rebuild audify/)
})

it('names the Visual C++ runtime on Windows, and Debian only on Linux', () => {
  expect(audifyAdvice('win32')).toMatch(/Visual C\+\+/)
  expect(audifyAdvice('win32') + audifyAdvice('darwin')).not.toMatch(/Debian/)
})

describe('a denied microphone', () => {
  afterEach(() => askForMicrophoneWith(async () => 'unknown'))

  it('stops a take before the device is opened, but not the simulated one', async () => {
    askForMicrophoneWith(async () => 'denied')
    await expect(take(jack)).rejects.toThrow(/not allowed to use the microphone.*permission/)
    expect((await take(simulated)).channels).toHaveLength(3)
  })

  it('can be cancelled while the user is being asked', async () => {
    const controller = new AbortController()
    askForMicrophoneWith(() => new Promise(() => setTimeout(() => controller.abort())))
    await expect(take(jack, { signal: controller.signal })).rejects.toThrow(/abort/)
  })

  it('is told from a quiet one by its exact zeros', () => {
    expect(mutedInputFinding(noises(0.1, 0)).message).toMatch(/exact zeros.*microphone permission/)
    expect(mutedInputFinding(noises(0.1, 1e-8))).toBeNull()
  })
})

describe.skipIf(skipVirtualRoom)('RtAudio and the virtual room', () => {
  let room: VirtualRoom
  beforeAll(async () => {
    room = await startVirtualRoom(plant)
    for (const [name, value] of Object.entries(room.env)) vi.stubEnv(name, value)
  })
  afterAll(() => room.stop())

  it('lists the device', async () => {
    expect((await listDevices()).devices).toContainEqual(
      expect.objectContaining({
        api: 'jack',
        name: 'room',
        inputChannels: 3,
        outputChannels: 2,
        sampleRatesHz: [48000],
      }),
    )
  })

  it('routes channels in the order given', async () => {
    const recording = await take(jack, { routing: { speakers: [2, 1], inputs: [3, 2, 1] } })
    expectThePlant(
      { sampleRateHz, channels: recording.channels.toReversed() },
      noises(0.1).channels.toReversed(),
    )
  })

  it('names what there is when a device, channel or rate is wrong', async () => {
    await expect(take({ ...jack, outputDevice: 'hall' })).rejects.toThrow(/no output device "hall".*"room"/)
    await expect(take(jack, { routing: { ...routing, inputs: [4] } })).rejects.toThrow(
      /inputs 1 to 3.*no input 4/,
    )
    await expect(take(jack, { routing: { ...routing, speakers: [2, 2] } })).rejects.toThrow(/output 2 twice/)
    const stimulus = { ...noises(0.1), sampleRateHz: 96000 }
    await expect(take({ ...jack, sampleRateHz: 96000 }, { stimulus })).rejects.toThrow(/offers 48000 Hz/)
  })

  it('leaves no sound after an abort', async () => {
    const controller = new AbortController()
    await expect(interrupted(jack, () => controller.abort(), controller.signal)).rejects.toThrow(/abort/)
    await expectSilence(jack)
  })

  it('survives the death of the audio process', async () => {
    const kill = () => process.kill(audioProcesses()[0], 'SIGKILL')
    await expect(interrupted(jack, kill)).rejects.toThrow(/ended unexpectedly \(SIGKILL\)/)
    expectThePlant(await take(jack), noises(0.1).channels)
  })

  it('ends a take when the sound server goes away', async () => {
    const other = await startVirtualRoom(plant)
    vi.stubEnv('JACK_DEFAULT_SERVER', other.env.JACK_DEFAULT_SERVER)
    await expect(interrupted(jack, other.stop)).rejects.toThrow(/The sound is off; check/)
    await other.stop()
    vi.stubEnv('JACK_DEFAULT_SERVER', room.env.JACK_DEFAULT_SERVER)
  })

  it('ends a take when the callbacks stop', async () => {
    await expect(interrupted(jack, () => room.freeze(true))).rejects.toThrow(/stopped responding/)
  })
})
