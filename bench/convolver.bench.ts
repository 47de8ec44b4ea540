import { spawnSync } from 'node:child_process'
import { appendFileSync, closeSync, openSync, readSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createConvolver } from '#shared/convolver/convolver'
import { encodeWavFrames, wavHeader, writeWav } from '#shared/formats/wav'
import { convolve } from '#shared/signal/convolution'
import { pairPaths, PATH_NAMES } from '#shared/signal/pair'
import { type FilterSet, lengthOf, pathsToAudio } from '#shared/signal/paths'
import { asymmetricPaths, errorDb, noise } from '#test/signals'
import { type Benchmark, inScratchFolder, medianMs, printTable } from './support/benchmark'

const CLI = fileURLToPath(new URL('../bin/transaural.js', import.meta.url))
const RATE_HZ = 48000
const ROUNDS = 5
const CHECKED_FRAMES = 4 * RATE_HZ
/** The input is these five seconds, over and over. */
const LOOP = [1, 2].map((seed) => noise(5 * RATE_HZ, seed, 0.05).map(Math.fround))
const PRINT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))'

interface Contender {
  readonly name: string
  readonly command: readonly string[]
  readonly headerBytes: number
}

function writeInput(folder: string, minutes: number): number {
  const loops = Math.ceil(12 * minutes)
  const header = wavHeader({ sampleRateHz: RATE_HZ, channelCount: 2, frames: loops * LOOP[0].length })
  const bytes = new Uint8Array(8 * LOOP[0].length)
  encodeWavFrames(LOOP, 'float32', bytes)
  writeFileSync(join(folder, 'in.wav'), header)
  for (let loop = 0; loop < loops; loop++) appendFileSync(join(folder, 'in.wav'), bytes)
  return header.length
}

function writeFilters(folder: string, taps: number): FilterSet {
  const filters = asymmetricPaths({ length: taps })
  writeFileSync(join(folder, 'filters.wav'), writeWav(pathsToAudio(filters)))
  for (const name of PATH_NAMES) writeFileSync(join(folder, name), new Float32Array(pairPaths(filters)[name]))
  return filters
}

function run(folder: string, [program, ...args]: readonly string[]): { seconds: number; stdout: string } {
  rmSync(join(folder, 'out'), { force: true })
  const start = performance.now()
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd: folder, encoding: 'utf8' })
  if (status !== 0) throw new Error(`${program} failed: ${error ?? stderr}`)
  return { seconds: (performance.now() - start) / 1000, stdout }
}

const RENDER = [CLI, 'render', 'in.wav', '--filters', 'filters.wav', '--out', 'out']

function bruteFir(folder: string, taps: number, partition: number, skipBytes: number): Contender {
  const device = (path: string) => `device: "file" { ${path} }; sample: "FLOAT_LE"; channels: 2;`
  const config = [
    `sampling_rate: ${RATE_HZ}; filter_length: ${partition},${Math.ceil(taps / partition)}; float_bits: 32;`,
    'modules_path: "/usr/lib/brutefir"; convolver_config: "wisdom"; lock_memory: false; show_progress: false;',
    ...PATH_NAMES.map((name) => `coeff "${name}" { filename: "${name}"; format: "FLOAT_LE"; };`),
    `input "L", "R" { ${device(`path: "in.wav"; skip: ${skipBytes};`)} };`,
    `output "L", "R" { ${device('path: "out";')} dither: false; };`,
    ...PATH_NAMES.map(
      (name) =>
        `filter "${name}" { from_inputs: "${name[0]}"; to_outputs: "${name[1]}"; coeff: "${name}"; };`,
    ),
  ]
  writeFileSync(join(folder, `${partition}.conf`), config.join('\n'))
  return {
    name: `BruteFIR, partitions of ${partition}`,
    command: ['brutefir', '-nodefault', '-quiet', `${partition}.conf`],
    headerBytes: 0,
  }
}

function afir(folder: string, partition: number): Contender {
  // Newer releases have another name for "do not normalise", and have lost the old ones' gain of 2.
  const plain = run(folder, ['ffmpeg', '-h', 'filter=afir']).stdout.includes('irnorm')
    ? 'irnorm=-1'
    : 'gtype=none:irgain=0.5'
  const graph = `[0:a]pan=4c|c0=c0|c1=c0|c2=c1|c3=c1[a];[1:a]channelmap=0|1|2|3:4.0[h];[a][h]afir=${plain}:minp=${partition}:maxp=${partition},pan=stereo|c0=c0+c2|c1=c1+c3`
  const command = [
    'ffmpeg',
    '-v',
    'error',
    '-i',
    'in.wav',
    '-i',
    'filters.wav',
    '-filter_complex',
    graph,
    '-f',
    'f32le',
    'out',
  ]
  return { name: `ffmpeg afir, partitions of ${partition}`, command, headerBytes: 0 }
}

