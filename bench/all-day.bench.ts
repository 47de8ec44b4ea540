import { closeSync, constants, openSync, writeFileSync, writeSync } from 'node:fs'
import { loadavg } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { NOMINAL_POSE } from '#shared/geometry'
import { joined } from '#shared/joined'
import { stereo } from '#shared/playback/routing'
import { cropPaths } from '#shared/signal/paths'
import { quantileOf } from '#shared/signal/statistics'
import { writeBank } from '#test/banks'
import { sidewaysBank } from '#test/sideways-bank'
import { besideToneDb, breaksIn } from '#test/tones'
import { PACKET_FOR, startTracker } from '#test/trackers'
import { type Benchmark, inScratchFolder, printTable } from './support/benchmark'
import { record, spawnOrdinary, startCard, startPlaying } from './support/ordinary-player'

const RATE_HZ = 48000
const CLOCK = 1 + 100e-6
const TONE_HZ = 1000
const PEAK = 0.1
const PLACES_M = [-0.15, -0.075, 0, 0.075, 0.15]
const STEPS = 11

/** Four loudspeakers at 4096 taps, which cost what real filters do. Their gain shows the head's place, and they add no delay. */
const BANK = sidewaysBank(
  PLACES_M.map((yM) => cropPaths(stereo(RATE_HZ, 4, [1 + yM, 1 + yM]), 0, 4096)),
  PLACES_M,
)

/** Feeds the source on a clock of its own: a tone on the left, and on the right a constant that can be changed. */
function feedLine(path: string) {
  const pipe = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK)
  const startMs = performance.now()
  let written = 0
  const line = { level: PEAK, stop: () => (clearInterval(timer), closeSync(pipe)) }
  const timer = setInterval(() => {
    const frames = Math.floor(((performance.now() - startMs) * CLOCK * RATE_HZ) / 1000) - written
    const samples = new Float32Array(2 * frames).fill(line.level)
    for (let n = 0; n < frames; n++)
      samples[2 * n] = PEAK * Math.sin((2 * Math.PI * TONE_HZ * written++) / RATE_HZ)
    try {
      writeSync(pipe, samples)
    } catch {
      // The pipe is full while nobody records, and a sound card would drop its sound then too.
    }
  }, 4)
  return line
}

async function endure(folder: string, minutes: number, line: ReturnType<typeof feedLine>) {
  const tracker = await startTracker()
  const head = { yM: null as number | null }
  const packet = () =>
    PACKET_FOR.osc({ ...NOMINAL_POSE, yM: head.yM ?? 0.14 * Math.sin(performance.now() / 1000) })
  tracker.repeat(packet)
  const heard = { latest: [] as Float32Array[], tail: new Float32Array(0), frames: 0, level: 0, breaks: [-1] }
  let onLevel = (): void => undefined
  const stopRecording = record((left, right) => {
    if (heard.frames === 0 && !left.some(Boolean)) return
    const samples = joined(Float32Array, [heard.tail, left])
    const seconds = (heard.frames += left.length) / RATE_HZ
    // A gap breaks the tone at both its ends.
    const isBroken = breaksIn(samples, TONE_HZ, PEAK).length > 0
    if (isBroken && seconds - heard.breaks.at(-1) > 0.5) heard.breaks.push(seconds)
    Object.assign(heard, { tail: samples.slice(-2), level: right.at(-1) ?? heard.level })
    if (head.yM !== null) heard.latest.push(left)
    onLevel()
  })
  const args = `--bank bank.mat --input-device line --volume 0 --tracker osc --tracker-port ${tracker.port}`
  const player = startPlaying(args, folder)

  /** The median time until the right output first moves, each time that `change` is made. */
  async function delayMs(change: (turn: number) => void) {
    const delays: number[] = []
    for (let turn = 0; turn < STEPS; turn++) {
      const [from, startMs] = [heard.level, performance.now()]
      onLevel = () => {
        if (Math.abs(heard.level - from) < 2e-6) return
        delays.push(performance.now() - startMs)
        onLevel = () => undefined
      }
      change(turn)
      await sleep(1500)
    }
    return quantileOf(delays, 0.5).toFixed(0)
  }

  try {
    const [megabytes, loads] = [[] as number[], [] as number[]]
    for (let minute = 1; minute <= minutes; minute++) {
      await sleep(60_000)
      megabytes.push(player.megabytes())
      loads.push(loadavg()[0])
      console.error(
        `Minute ${minute}: ${megabytes.at(-1).toFixed(0)} MB, load ${loads.at(-1).toFixed(1)}, ${heard.breaks.length - 1} gaps`,
      )
    }
    const gaps = heard.breaks.slice(1)
    head.yM = 0.02
    await sleep(3000)
    const errorDb = besideToneDb(joined(Float32Array, heard.latest), TONE_HZ * CLOCK)
    const inputMs = await delayMs((turn) => (line.level = PEAK * (turn % 2 ? 1 : 0.5)))
    const poseMs = await delayMs((turn) => ((head.yM = turn % 2 ? 0.02 : 0.03), tracker.send(packet())))
    const totals = await player.stop()
    console.error(player.said.stderr)
    printTable(
      `${minutes} minutes of tracked playback on PulseAudio, as an ordinary user, from an input 100 ppm off`,
      [
        ['', 'measured at the device', 'as the player says'],
        [
          'Load average, mean / most',
          `${(loads.reduce((sum, load) => sum + load) / minutes).toFixed(1)} / ${Math.max(...loads).toFixed(1)}`,
          '',
        ],
        [
          'Gaps, at these seconds',
          gaps.map((seconds) => seconds.toFixed(0)).join(', ') || 'none',
          `${totals.underruns} its own, ${totals.dropouts} the device's, ${totals.sourceGaps} the input's`,
        ],
        ['From pose to sound, in ms', poseMs, totals.delayMs.toFixed(0)],
        ['From input to sound, in ms', inputMs, totals.inputDelayMs.toFixed(0)],
        ['More than 5 Hz from a 1 kHz tone, in dB', errorDb.toFixed(0), ''],
        ['Memory of both processes after each minute, in MB', megabytes.map(Math.round).join(' '), ''],
      ],
    )
  } finally {
    await player.stop()
    stopRecording()
    tracker.stop()
  }
}

export const benchmark: Benchmark = ({ minutes }) =>
  inScratchFolder(async (folder) => {
    writeFileSync(join(folder, 'bank.mat'), writeBank(BANK))
    const server = await startCard()
    const source = `source_name=line source_properties=device.description=line file=${join(folder, 'line')}`
    await server.pactl(
      'load-module',
      'module-pipe-source',
      `${source} format=float32le rate=${RATE_HZ} channels=2`,
    )
    const line = feedLine(join(folder, 'line'))
    const busy = spawnOrdinary(['sh', '-c', 'while :; do :; done'], folder)
    await endure(folder, minutes, line).finally(() => (busy.kill(), line.stop(), server.kill()))
  })
