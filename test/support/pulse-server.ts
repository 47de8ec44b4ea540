import { type ChildProcess, execFile, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { lacks } from './cli'
import { pipeWireCommands } from './pipewire'

const missing = ['pulseaudio', 'pactl', 'parec'].filter(
  (program) => spawnSync(program, ['--version']).status !== 0,
)

/** For `describe.skipIf`. Never true under CI, where `startPulseServer` fails instead. */
export const skipPulse = missing.length > 0 && !process.env.CI

/** For `describe.skipIf`, like `skipPulse`. */
export const skipPipeWire = skipPulse || ['pipewire', 'pipewire-pulse', 'wireplumber', 'pw-jack'].some(lacks)

export interface Sink {
  /** Its output is called this, and what it plays can be recorded from "Monitor of" this. */
  readonly name: string
  readonly channelMap: string
  readonly sampleRateHz?: number
}

export type PulseServer = Awaited<ReturnType<typeof startPulseServer>>

/** A private PulseAudio or PipeWire server with no hardware behind it. The first sink is the default, and its monitor too. */
export async function startPulseServer(
  sinks: readonly Sink[],
  kind: 'PulseAudio' | 'PipeWire' = 'PulseAudio',
) {
  if (missing.length > 0) throw new Error(`The private sound server needs ${missing.join(', ')}.`)
  const folder = mkdtempSync(join(tmpdir(), 'transaural-pulse-'))
  const address = `unix:${join(folder, 'socket')}`
  /** ALSA's default device is `pcm`, and it has no other. */
  const alsaConfig = (name: string, pcm = `type pulse server "${address}"`) => {
    writeFileSync(
      join(folder, name),
      `pcm.default { ${pcm} }\nctl.default { type pulse server "${address}" }\n`,
    )
    return join(folder, name)
  }
  // With these variables, no other sound server of this computer is in reach.
  const env = {
    PULSE_SERVER: address,
    ALSA_CONFIG_PATH: alsaConfig('alsa.conf'),
    JACK_DEFAULT_SERVER: basename(folder),
    PIPEWIRE_RUNTIME_DIR: folder,
  }
  const noBus = `unix:path=${join(folder, 'no-bus')}`
  const own = {
    env: {
      PATH: process.env.PATH,
      HOME: folder,
      XDG_RUNTIME_DIR: folder,
      DBUS_SESSION_BUS_ADDRESS: noBus,
      DBUS_SYSTEM_BUS_ADDRESS: noBus,
      ...env,
    },
  }
  const pactl = async (...args: string[]) => (await promisify(execFile)('pactl', args, own)).stdout.trim()

  // A sink that rewinds would give its monitor some stretches twice.
  const loadSink = ({ name, channelMap, sampleRateHz = 48000 }: Sink) =>
    `module-null-sink sink_name=${name} sink_properties=device.description=${name} format=float32le norewinds=1 ` +
    `rate=${sampleRateHz} channels=${channelMap.split(',').length} channel_map=${channelMap}`
  /** Returns the function that unplugs it. */
  async function plugIn(sink: Sink) {
    const module = await pactl('load-module', ...loadSink(sink).split(/ (.*)/, 2))
    return () => pactl('unload-module', module)
  }

  // The sinks are there before the socket is, as a sound card is.
  const script = [
    ...sinks.map((sink) => `load-module ${loadSink(sink)}`),
    `set-default-sink ${sinks[0].name}`,
    `set-default-source ${sinks[0].name}.monitor`,
    'load-module module-stream-restore',
    `load-module module-native-protocol-unix socket=${join(folder, 'socket')} auth-anonymous=1`,
  ]
  writeFileSync(join(folder, 'script.pa'), script.join('\n'))
  // Should the test be killed, the server leaves by itself after two idle minutes.
  const options = ['-n', '--exit-idle-time=120', '--use-pid-file=no', '--realtime=no', '--disable-shm']
  const commands =
    kind === 'PipeWire'
      ? pipeWireCommands(folder, sinks)
      : [['pulseaudio', ...options, '-F', join(folder, 'script.pa')]]
  let running: { server: ChildProcess; closed: Promise<unknown> }[] = []

  async function start() {
    let log = ''
    async function until(isReady: () => unknown) {
      while (!(await isReady())) {
        if (running.some(({ server }) => server.exitCode !== null))
          throw new Error(`${kind} did not start:\n${log}`)
        await sleep(20)
      }
    }
    for (const [program, ...args] of commands) {
      const server = spawn(program, args, own)
      server.stderr.on('data', (text) => (log += text))
      running.push({ server, closed: once(server, 'close') })
      if (kind === 'PipeWire') await until(() => existsSync(join(folder, 'pipewire-0')))
    }
    await until(async () => (await pactl('get-default-sink').catch(() => '')) === sinks[0].name)
  }

  /** Ends the server without warning, as a crash would. */
  async function crash() {
    for (const { server } of running) server.kill('SIGKILL')
    await Promise.all(running.map(({ closed }) => closed))
    running = []
    for (const socket of ['socket', 'pipewire-0']) rmSync(join(folder, socket), { force: true })
  }

  await start()
  return {
    env,
    alsaConfig,
    pactl,
    plugIn,
    start,
    crash,
    /** Suspends or resumes the server. */
    freeze: (frozen: boolean) => running.forEach(({ server }) => server.kill(frozen ? 'SIGSTOP' : 'SIGCONT')),
    /** What each channel of the sink plays during `action`, as PulseAudio's own recorder hears it. */
    async overhear({ name, channelMap, sampleRateHz = 48000 }: Sink, action: () => Promise<unknown>) {
      const width = channelMap.split(',').length
      const format = [
        '--format=float32le',
        `--rate=${sampleRateHz}`,
        `--channels=${width}`,
        `--channel-map=${channelMap}`,
      ]
      const recorder = spawn('parec', [`--device=${name}.monitor`, '--latency-msec=30', ...format], own)
      const pieces: Buffer[] = []
      recorder.stdout.on('data', (piece) => pieces.push(piece))
      try {
        await once(recorder.stdout, 'data')
        await action()
        for (let count = 0; count < 3; count++) await once(recorder.stdout, 'data')
      } finally {
        recorder.kill()
      }
      const bytes = Buffer.concat(pieces)
      const length = Math.floor(bytes.length / 4 / width)
      const frames = new Float32Array(new Uint8Array(bytes).buffer, 0, length * width)
      return Array.from({ length: width }, (_, channel) => {
        const samples = new Float64Array(length)
        for (let n = 0; n < length; n++) samples[n] = frames[n * width + channel]
        return samples
      })
    },
    async kill() {
      await crash()
      rmSync(folder, { recursive: true, force: true })
    },
  }
}
