import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { writeWav } from '#shared/formats/wav'
import { energyOf, peakOf } from '#shared/signal/audio'
import { dbToGain } from '#shared/signal/decibels'
import { pathMatrix } from '#shared/signal/paths'
import { CLI, run, transaural, writePaths } from '#test/cli'
import { audioProcesses } from '#test/processes'
import { type PulseServer, type Sink, skipPipeWire, skipPulse, startPulseServer } from '#test/pulse-server'
import { noise } from '#test/signals'

const quad = { name: 'quad', channelMap: 'front-left,front-right,rear-left,rear-right' }
const laptop = { name: 'laptop', channelMap: 'front-left,front-right' }
const GAINS = [
  [0.8, 0.1, 0.4, 0.3],
  [0.2, 0.7, 0.1, 0.5],
]
/** Each side plays its own tone, with a whole number of cycles in each stretch that is measured. */
const TONES_HZ = [500, 1300]
const TONE_PEAK = 0.1
const STRETCH_FRAMES = 2400
const PATIENCE = { timeout: 60_000, interval: 100 }

const cwd = mkdtempSync(join(tmpdir(), 'transaural-'))
const filtersOf = (loudspeakers: number, sampleRateHz = 48000) => {
  const paths = pathMatrix(2, loudspeakers, (from, to) => Float64Array.of(0, GAINS[from][to]))
  return writePaths(join(cwd, `${loudspeakers}-${sampleRateHz}.wav`), {
    kind: 'filters',
    sampleRateHz,
    paths,
  })
}
const tones = TONES_HZ.map((hz) =>
  new Float64Array(19200).map((_, n) => TONE_PEAK * Math.sin((2 * Math.PI * hz * n) / 48000)),
)
writeFileSync(join(cwd, 'tones.wav'), writeWav({ sampleRateHz: 48000, channels: tones }))
writeFileSync(join(cwd, 'noise.wav'), writeWav({ sampleRateHz: 44100, channels: [noise(44100, 1, 0.3)] }))
afterAll(() => rmSync(cwd, { recursive: true }))

/** The gain from each side to each channel, in the loudest stretch. */
function gainsIn(channels: readonly Float64Array[]) {
  const stretchOf = (samples: Float64Array, index: number) =>
    samples.subarray(index * STRETCH_FRAMES, (index + 1) * STRETCH_FRAMES)
  const energies = Array.from({ length: Math.floor(channels[0].length / STRETCH_FRAMES) }, (_, index) =>
    energyOf(stretchOf(channels[0], index)),
  )
  const loudest = energies.indexOf(Math.max(...energies))
  return TONES_HZ.map((hz) =>
    channels.map((samples) => {
      const along = (wave: (angle: number) => number) =>
        stretchOf(samples, loudest).reduce(
          (sum, value, n) => sum + value * wave((2 * Math.PI * hz * n) / 48000),
          0,
        )
      return Number(
        ((2 * Math.hypot(along(Math.sin), along(Math.cos))) / STRETCH_FRAMES / TONE_PEAK).toFixed(2),
      )
    }),
  )
}

function start(program: string, args: readonly (string | number)[]) {
  const child = spawn(program, args.map(String), { cwd })
  let said = ''
  child.stderr.on('data', (text) => (said += text))
  const closed = once(child, 'close')
  onTestFinished(async () => void (child.kill(), await closed))
  return {
    child,
    closed,
    /** Waits for these words, and forgets all up to them. */
    async says(words: string) {
      await vi.waitUntil(() => said.includes(words) || child.exitCode !== null, PATIENCE)
      expect(said).toContain(words)
      said = said.slice(said.indexOf(words) + words.length)
    },
  }
}

const ON_QUAD = ['--api', 'pulse', '--device', 'quad']
const play = (...args: (string | number)[]) => start(process.execPath, [CLI, 'play', '--volume', 0, ...args])

