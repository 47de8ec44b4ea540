import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest'
import { startAudioProcess } from '#main/audio/audio-process'
import type { RtAudioConnection } from '#main/audio/connection'
import { listDevices } from '#main/audio/devices'
import { monitorInputs, playAndRecord } from '#main/audio/streams'
import { checkLevel } from '#main/lab/measure/checks'
import { writeWav } from '#shared/formats/wav'
import { peakOf } from '#shared/signal/audio'
import { gainToDb } from '#shared/signal/decibels'
import { scratchFolder, transaural, writePaths } from '#test/cli'
import { audioProcesses } from '#test/processes'
import { type PulseServer, type Sink, skipPulse, startPulseServer } from '#test/pulse-server'
import { asymmetricPaths, errorDb, noise } from '#test/signals'

const STEREO = 'front-left,front-right'
const quad = { name: 'quad', channelMap: `${STEREO},rear-left,rear-right` }
const pair = { name: 'pair', channelMap: STEREO, sampleRateHz: 44100 }
const fast = { name: 'fast', channelMap: STEREO, sampleRateHz: 96000 }
const studio = { name: 'studio', channelMap: Array.from({ length: 10 }, (_, n) => `aux${n}`).join() }

const pulse = ({ name, sampleRateHz = 48000 }: Sink): RtAudioConnection => ({
  kind: 'rtaudio',
  api: 'pulse',
  outputDevice: name,
  inputDevice: `Monitor of ${name}`,
  sampleRateHz,
})
const DEFAULT_ALSA = 'Default ALSA Device'
const alsa = { ...pulse(quad), api: 'alsa', outputDevice: DEFAULT_ALSA, inputDevice: DEFAULT_ALSA } as const

const soundOn = (output: number, frames = 4800) => noise(frames, output, 0.05)

function take(
  connection: RtAudioConnection,
  speakers: number[],
  inputs: number[],
  changes = {},
  frames?: number,
) {
  const channels = speakers.map((output) => soundOn(output, frames))
  const stimulus = { sampleRateHz: connection.sampleRateHz, channels }
  return playAndRecord({ connection, routing: { speakers, inputs }, stimulus, ceilingDb: -6, ...changes })
}

/** A take of ten seconds, during which `event` happens. */
function interrupted(connection: RtAudioConnection, event: () => unknown, inputs = [1, 2]) {
  let reports = 0
  return take(connection, [1, 2], inputs, { onProgress: () => ++reports === 4 && event() }, 480_000)
}

/** Each channel holds its output's sound, whole and at one delay, or else nothing at all. */
function expectSounds(channels: readonly Float64Array[], outputs: (number | null)[]) {
  const start = channels[outputs.findIndex(Boolean)].findIndex((value) => value !== 0)
  outputs.forEach((output, index) => {
    if (output === null) return expect(peakOf(channels[index])).toBe(0)
    expect(errorDb(channels[index].subarray(start, start + 4800), soundOn(output))).toBeLessThan(-120)
  })
}

function use({ env }: PulseServer) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value)
}

