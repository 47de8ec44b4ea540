import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PACKAGE_ROOT } from '#main/locations'
import { writeWav } from '#shared/formats/wav'
import { analyse } from '#shared/measurement/analyse'
import { layoutOf, planStimulus, renderStimulus } from '#shared/measurement/stimulus'
import { type Audio, framesOf } from '#shared/signal/audio'
import type { Plant } from '#shared/signal/paths'
import { seededRandom } from '#shared/signal/random'
import { asymmetricPaths } from '#test/signals'
import { atEars, plantError, recorded, slipped, thumped, zeroed } from '#test/takes'
import { type Benchmark, inScratchFolder, medianMs, printTable, readPaths } from './support/benchmark'

const LEVEL_DB = -12
const NOISE_DB = -85
const TRIALS = 20
const PRINT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))'

/** A child's peak memory starts at its parent's, so a small process stands between. */
const RELAY = 'child_process.execFileSync(process.execPath, process.argv.slice(1), { stdio: "inherit" })'

function peakMegabytes(folder: string, args: readonly string[]): number {
  const cli = join(PACKAGE_ROOT, 'bin', 'transaural.js')
  const output = execFileSync(process.execPath, ['-e', RELAY, '--', '--import', PRINT_MEMORY, cli, ...args], {
    cwd: folder,
  })
  return Number(String(output).trim().split('\n').at(-1)) / 1024
}

async function speed(plant: Plant): Promise<void> {
  const figures = []
  for (const averages of [6, 64]) {
    const plan = planStimulus({ sampleRateHz: 48000, levelDb: LEVEL_DB, sweepSeconds: 2, averages })
    const stimulus = renderStimulus(plan)
    const recording = recorded(atEars(stimulus, plant), { driftPpm: 100, noiseDb: NOISE_DB })
    const analysisMs = await medianMs(() => analyse({ plan, recording }), averages > 6 ? 1 : 5)
    const megabytes = await inScratchFolder((folder) => {
      writeFileSync(join(folder, 'stimulus.wav'), writeWav(stimulus))
      writeFileSync(join(folder, 'recording.wav'), writeWav(recording))
      const args = ['analyse', 'recording.wav', '--stimulus', 'stimulus.wav', '--out', 'plant.wav']
      return peakMegabytes(folder, args) - peakMegabytes(folder, ['analyse', '--help'])
    })
    figures.push([framesOf(stimulus) / 48000, analysisMs / 1000, megabytes])
  }
  const [short, long] = figures
  printTable('One position with 2 s sweeps at 48 kHz', [
    ['take', 'stimulus, s', 'analysis, s', 'memory of `analyse` above an idle start, MB'],
    ['6 averages', ...short.map((value) => value.toFixed(2))],
    ['target (the thesis’ script takes 53 s)', 32, 1, ''],
    ['64 averages', ...long.map((value) => value.toFixed(2))],
    ['ratio (target: 12 for 10)', ...long.map((value, index) => (value / short[index]).toFixed(1))],
  ])
}

function accuracy(plants: Readonly<Record<string, Plant>>): void {
  const rows = Object.entries(plants).map(([name, truth]) => {
    const takesOf = (averages: number | undefined, drifts: number[]) => {
      const plan = planStimulus({ sampleRateHz: truth.sampleRateHz, levelDb: LEVEL_DB, averages })
      const sound = atEars(renderStimulus(plan), truth)
      return drifts.map((driftPpm, seed) => {
        const found = analyse({ plan, recording: recorded(sound, { driftPpm, seed, noiseDb: NOISE_DB }) })
        return { ...plantError(found.plant, truth), driftError: found.driftPpm - driftPpm }
      })
    }
    const drifting = takesOf(1, [-500, -12, 100, 500])
    const worst = (values: number[]) => Math.max(...values.map(Math.abs)).toFixed(4)
    return [
      name,
      takesOf(undefined, [0])[0].errorDb.toFixed(1),
      Math.max(...drifting.map(({ errorDb }) => errorDb)).toFixed(1),
      worst(drifting.map(({ skewSamples }) => skewSamples)),
      worst(drifting.map(({ driftError }) => driftError)),
    ]
  })
  printTable(
    `The worst path’s error from 100 Hz to 16 kHz; sweeps at ${LEVEL_DB} dBFS, noise at ${NOISE_DB} dBFS`,
    [
      [
        'plant',
        'defaults, dB',
        'one average at up to ±500 ppm, dB',
        'left against right, samples',
        'drift error, ppm',
      ],
      ...rows,
      ['target', -50, '', 0.05, ''],
    ],
  )
}

function faults(name: string, truth: Plant): void {
  const random = seededRandom(1)
  const frames = () => 2 ** Math.floor(12 * random())
  const kinds: Record<string, (stimulus: Audio, at: number) => Audio> = {
    none: (stimulus) => atEars(stimulus, truth),
    'frames dropped': (stimulus, at) => slipped(atEars(stimulus, truth), at, -frames()),
    'frames repeated': (stimulus, at) => slipped(atEars(stimulus, truth), at, frames()),
    'frames zeroed before the loudspeaker': (stimulus, at) => atEars(zeroed(stimulus, at, frames()), truth),
    thump: (stimulus, at) => thumped(atEars(stimulus, truth), at, 0.5 * random()),
  }
  const rows = Object.entries(kinds).map(([kind, spoil]) => {
    const errorsDb = Array.from({ length: TRIALS }, (_, seed) => {
      const settings = { levelDb: LEVEL_DB, sweepSeconds: 1, averages: 1 + (seed % 2) }
      const plan = planStimulus({ ...settings, sampleRateHz: truth.sampleRateHz })
      const { openingChirps, closingChirps } = layoutOf(plan)
      const [first, last] = [openingChirps[0].startSample, closingChirps[1].startSample]
      const sound = spoil(renderStimulus(plan), Math.round(first + random() * (last - first)))
      const recording = recorded(sound, { driftPpm: 1000 * random() - 500, noiseDb: NOISE_DB, seed })
      const { plant } = analyse({ plan, recording })
      return plant ? [plantError(plant, truth).errorDb] : []
    }).flat()
    const worst = errorsDb.length > 0 ? Math.max(...errorsDb).toFixed(1) : ''
    return [kind, TRIALS - errorsDb.length, errorsDb.length, worst]
  })
  printTable(
    `Faults of 1 to 2048 frames at seeded places on ${name}; 1 s sweeps, 1 or 2 averages, up to ±500 ppm`,
    [['fault', 'refused', 'accepted', 'worst accepted error, dB'], ...rows],
  )
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  const synthetic = asymmetricPaths({ length: 12000, tail: 0.005 })
  const files = dataFolder ? ['room-bbc/plant.wav', 'room-iosr/yaw+00.wav', 'kemar-lateral/y+000mm.wav'] : []
  const measured = Object.fromEntries(files.map((file) => [file, readPaths(dataFolder, file)]))
  await speed(synthetic)
  accuracy({ synthetic, ...measured })
  faults(files[0] ?? 'a synthetic room', measured[files[0]] ?? synthetic)
}