for (const [kind, skip] of [
  ['PulseAudio', skipPulse],
  ['PipeWire', skipPipeWire],
] as const) {
  describe.skipIf(skip)(`on ${kind}`, () => {
    let server: PulseServer
    beforeAll(async () => {
      server = await startPulseServer([laptop, quad], kind)
      for (const [name, value] of Object.entries(server.env)) vi.stubEnv(name, value)
    })
    afterAll(() => server.kill())

    /** Another program plays again and again until it is heard so, since a stall of the machine may break one try. */
    const gainsOn = (sink: Sink, ...args: string[]) =>
      expect.poll(
        async () =>
          gainsIn(await server.overhear(sink, () => run('paplay', [...args, 'tones.wav'], { cwd }))),
        PATIENCE,
      )
    const leftBehind = async () => ({
      sinks: (await server.pactl('list', 'short', 'sinks')).match(/(?<=^\d+\t)\S+/gm).sort(),
      byDefault: await server.pactl('get-default-sink'),
    })
    const AS_AT_FIRST = { sinks: ['laptop', 'quad'], byDefault: 'laptop' }
    const asOutput = ['--filters', filtersOf(4), ...ON_QUAD, '--as-output', '--make-default']

    it("filters other programs' sound, at the desktop's volume, also after a restart, and leaves nothing", async () => {
      const player = play(...asOutput, '--keep-going')
      await player.says("is the computer's output")
      await gainsOn(quad).toEqual(GAINS)
      await server.pactl('set-sink-volume', 'transaural', '0.5')
      await gainsOn(quad).toEqual(GAINS.map((row) => row.map((gain) => gain / 2)))
      await server.pactl('set-sink-volume', 'transaural', '1.0')
      expect((await transaural(['play', ...asOutput])).stderr).toContain(
        'Another player already is the output',
      )

      await server.crash()
      await player.says('Waiting')
      await server.start()
      await player.says('Playing other')
      await gainsOn(quad).toEqual(GAINS)

      player.child.kill('SIGTERM')
      expect(await player.closed).toEqual([0, null])
      await expect.poll(leftBehind, PATIENCE).toEqual(AS_AT_FIRST)
    })

    it('puts everything back when it is killed, or at the next start if all its processes were', async () => {
      const first = play(...asOutput)
      await first.says('Playing')
      const victims = [first.child.pid, ...audioProcesses(first.child.pid)]
      for (const signal of ['SIGSTOP', 'SIGKILL']) for (const pid of victims) process.kill(pid, signal)
      await first.closed
      expect((await leftBehind()).byDefault).toBe('transaural')

      const second = play(...asOutput)
      await second.says('Playing')
      expect((await leftBehind()).sinks).toEqual(['laptop', 'quad', 'transaural'])
      second.child.kill('SIGKILL')
      await expect.poll(leftBehind, PATIENCE).toEqual(AS_AT_FIRST)
    })

    it('waits for its own device, and plays on no other meanwhile', async () => {
      const usb = { ...laptop, name: 'usb' }
      const player = play(
        'tones.wav',
        '--filters',
        filtersOf(2),
        '--api',
        'pulse',
        '--device',
        'usb',
        '--keep-going',
      )
      await player.says('no output device "usb"')
      const elsewhere = await server.overhear(laptop, async () => {
        let unplug = await server.plugIn(usb)
        await player.says('Playing')
        await unplug()
        await player.says('Waiting')
        unplug = await server.plugIn({ ...quad, name: 'usb' })
        await player.says('has other channels')
        await unplug()
        onTestFinished(await server.plugIn(usb))
        await player.says('Playing')
      })
      expect(elsewhere.map(peakOf)).toEqual([0, 0])
    })

    it.runIf(kind === 'PulseAudio')(
      'waits out a server that pauses, and plays behind ALSA’s default',
      async () => {
        const alsa = ['--api', 'alsa', '--device', 'Default ALSA Device', '--as-output', '--make-default']
        const player = play('--filters', filtersOf(2), ...alsa, '--keep-going')
        await player.says('Playing other')
        server.freeze(true)
        await player.says('Waiting').finally(() => server.freeze(false))
        await player.says('Playing other')
        await gainsOn(laptop).toEqual(GAINS.map((row) => row.slice(0, 2)))
      },
    )

    it("holds the ceiling at a device whose rate is not the filters', though the mixer had muted it", async () => {
      const args = [
        'noise.wav',
        '--filters',
        filtersOf(2, 44100),
        ...ON_QUAD,
        '--rate',
        44100,
        '--ceiling',
        -20,
      ]
      const muted = play(...args)
      await muted.says('Playing')
      await server.pactl(
        'set-sink-input-mute',
        (await server.pactl('list', 'short', 'sink-inputs')).split('\t')[0],
        '1',
      )
      muted.child.kill()
      await muted.closed
      const played = await server.overhear(quad, () => play(...args, '--seconds', 1).closed)
      expect(Math.max(...played.map(peakOf))).toSatisfy(
        (peak) => peak <= dbToGain(-20) && peak > dbToGain(-20.1),
      )
    })

    it("refuses its output's own monitor, and names a balance", async () => {
      const loop = await transaural([
        'play',
        '--filters',
        filtersOf(2),
        ...ON_QUAD,
        '--input-device',
        'Monitor of quad',
      ])
      expect(loop).toMatchObject({ code: 1, stderr: expect.stringContaining('round in a loop') })
      await server.pactl('set-sink-volume', 'quad', '100%', '80%', '100%', '100%')
      onTestFinished(() => server.pactl('set-sink-volume', 'quad', '100%'))
      await play('tones.wav', '--filters', filtersOf(2), ...ON_QUAD).says('warning: "quad" has a balance')
    })

    it.runIf(kind === 'PipeWire')(
      'starts through JACK while another program plays in other blocks',
      async () => {
        start('pw-jack', ['jack_metro', '--bpm', 60])
        start('pacat', ['--latency-msec=8', '/dev/zero'])
        await vi.waitUntil(() => server.pactl('list', 'short', 'sink-inputs'), PATIENCE)
        const args = [
          'play',
          'tones.wav',
          '--filters',
          filtersOf(2),
          '--api',
          'jack',
          '--device',
          'quad',
          '--seconds',
          0.3,
        ]
        expect(await run('pw-jack', [process.execPath, CLI, ...args], { cwd })).toMatchObject({ code: 0 })
      },
    )

    it.runIf(kind === 'PipeWire')(
      'plays an exported pair on its own two outputs of the named device',
      async () => {
        const args = [
          'export',
          filtersOf(2),
          '--format',
          'pipewire',
          '--device',
          'quad',
          '--set',
          'attenuation=0',
          '--out',
          '.',
        ]
        expect((await transaural(args, { cwd })).code).toBe(0)
        start('pipewire', ['-c', join(cwd, 'pipewire-sink.conf')])
        await gainsOn(quad, '--device=transaural.in').toEqual(GAINS.map((row) => [...row.slice(0, 2), 0, 0]))
      },
    )
  })
}