/** Against double precision, after the one gain that fits best. */
function outputErrorDb(folder: string, { headerBytes }: Contender, expected: Float64Array): number {
  const found = new Float32Array(expected.length)
  const file = openSync(join(folder, 'out'), 'r')
  readSync(file, found, 0, found.byteLength, headerBytes)
  closeSync(file)
  const dot = (other: ArrayLike<number>) => expected.reduce((sum, value, n) => sum + value * other[n], 0)
  const gain = dot(found) / dot(expected)
  return errorDb(
    found,
    expected.map((value) => gain * value),
  )
}

function race(folder: string, taps: number, minutes: number, headerBytes: number): void {
  const paths = pairPaths(writeFilters(folder, taps))
  const parts = PATH_NAMES.map((name, index) => convolve(LOOP[index >> 1], paths[name]))
  const expected = new Float64Array(2 * CHECKED_FRAMES).map(
    (_, n) => parts[n & 1][n >> 1] + parts[2 + (n & 1)][n >> 1],
  )
  const ours = [
    { name: 'transaural render', command: [process.execPath, ...RENDER], headerBytes },
    {
      name: 'transaural render --gain 0',
      command: [process.execPath, ...RENDER, '--gain', '0'],
      headerBytes,
    },
  ]
  const all = [
    ...ours,
    ...[4096, 16384, 65536].map((partition) => bruteFir(folder, taps, partition, headerBytes)),
    ...[8192, 32768].map((partition) => afir(folder, partition)),
  ]
  // This first run also fills the file cache and lets BruteFIR plan its transforms.
  const errorsDb = all.map(
    (contender) => (run(folder, contender.command), outputErrorDb(folder, contender, expected)),
  )
  const rounds = Array.from({ length: ROUNDS }, () => all.map(({ command }) => run(folder, command).seconds))
  const seconds = all.map(
    (_, index) => rounds.map((round) => round[index]).sort((a, b) => a - b)[ROUNDS >> 1],
  )
  const fastestPeer = Math.min(...seconds.slice(ours.length))
  printTable(
    `${minutes} min of float stereo through ${taps} taps: whole processes, median of ${ROUNDS} turns each. The peers do not normalise.`,
    [
      ['program', 'seconds', 'speed against the fastest peer (target 1, aim 2)', 'error in dB (target −110)'],
      ...all.map(({ name }, index) => [
        name,
        seconds[index].toFixed(2),
        (fastestPeer / seconds[index]).toFixed(2),
        errorsDb[index].toFixed(0),
      ]),
    ],
  )
}

function memory(folder: string, minutes: number): (string | number)[] {
  writeInput(folder, minutes)
  const peaksMb = [4096, 65536].map((taps) => {
    writeFilters(folder, taps)
    const { stdout } = run(folder, [process.execPath, '--import', PRINT_MEMORY, ...RENDER])
    return Math.round((1024 * Number(stdout.trim().split('\n').at(-1))) / 1e6)
  })
  return [minutes, Math.round(statSync(join(folder, 'out')).size / 1e6), ...peaksMb]
}

async function liveLoad(filters: FilterSet, blockFrames: number): Promise<(string | number)[]> {
  const convolver = await createConvolver(filters, blockFrames)
  const [left, right] = LOOP.map((samples) => new Float32Array(samples.subarray(0, blockFrames)))
  const [outLeft, outRight] = [left.slice(), right.slice()]
  const ms = await medianMs(() => {
    for (let frame = 0; frame < RATE_HZ; frame += blockFrames)
      convolver.process([left, right], [outLeft, outRight])
  })
  return [lengthOf(filters), blockFrames, `${(ms / 10).toFixed(2)} %`]
}

export const benchmark: Benchmark = ({ minutes }) =>
  inScratchFolder(async (folder) => {
    const headerBytes = writeInput(folder, minutes)
    for (const taps of [4096, 65536]) race(folder, taps, minutes, headerBytes)
    printTable('Peak resident memory of transaural render (target: under 200 MB)', [
      ['minutes', 'output in MB', 'MB at 4096 taps', 'MB at 65536 taps'],
      ...[minutes / 10, 6 * minutes].map((length) => memory(folder, length)),
    ])
    const loads = []
    for (const length of [4096, 65536]) {
      for (const blockFrames of [128, 512])
        loads.push(await liveLoad(asymmetricPaths({ length }), blockFrames))
    }
    printTable('The convolver in live blocks at 48 kHz', [['taps', 'block', 'load on one core'], ...loads])
  })
