import { getEventListeners } from 'node:events'
import { readdirSync } from 'node:fs'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { audifyAdvice } from '#main/audio/back-ends'
import { listDevices } from '#main/audio/devices'
import { askForMicrophoneWith, mutedInputFinding } from '#main/audio/microphone-access'
import { monitorInputs } from '#main/audio/streams'
import { energyOf } from '#shared/signal/audio'
import { powerToDb } from '#shared/signal/decibels'
import { audioProcesses, lacksProcessControl } from '#test/processes'
import { errorDb } from '#test/signals'
import {
  expectSilence,
  expectThePlant,
  interrupted,
  jack,
  noises,
  routing,
  simulated,
  take,
} from '#test/streams'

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