describe.skipIf(skipPulse)('with a PulseAudio server', () => {
  let server: PulseServer
  beforeAll(async () => void (server = await startPulseServer([quad, pair, fast, studio])))
  beforeEach(() => use(server))
  afterEach(() => expect(audioProcesses()).toEqual([]))
  afterAll(() => server.kill())

  it('lists its devices, and tells two of one model apart', async () => {
    const twin = ['sink_name=twin', 'sink_properties=device.description=fast']
    const module = await server.pactl('load-module', 'module-null-sink', ...twin)
    const { devices } = await listDevices().finally(() => server.pactl('unload-module', module))
    const listed = (fields: object) => expect(devices).toContainEqual(expect.objectContaining(fields))
    listed({ api: 'pulse', name: 'quad', outputChannels: 4, inputChannels: 0, isDefaultOutput: true })
    listed({ api: 'pulse', name: 'Monitor of studio', inputChannels: 10, isDefaultInput: false })
    listed({ api: 'pulse', name: 'fast (twin)' })
    listed({ api: 'pulse', name: 'fast (fast)' })
    listed({ api: 'alsa', name: DEFAULT_ALSA })
  })

  it.each([
    ['stereo at 44.1 kHz', pulse(pair), pair, [2, 1]],
    ['stereo at 96 kHz', pulse(fast), fast, [1, 2]],
    ['four loudspeakers', pulse(quad), quad, [4, 1, 3, 2]],
    ['a pair of four', pulse(quad), quad, [1, 2]],
    ['three of ten unnamed channels', pulse(studio), studio, [9, 2, 7]],
    ['three of four, through ALSA', alsa, quad, [3, 4, 1]],
  ])('plays %s on those outputs alone, and records them', async (_, connection, sink, speakers) => {
    const inputs = speakers.toReversed()
    const played = await server.overhear(sink, async () =>
      expectSounds((await take(connection, speakers, inputs)).channels, inputs),
    )
    expectSounds(
      played,
      played.map((_, index) => (speakers.includes(index + 1) ? index + 1 : null)),
    )
  })

  it('opens a device of 32 channels, which is the most there can be', async () => {
    const wide = { name: 'wide', channelMap: Array.from({ length: 32 }, (_, n) => `aux${n}`).join() }
    const unplug = await server.plugIn(wide)
    const { channels } = await take(pulse(wide), [32, 2], [2, 31, 32]).finally(unplug)
    expectSounds(channels, [2, null, 32])
  })

  it('plays to its end without recording, in blocks of the size that is set', async () => {
    const request = {
      connection: { ...pulse(quad), bufferFrames: 256 },
      outputs: [3],
      inputs: [],
      stimulus: [Float32Array.from(soundOn(3))],
    }
    const onReport = vi.fn()
    const played = await server.overhear(quad, () => startAudioProcess('take', request, onReport).done)
    expectSounds(played, [null, null, 3, null])
    expect(onReport).toHaveBeenLastCalledWith(expect.objectContaining({ fraction: 1, blockFrames: 256 }))
  })

  it('plays on one device and records on another, whose rate differs', async () => {
    const connection = { ...pulse(quad), inputDevice: 'Monitor of pair' }
    const played = await server.overhear(quad, async () => {
      const { channels } = await take(connection, [1, 2], [1, 2])
      expect(channels[0].length).toBeGreaterThan(4800)
      expect(channels.map(peakOf)).toEqual([0, 0])
    })
    expectSounds(played, [1, 2, null, null])
  })

  it('joins two streams of RtAudio, as it does for two devices on Core Audio', async () => {
    vi.stubEnv('PULSE_SERVER', `${server.env.PULSE_SERVER}-unknown`)
    const { channels } = await take({ ...alsa, bufferFrames: 8192 }, [2], [1, 2], {}, 48000)
    expect(channels.map((samples) => peakOf(samples) > 0.05)).toEqual([false, true])
  })

  it('stops the level check at its first probe when the inputs give exact zeros', async () => {
    const chain = {
      connection: { ...pulse(quad), inputDevice: 'Monitor of studio' },
      loudspeakers: [1, 2].map((output) => ({ name: `Output ${output}`, output })),
      inputs: [1, 2],
      ceilingDb: -6,
      signal: new AbortController().signal,
    }
    const played = await server.overhear(quad, async () => {
      const { findings } = await checkLevel(chain, () => {})
      expect(findings).toMatchObject([
        { severity: 'error', message: expect.stringMatching(/microphone permission/) },
      ])
    })
    expect(gainToDb(peakOf(played[0]))).toBeCloseTo(-50, 0)
  })

  it('names what there is when a device or channel is wrong', async () => {
    await expect(take(pulse({ ...quad, name: 'hall' }), [1, 2], [])).rejects.toThrow(
      /no output device "hall".*"quad"/,
    )
    await expect(take(alsa, [1, 5], [])).rejects.toThrow('"quad" has outputs 1 to 4; there is no output 5.')
  })

  it.each(['pulse', 'alsa'])(
    'stops when the output is unplugged, and plays on no other, with %s',
    async (api) => {
      const usb = { name: 'usb', channelMap: STEREO }
      const unplug = await server.plugIn(usb)
      // The server would move the stream to its default sink.
      vi.stubEnv('PULSE_SINK', 'usb')
      const connection = api === 'alsa' ? alsa : { ...pulse(quad), outputDevice: 'usb' }
      const elsewhere = await server.overhear(quad, () =>
        expect(interrupted(connection, unplug)).rejects.toThrow(/"usb" has gone.*The sound is off/),
      )
      vi.stubEnv('PULSE_SINK', undefined)
      expect(elsewhere.map(peakOf)).toEqual([0, 0, 0, 0])
    },
  )

  it('ends a take whose output stands still while the input runs', async () => {
    const connection = { ...pulse(quad), outputDevice: 'studio' }
    const suspend = (flag: string) => server.pactl('suspend-sink', 'studio', flag)
    await expect(interrupted(connection, () => suspend('1'))).rejects.toThrow(/output stopped responding/)
    await suspend('0')
  })

  describe('that dies', () => {
    let doomed: PulseServer
    beforeEach(async () => use((doomed = await startPulseServer([quad]))))
    afterEach(() => doomed.kill())

    function meters(connection: RtAudioConnection) {
      let reports = 0
      const { signal } = new AbortController()
      return monitorInputs({
        connection,
        inputs: [1, 2],
        signal,
        onLevels: () => ++reports === 2 && doomed.kill(),
      })
    }

    it.each([
      ['a take', () => interrupted(pulse(quad), doomed.kill)],
      ['a sound that is only played', () => interrupted(pulse(quad), doomed.kill, [])],
      ['the meters, through ALSA', () => meters(alsa)],
    ])('ends %s', async (_, stream) => {
      await expect(stream()).rejects.toThrow(/the sound server has gone.*The sound is off/)
    })

    it('ends the player', async () => {
      const folder = scratchFolder()
      const [sound, filters] = ['sound.wav', 'filters.wav'].map((name) => join(folder, name))
      writeFileSync(
        sound,
        writeWav({ sampleRateHz: 48000, channels: [1, 2].map((n) => soundOn(n, 480_000)) }),
      )
      writePaths(filters, asymmetricPaths())
      const playing = transaural(['play', sound, '--filters', filters, '--api', 'pulse', '--device', 'quad'])
      await vi.waitUntil(() => doomed.pactl('list', 'short', 'sink-inputs'), {
        timeout: 60_000,
        interval: 200,
      })
      await doomed.kill()
      expect(await playing).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('the sound server has gone'),
      })
    })

    it("ends RtAudio's own ALSA stream, whose thread would spin", async () => {
      vi.stubEnv('PULSE_SERVER', `${doomed.env.PULSE_SERVER}-unknown`)
      await expect(meters(alsa)).rejects.toThrow(/^The audio device failed.*The sound is off/)
    })
  })

  describe('and an ALSA plug-in that does not lead to it', () => {
    beforeEach(() => void vi.stubEnv('ALSA_CONFIG_PATH', server.alsaConfig('null.conf', 'type null')))

    it('refuses channels that the plug-in might mix', async () => {
      await expect(take(alsa, [3, 4], [])).rejects.toThrow(
        /may mix outputs above 2.*own ALSA device, or JACK/,
      )
    })

    it('ends a stream that runs faster than real time', async () => {
      await expect(interrupted(alsa, () => {})).rejects.toThrow(/faster than real time/)
    })
  })
})
