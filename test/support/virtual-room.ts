import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir, userInfo } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { startAudioProcess } from '#main/audio/audio-process'
import { writeWav } from '#shared/formats/wav'
import { pathsToAudio, type Plant } from '#shared/signal/paths'

const SCRIPT = fileURLToPath(new URL('virtual-room', import.meta.url))

// JACK registers eight servers at most, and the entry of one that was killed is reclaimed only by a server of
// the same name. So rooms take turns with a few names, each held by a file lock.
const SERVER_NAMES = [1, 2, 3, 4, 5].map((n) => `transaural-room-${n}`)
const NAME_IN_USE = 75

const missing = ['jackd', 'jack_wait', 'brutefir', 'sox', 'flock'].filter(
  (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status !== 0,
)

/** For `describe.skipIf` and `test.skip`. Never true under CI, where `startVirtualRoom` fails instead. */
export const skipVirtualRoom = missing.length > 0 && !process.env.CI

export interface VirtualRoom {
  /** With these variables, the API "jack" has a device "room": an output for each loudspeaker, ears on 1 and 2, loopback on 3. */
  readonly env: Readonly<Record<string, string>>
  /** Suspends or resumes the server, as a driver that hangs. */
  freeze(frozen: boolean): void
  /** Answers with what JACK and BruteFIR have logged. */
  stop(): Promise<string>
}

async function startAs(
  name: string,
  plantFile: string,
  options: Record<string, string>,
): Promise<VirtualRoom | null> {
  // JACK's names hold for the whole computer, so the locks must not follow TMPDIR.
  const lock = join('/tmp', `${name}-${userInfo().uid}.lock`)
  // The room lasts until its input closes, so it cannot outlive the test.
  const room = spawn(
    'flock',
    ['-n', '-E', `${NAME_IN_USE}`, lock, SCRIPT, plantFile, 'sh', '-c', 'echo ready; cat >/dev/null'],
    { env: { ...process.env, ROOM_SERVER: name, ...options }, detached: true },
  )
  let log = ''
  room.stderr.on('data', (text) => (log += text))
  const closed = once(room, 'close')
  await Promise.race([once(room.stdout, 'data'), closed])
  if (room.exitCode === NAME_IN_USE) return null
  if (room.exitCode !== null) throw new Error(`The virtual room did not start:\n${log}`)
  const freeze = (frozen: boolean) => void process.kill(-Number(room.pid), frozen ? 'SIGSTOP' : 'SIGCONT')
  return {
    env: { JACK_DEFAULT_SERVER: name, JACK_NO_START_SERVER: '1' },
    freeze,
    async stop() {
      if (room.exitCode === null) freeze(false)
      room.stdin.end()
      await closed
      return log
    },
  }
}

/** A private JACK server with BruteFIR behind it, at the plant's rate. It waits so long for a late client. */
export async function startVirtualRoom(
  plant: Plant,
  { periodFrames = 2048, patienceSeconds = 20 } = {},
): Promise<VirtualRoom> {
  if (missing.length > 0) throw new Error(`The virtual room needs ${missing.join(', ')}.`)
  const options = { ROOM_PERIOD: `${periodFrames}`, ROOM_TIMEOUT_MS: `${100 * patienceSeconds}` }
  const folder = await mkdtemp(join(tmpdir(), 'transaural-room-'))
  try {
    await writeFile(join(folder, 'plant.wav'), writeWav(pathsToAudio(plant)))
    for (;;) {
      for (const name of SERVER_NAMES) {
        const room = await startAs(name, join(folder, 'plant.wav'), options)
        if (room) return room
      }
      await sleep(500)
    }
  } finally {
    await rm(folder, { recursive: true })
  }
}

/**
 * Records the ears and the loopback of the room that this process' environment names, as a bystander: whatever
 * else is playing goes on. `onBlock` gets the three channels piece by piece. `sound` is added to the left loudspeaker.
 */
export function overhear(seconds: number, onBlock: (channels: readonly Float32Array[]) => void, sound = []) {
  const connection = {
    kind: 'rtaudio',
    api: 'jack',
    inputDevice: 'room',
    outputDevice: 'room',
    sampleRateHz: 48000,
  } as const
  const stimulus = [new Float32Array(seconds * connection.sampleRateHz)]
  stimulus[0].set(sound)
  const request = { connection, outputs: [1], inputs: [1, 2, 3], stimulus }
  return startAudioProcess('take', request, ({ recorded }) => onBlock(recorded)).done
}
