import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PACKAGE_ROOT } from '#main/locations'
import { writeWav } from '#shared/formats/wav'
import { analyse } from '#shared/measurement/analyse'
import { planStimulus, renderStimulus } from '#shared/measurement/stimulus'
import { framesOf } from '#shared/signal/audio'
import type { Plant } from '#shared/signal/paths'
import { asymmetricPaths } from '#test/signals'
import { atEars, plantError, recorded } from '#test/takes'
import { type Benchmark, inScratchFolder, medianMs, printTable, readPaths } from './support/benchmark'

const LEVEL_DB = -12
const NOISE_DB = -85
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
    ['64 averages', ...long.map((value) => value.toFixed(2))],
    ['ratio', ...long.map((value, index) => (value / short[index]).toFixed(1))],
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
    ],
  )
}

export const benchmark: Benchmark = async ({ dataFolder }) => {
  const synthetic = asymmetricPaths({ length: 12000, tail: 0.005 })
  const files = dataFolder ? ['room-bbc/plant.wav', 'room-iosr/yaw+00.wav', 'kemar-lateral/y+000mm.wav'] : []
  const measured = Object.fromEntries(files.map((file) => [file, readPaths(dataFolder, file)]))
  await speed(synthetic)
  accuracy({ synthetic, ...measured })
}
