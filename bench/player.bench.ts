import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { openDevice } from '#main/audio/child/device'
import { loadKemar } from '#main/kemar'
import { writeWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { stereo } from '#shared/playback/routing'
import { quantileOf } from '#shared/signal/statistics'
import { pathRenderer, responseDurationS } from '#shared/simulation/plant'
import { sceneOfPairs } from '#shared/simulation/scenes'
import type { Bank } from '#shared/bank/bank'
import { designBank, writeBank } from '#test/banks'
import { CLI } from '#test/cli'
import { manyLoudspeakerPlant } from '#test/many-loudspeakers'
import { artefactsDb, separationWhileMovingDb } from '#test/moving-head'
import { sidewaysBank } from '#test/sideways-bank'
import { noise } from '#test/signals'
import { PACKET_FOR, startTracker } from '#test/trackers'
import { skipVirtualRoom, startVirtualRoom } from '#test/virtual-room'
import { type Benchmark, inScratchFolder, printTable } from './support/benchmark'
import { gapsIn } from './support/gaps'

const RATE_HZ = 48000
const PERIOD_FRAMES = 256
const POSES = [0, -0.15, -0.075, 0.075, 0.15].map((yM) => ({ ...NOMINAL_POSE, yM }))
/** Two outputs of a constant of 0.5 at the default volume of −30 dB, whose gain moves by a tenth. */
const STEP_AT_LOOPBACK = 2 * 0.5 * 10 ** (-30 / 20) * 0.1
/** Linux counts a process' time in these. */
const TICKS_PER_SECOND = 100

type Tracker = Awaited<ReturnType<typeof startTracker>>

async function whileMoving() {
  const [head, scene] = [await loadKemar(), sceneOfPairs('free-field', 'stereo')]
  const plantOf = pathRenderer(head, scene, RATE_HZ, responseDurationS(head, scene), 'ears')
  const { bank } = designBank({ plants: POSES.map(plantOf), poses: POSES })
  const rows = []
  for (const [packetsPerSecond, jitterM] of [
    [250, 0],
    [30, 0],
    [60, 0.0005],
  ]) {
    const passage = { bank, fromM: -0.1, seconds: 2, packetsPerSecond, jitterM }
    const separationDb = await separationWhileMovingDb(passage, (yM) => plantOf({ ...NOMINAL_POSE, yM }))
    rows.push([
      packetsPerSecond,
      1000 * jitterM,
      separationDb.toFixed(1),
      (await artefactsDb(passage)).toFixed(0),
    ])
  }
  printTable('Simulated KEMAR in free field, moving 20 cm at 10 cm/s, with a bank from 0, ±75 and ±150 mm', [
    ['packets a second', 'jitter in mm RMS', 'effective separation in dB', 'added to a 1 kHz tone in dB'],
    ...rows,
  ])
}

/** Runs `transaural play` with a tracker and its default buffer while `work` lasts. */
async function playing<T>(
  folder: string,
  bank: Bank,
  sound: Float64Array,
  work: (tracker: Tracker, pid: number) => Promise<T>,
) {
  writeFileSync(join(folder, 'bank.mat'), writeBank(bank))
  writeFileSync(join(folder, 'sound.wav'), writeWav({ sampleRateHz: RATE_HZ, channels: [sound] }))
  const tracker = await startTracker()
  const args = `play sound.wav --bank bank.mat --api jack --device room --tracker osc --tracker-port ${tracker.port} --json`
  const player = spawn(process.execPath, [CLI, ...args.split(' ')], { cwd: folder })
  const [[firstLine], printed] = [await once(player.stderr, 'data'), once(player.stdout, 'data')]
  player.stderr.resume()
  try {
    if (!String(firstLine).startsWith('Playing')) throw new Error(String(firstLine))
    const result = await work(tracker, player.pid)
    player.kill('SIGINT')
    return { result, totals: JSON.parse(String(await printed)) }
  } finally {
    player.kill('SIGINT')
    tracker.stop()
  }
}

/** A constant is played through a bank whose gain is the head's place, and the room's loopback shows when that moves. */
async function delaysMs(tracker: Tracker) {
  const connection = {
    kind: 'rtaudio',
    api: 'jack',
    inputDevice: 'room',
    outputDevice: 'room',
    sampleRateHz: RATE_HZ,
  } as const
  const stream = await openDevice(connection, [], [3], PERIOD_FRAMES / RATE_HZ)
  const delays = { first: [] as number[], half: [] as number[] }
  let step: { sentMs: number; from: number; hasMoved: boolean } | null = null
  let [level, yM] = [0, 0]
  stream.start(([loopback]) => {
    level = loopback.at(-1)
    if (!step) return
    // The time runs until the block that holds the change has come back to this process.
    const share = Math.abs(level - step.from) / STEP_AT_LOOPBACK
    if (share > 0.001 && !step.hasMoved) delays.first.push(performance.now() - step.sentMs)
    step.hasMoved ||= share > 0.001
    if (share < 0.5) return
    delays.half.push(performance.now() - step.sentMs)
    step = null
  })
  const packet = () => PACKET_FOR.osc({ ...NOMINAL_POSE, yM })
  tracker.repeat(packet)
  for (let turn = 0; turn < 40; turn++) {
    await sleep(700)
    yM = 0.01 - yM
    step = { sentMs: performance.now(), from: level, hasMoved: false }
    tracker.send(packet())
  }
  stream.close()
  return delays
}

/** The time that a process and its children have used so far. */
function cpuSeconds(pid: number): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .split(') ')[1]
    .split(' ')
    .slice(11)
    .map(Number)
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean)
  return children.reduce((sum, child) => sum + cpuSeconds(Number(child)), (user + system) / TICKS_PER_SECOND)
}

