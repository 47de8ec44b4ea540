import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, readFileSync } from 'node:fs'
import { setPriority } from 'node:os'
import { dirname } from 'node:path'
import { CLI } from '#test/cli'
import { startPulseServer } from '#test/pulse-server'

export const QUAD = { name: 'quad', channelMap: 'front-left,front-right,rear-left,rear-right' }
const NOBODY = 65534
/** A desktop gives its sound server this. */
const SERVER_NICENESS = -11
const TICK_MS = 10
const IS_ROOT = process.getuid() === 0

/** A private PulseAudio with four outputs. It and this process stand in for hardware, and so get priority if they may. */
export async function startCard() {
  if (IS_ROOT) setPriority(SERVER_NICENESS)
  const server = await startPulseServer([QUAD])
  chmodSync(dirname(server.env.PULSE_SERVER.replace('unix:', '')), 0o711)
  Object.assign(process.env, server.env)
  return server
}

/** A program with no priority, and no way to get any. Linux shares time out by session, so it has its own, as on a desktop. */
export function spawnOrdinary(args: readonly string[], folder: string) {
  chmodSync(folder, 0o755)
  const lowered = IS_ROOT ? ['nice', '-n', `${-SERVER_NICENESS}`] : []
  const user = IS_ROOT && { uid: NOBODY, gid: NOBODY }
  const options = { cwd: folder, env: { ...process.env, HOME: folder }, detached: true, ...user }
  const tied = ['setpriv', '--pdeathsig', 'TERM']
  return spawn('prlimit', ['--rtprio=0', '--nice=0', ...tied, ...lowered, ...args], options)
}

export function startPlaying(args: string, folder: string) {
  const command = [process.execPath, CLI, 'play', ...`${args} --api pulse --device quad --json`.split(' ')]
  const player = spawnOrdinary(command, folder)
  const said = { stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr'] as const)
    player[stream].on('data', (text) => (said[stream] += text))
  const closed = once(player, 'close')
  function sumOver(file: string, valueIn: (text: string) => number) {
    if (player.exitCode !== null) throw new Error(said.stderr)
    const children = readFileSync(`/proc/${player.pid}/task/${player.pid}/children`, 'utf8').split(' ')
    const pids = [player.pid, ...children.filter(Boolean)]
    return pids.reduce<number>((sum, pid) => sum + valueIn(readFileSync(`/proc/${pid}/${file}`, 'utf8')), 0)
  }
  return {
    said,
    isRunning: () => player.exitCode === null,
    /** The resident memory of the player and its audio process together. */
    megabytes: () => sumOver('status', (text) => Number(/VmRSS:\s*(\d+)/.exec(text)?.[1] ?? 0) / 1000),
    /** The processor time so far of the player and of all that it has started, which other load does not change. */
    cpuMs: () =>
      sumOver('stat', (text) =>
        text
          .split(') ')[1]
          .split(' ')
          .slice(11, 15)
          .reduce((sum, ticks) => sum + TICK_MS * Number(ticks), 0),
      ),
    async stop() {
      player.kill('SIGINT')
      await closed
      return JSON.parse(said.stdout || 'null')
    },
  }
}

/** Hands over what the first two outputs play, as it comes. Answers with the function that ends that. */
export function record(onSound: (left: Float32Array, right: Float32Array) => void) {
  const format = ['--format=float32le', '--rate=48000', '--channels=4', `--channel-map=${QUAD.channelMap}`]
  const recorder = spawn('parec', ['--device=quad.monitor', '--latency-msec=6', ...format])
  let rest = Buffer.alloc(0)
  recorder.stdout.on('data', (piece: Buffer) => {
    const bytes = Buffer.concat([rest, piece])
    const frames = Math.floor(bytes.length / 16)
    rest = bytes.subarray(16 * frames)
    const [left, right] = [0, 4].map((at) =>
      new Float32Array(frames).map((_, n) => bytes.readFloatLE(16 * n + at)),
    )
    onSound(left, right)
  })
  return () => void recorder.kill()
}
