import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest'
import { askForMicrophoneWith, microphoneAdvice } from '#main/audio/microphone-access'
import { clockCheck, microphoneCheck, streamCheck } from '#main/lab/doctor/checks'
import { diagnose } from '#main/lab/doctor/diagnose'
import { transaural } from '#test/cli'
import { type PulseServer, skipPulse, startPulseServer } from '#test/pulse-server'

const connection = {
  kind: 'rtaudio',
  api: 'pulse',
  outputDevice: 'desk',
  inputDevice: 'Monitor of desk',
  sampleRateHz: 48000,
} as const
const trial = (outcome: object, api = 'wasapi') => ({
  request: { connection: { ...connection, api }, outputs: [1, 2], inputs: [1, 2] },
  outcome: { seconds: 2, blockFrames: 256, dropouts: 0, inputPeaks: [0, 0.001], ...outcome },
})

it('answers dropouts with a larger buffer, which for JACK is the server’s', () => {
  expect(streamCheck(trial({ dropouts: 3 }))).toMatchObject({
    severity: 'warning',
    result: expect.stringContaining('3 dropouts'),
    remedy: expect.stringContaining('buffer to 512 frames'),
  })
  expect(streamCheck(trial({ dropouts: 1 }, 'jack')).remedy).toContain("JACK server's period")
})

it('passes a microphone only if something came in', () => {
  expect(microphoneCheck('unknown', [trial({})])).toMatchObject({
    severity: 'good',
    result: expect.stringContaining('-60 dBFS'),
  })
  expect(microphoneCheck('granted', [trial({ inputPeaks: [0, 0] })]).severity).toBe('warning')
  expect(microphoneCheck('granted', []).severity).toBe('info')
})

it('gives each system its own remedy', () => {
  expect(microphoneAdvice('darwin')).toContain('System Settings')
  expect(microphoneAdvice('win32')).toContain('desktop apps')
  expect(clockCheck({ ...connection, api: 'coreaudio' })[0].remedy).toContain('Aggregate Device')
})

describe.skipIf(skipPulse)('on a computer with PulseAudio and no JACK server', () => {
  const desk = { name: 'desk', channelMap: 'front-left,front-right' }
  let server: PulseServer
  beforeAll(async () => {
    server = await startPulseServer([desk])
    for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value)
  })
  afterEach(() => askForMicrophoneWith(async () => 'unknown'))
  afterAll(() => server.kill())

  it('tries the default device of each back end, in silence', async () => {
    let result: Awaited<ReturnType<typeof transaural>>
    const played = await server.overhear(desk, async () => (result = await transaural(['doctor'])))
    expect(played.map((samples) => samples.some(Boolean))).toEqual([false, false])
    expect(result.code).toBe(0)
    for (const line of [
      /^Transaural Lab \d.* in Node \d.*, on Linux/,
      /^note +JACK: No devices.\n +Start the JACK server/m,
      /^ok +PulseAudio: 2 devices.$/m,
      /^WARNING +Microphone: .*exact zeros.*\n +Unmute/m,
      /^ok +Silent stream, ALSA: It had no dropouts/m,
      /^ok +Silent stream, PulseAudio: It had no dropouts in 2 s to "desk" and from "Monitor of desk"/m,
      /^ {2}PulseAudio "desk": 0 in, 2 out$/m,
    ])
      expect(result.stdout).toMatch(line)
  })

  it('names a balance in the sound settings', async () => {
    await server.pactl('set-sink-volume', 'desk', '100%', '70%')
    const control = { signal: new AbortController().signal, report() {} }
    const { text } = await diagnose({ connection }, control).finally(() =>
      server.pactl('set-sink-volume', 'desk', '100%'),
    )
    expect(text).toMatch(/^WARNING +Sound settings: "desk" has a balance/m)
  })

  it('fails when the device that was asked for does not work', async () => {
    const { code, stdout } = await transaural(['doctor', '--api', 'pulse', '--device', 'hall', '--json'])
    expect(code).toBe(1)
    expect(JSON.parse(stdout).checks.at(-1)).toMatchObject({
      severity: 'error',
      remedy: expect.stringMatching(/no output device "hall".*"desk"/),
    })
  })

  it('names a denied permission, and still tries the output with the buffer that is set', async () => {
    askForMicrophoneWith(async () => 'denied')
    const control = { signal: new AbortController().signal, report() {} }
    const { text, passed } = await diagnose({ connection: { ...connection, bufferFrames: 512 } }, control)
    expect(text).toMatch(
      /^FAILED +Microphone: The permission is denied.\n.*\nok .* to "desk", at 48000 Hz in blocks of 512/m,
    )
    expect(passed).toBe(false)
  })
})