async function live(folder: string, minutes: number) {
  const gains = [1, 2].map((gain) => stereo(RATE_HZ, 2, [gain, gain]))
  const constant = new Float64Array(RATE_HZ).fill(0.5)
  const steps = await playing(folder, sidewaysBank(gains, [-0.05, 0.05]), constant, delaysMs)
  const spread = (values: number[]) =>
    [0.5, 0.95].map((share) => quantileOf(values, share).toFixed(0)).join(' / ')

  const plants = POSES.map(({ yM }) => manyLoudspeakerPlant(4, { yM }))
  const { bank } = designBank({ plants, poses: POSES, settings: { taps: 4096 } })
  const endurance = await playing(folder, bank, noise(RATE_HZ, 1, 0.1), async (tracker, pid) => {
    tracker.repeat(() => PACKET_FOR.osc({ ...NOMINAL_POSE, yM: 0.14 * Math.sin(performance.now() / 1000) }))
    const before = { cpuSeconds: cpuSeconds(pid), ms: performance.now() }
    const gaps = await gapsIn(Math.round(60 * minutes))
    return { gaps, load: (1000 * (cpuSeconds(pid) - before.cpuSeconds)) / (performance.now() - before.ms) }
  })
  printTable(
    `\`transaural play\` with 100 OSC packets a second, through JACK at ${PERIOD_FRAMES} frames and the virtual room`,
    [
      ['', 'measured'],
      [
        'From a packet to the first change at the loopback, median / 95th percentile, in ms',
        spread(steps.result.first),
      ],
      ['The same, to half of a 10 mm step', spread(steps.result.half)],
      [
        'Four loudspeakers at 4096 taps: load of both processes on one core',
        `${(100 * endurance.result.load).toFixed(1)} %`,
      ],
      [`Underruns in ${minutes} min of constant movement`, endurance.totals.underruns],
      ["Gaps found in the room's loopback", endurance.result.gaps],
      ['Dropouts of the JACK server, which has no real-time priority here', endurance.totals.dropouts],
    ],
  )
}

export const benchmark: Benchmark = async ({ minutes }) => {
  await whileMoving()
  if (skipVirtualRoom) return console.log('The rest needs the virtual room: jackd2, brutefir and sox.')
  const room = await startVirtualRoom(manyLoudspeakerPlant(4), { periodFrames: PERIOD_FRAMES })
  Object.assign(process.env, room.env)
  await inScratchFolder((folder) => live(folder, minutes)).finally(room.stop)
}
