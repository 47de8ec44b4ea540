import { spawn } from 'node:child_process'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { writeWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { designBank, writeBank } from '#test/banks'
import { CLI, transaural, writePaths } from '#test/cli'
import { manyLoudspeakerPlant } from '#test/many-loudspeakers'
import { artefactsDb, separationWhileMovingDb } from '#test/moving-head'
import { heardInRoom } from '#test/room-levels'
import { noise } from '#test/signals'
import { oscPacket, PACKET_FOR, startTracker } from '#test/trackers'
import { skipVirtualRoom, startVirtualRoom, type VirtualRoom } from '#test/virtual-room'

const plantAt = (yM: number) => manyLoudspeakerPlant(2, { yM })
const poses = [0, -0.06, 0.06].map((yM) => ({ ...NOMINAL_POSE, yM }))
const { bank, filters } = designBank({
  plants: poses.map(({ yM }) => plantAt(yM)),
  poses,
  settings: { taps: 1024 },
})
/** The head in the room, which is at no measured pose. */
const TRUE_POSE = { ...NOMINAL_POSE, yM: 0.037 }

const cwd = mkdtempSync(join(tmpdir(), 'transaural-'))
writeFileSync(join(cwd, 'bank.mat'), writeBank(bank))
writePaths(join(cwd, 'filters.wav'), filters)
writeFileSync(
  join(cwd, 'left.wav'),
  writeWav({ sampleRateHz: 48000, channels: [noise(48000, 1, 0.1), new Float64Array(48000)] }),
)
afterAll(() => rmSync(cwd, { recursive: true }))
const DEVICE = ['--api', 'jack', '--device', 'room']

it('keeps the separation, and adds little to a tone, while the head moves at 10 cm/s', async () => {
  const passage = { bank, fromM: -0.025, seconds: 0.6, packetsPerSecond: 60 }
  expect(await separationWhileMovingDb(passage, plantAt)).toBeGreaterThan(20)
  expect(await artefactsDb(passage)).toBeLessThan(-55)
})

it('refuses what it cannot play before anything sounds', async () => {
  const taken = createSocket('udp4')
  await once(taken.bind(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void taken.close())
  const tracked = ['--bank', 'bank.mat', '--rate', 48000, '--tracker', 'osc']
  for (const [args, code, message] of [
    [['--filters', 'filters.wav', '--speakers', '1,2,3'], 1, 'drive 2 loudspeakers'],
    [['--filters', 'filters.wav', '--tracker', 'osc'], 2, '--tracker needs a bank'],
    [[...tracked, '--tracker-port', taken.address().port], 1, 'another program is using it'],
  ] as const) {
    expect(await transaural(['play', 'left.wav', ...DEVICE, ...args], { cwd })).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    })
  }
})

describe.skipIf(skipVirtualRoom)('in the virtual room', () => {
  let room: VirtualRoom
  beforeAll(async () => {
    room = await startVirtualRoom(plantAt(TRUE_POSE.yM))
    for (const [name, value] of Object.entries(room.env)) vi.stubEnv(name, value)
  })
  afterAll(() => room.stop())

  /** Resolves once the sound is on. The long buffer rides out a busy computer. */
  async function play(...args: (string | number)[]) {
    const child = spawn(
      process.execPath,
      [CLI, 'play', 'left.wav', ...DEVICE, '--buffer', '400', '--json', ...args.map(String)],
      { cwd },
    )
    const said = { stdout: '', stderr: '' }
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].on('data', (text) => (said[stream] += text))
    const closed = once(child, 'close')
    onTestFinished(async () => void (child.kill(), await closed))
    await vi.waitUntil(() => said.stderr.includes('Playing') || child.exitCode !== null, 60_000)
    expect(said.stderr).toContain('Playing')
    return {
      said,
      async stop() {
        child.kill('SIGINT')
        expect(await closed).toEqual([0, null])
        const summary = JSON.parse(said.stdout)
        const released = ['playedSeconds', 'sampleRateHz', 'underruns', 'dropouts', 'limitingDb', 'packets']
        expect(Object.keys(summary)).toEqual(expect.arrayContaining(released))
        return summary
      },
    }
  }

  /** It listens again and again, so that a stall of the machine delays the test and does not fail it. */
  const separationDb = () => expect.poll(async () => (await heardInRoom()).separationDb, { timeout: 60_000 })

  it.each(['osc', 'opentrack'] as const)(
    'gets the separation back when %s packets give the true pose',
    async (protocol) => {
      const tracker = await startTracker()
      onTestFinished(tracker.stop)
      const scale = protocol === 'opentrack' ? 2.5 : 1
      const flags = ['--tracker', protocol, '--tracker-port', tracker.port, '--tracker-scale', scale]
      const player = await play('--bank', 'bank.mat', ...flags)
      for (const bad of [
        Buffer.from('hello'),
        PACKET_FOR[protocol]({ ...TRUE_POSE, yM: NaN }),
        oscPacket('/xyz', Array(999).fill(0)),
      ])
        tracker.send(bad)
      const wrongDb = (await heardInRoom()).separationDb
      expect(wrongDb).toBeLessThan(12)

      tracker.repeat(() => PACKET_FOR[protocol]({ ...TRUE_POSE, yM: scale * TRUE_POSE.yM }))
      await separationDb().toBeGreaterThan(25)

      // Either way the filters become those of the nominal pose.
      if (protocol === 'osc') tracker.repeat(null)
      else {
        // A recentre is refused while the tracker is lost, as it is after this process has been busy.
        const asking = setInterval(() => tracker.send(oscPacket('/recentre', [])), 100)
        onTestFinished(() => clearInterval(asking))
      }
      await separationDb().toBeLessThan(wrongDb + 1)
      if (protocol === 'osc') {
        await vi.waitUntil(() => player.said.stderr.includes('glide to the nominal pose'), 60_000)
      }
      expect((await player.stop()).packets.dropped).toMatchObject({
        malformed: 1,
        impossible: 1,
        oversized: 1,
      })
    },
  )

  it('recentres on Enter in a terminal, and says what the tracker lacks', async () => {
    const tracker = await startTracker()
    onTestFinished(tracker.stop)
    tracker.repeat(() => oscPacket('/ypr', [5, 0, 0]))
    const command = `exec "$NODE" "$CLI" play left.wav ${DEVICE.join(' ')} --bank bank.mat --tracker osc --tracker-port ${tracker.port}`
    const env = { ...process.env, NODE: process.execPath, CLI }
    const terminal = spawn('script', ['-qec', command, '/dev/null'], { cwd, env })
    const closed = once(terminal, 'close')
    onTestFinished(async () => void (terminal.kill(), await closed))
    let shown = ''
    terminal.stdout.on('data', (text) => (shown += text))
    await expect.poll(() => shown, { timeout: 60_000 }).toContain('gives no position')
    terminal.stdin.write('\n')
    await expect.poll(() => shown, { timeout: 60_000 }).toContain('Recentred')
    expect(shown).not.toContain('The filters follow')
    terminal.stdin.write('\x03')
    expect(await closed).toEqual([0, null])
  })

  it('blames a server that stalls on the device, and not on its own buffer', async () => {
    const player = await play('--filters', 'filters.wav')
    await heardInRoom()
    room.freeze(true)
    await sleep(600)
    room.freeze(false)
    await vi.waitUntil(() => player.said.stderr.includes('The device itself has had dropouts'), 60_000)
    const { underruns, dropouts } = await player.stop()
    expect(dropouts).toBeGreaterThan(0)
    expect(underruns).toBe(0)
  })

  it('holds the ceiling with fixed filters, however loud it is asked to play', async () => {
    const player = await play('--filters', 'filters.wav', '--volume', 0, '--ceiling', -40)
    // The loopback is the sum of both outputs.
    const { loopbackPeak } = await heardInRoom()
    expect(loopbackPeak).toBeLessThan(0.02)
    expect(loopbackPeak).toBeGreaterThan(0.002)
    expect((await player.stop()).limitingDb).toBeGreaterThan(20)
  })
})
