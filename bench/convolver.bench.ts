import { spawnSync } from 'node:child_process'
import { appendFileSync, closeSync, openSync, readSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createConvolver } from '#shared/convolver/convolver'
import { wavHeader, writeWav } from '#shared/formats/wav'
import { encodeWavFrames } from '#shared/formats/wav-frames'
import { convolve } from '#shared/signal/convolution'
import { type FilterSet, lengthOf, loudspeakerCount, pathsToAudio, scalePaths } from '#shared/signal/paths'
import { randomPaths, through } from '#test/convolution'
import { type directConvolution, errorDb, noise } from '#test/signals'
import { type Benchmark, inScratchFolder, medianMs, printTable } from './support/benchmark'

const CLI = fileURLToPath(new URL('../bin/transaural.js', import.meta.url))
const RATE_HZ = 48000
const ROUNDS = 3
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

function writeFilters(folder: string, taps: number, loudspeakers = 2): FilterSet {
  const filters = scalePaths(randomPaths(taps, 2, loudspeakers), 1 / Math.sqrt(taps))
  writeFileSync(join(folder, 'filters.wav'), writeWav(pathsToAudio(filters)))
  filters.paths
    .flat()
    .forEach((path, index) => writeFileSync(join(folder, `${index}.raw`), new Float32Array(path)))
  return filters
}

const upTo = (count: number): number[] => [...Array(count).keys()]

function run(folder: string, [program, ...args]: readonly string[]): { seconds: number; stdout: string } {
  rmSync(join(folder, 'out'), { force: true })
  const start = performance.now()
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd: folder, encoding: 'utf8' })
  if (status !== 0) throw new Error(`${program} failed: ${error ?? stderr}`)
  return { seconds: (performance.now() - start) / 1000, stdout }
}

const RENDER = [CLI, 'render', 'in.wav', '--filters', 'filters.wav', '--out', 'out']

function bruteFir(folder: string, filters: FilterSet, partition: number, skipBytes: number): Contender {
  const count = loudspeakerCount(filters)
  const device = (path: string, channels: number) =>
    `device: "file" { ${path} }; sample: "FLOAT_LE"; channels: ${channels};`
  const config = [
    `sampling_rate: ${RATE_HZ}; filter_length: ${partition},${Math.ceil(lengthOf(filters) / partition)}; float_bits: 32;`,
    'modules_path: "/usr/lib/brutefir"; convolver_config: "wisdom"; lock_memory: false; show_progress: false;',
    ...upTo(2 * count).map((path) => `coeff ${path} { filename: "${path}.raw"; format: "FLOAT_LE"; };`),
    `input 0, 1 { ${device(`path: "in.wav"; skip: ${skipBytes};`, 2)} };`,
    `output ${upTo(count)} { ${device('path: "out";', count)} dither: false; };`,
    ...upTo(2 * count).map(
      (path) =>
        `filter ${path} { from_inputs: ${Math.floor(path / count)}; to_outputs: ${path % count}; coeff: ${path}; };`,
    ),
  ]
  writeFileSync(join(folder, `${partition}.conf`), config.join('\n'))
  return {
    name: `BruteFIR, partitions of ${partition}`,
    command: ['brutefir', '-nodefault', '-quiet', `${partition}.conf`],
    headerBytes: 0,
  }
}

function afir(folder: string, count: number, partition: number): Contender {
  // Newer releases have another name for "do not normalise", and have lost the old ones' gain of 2.
  const plain = run(folder, ['ffmpeg', '-h', 'filter=afir']).stdout.includes('irnorm')
    ? 'irnorm=-1'
    : 'gtype=none:irgain=0.5'
  const paths = upTo(2 * count)
  const fanOut = `pan=${2 * count}c|${paths.map((path) => `c${path}=c${Math.floor(path / count)}`).join('|')}`
  const sum = `pan=${count}c|${upTo(count)
    .map((to) => `c${to}=c${to}+c${count + to}`)
    .join('|')}`
  const graph = `[0:a]${fanOut}[a];[1:a]channelmap=${paths.join('|')}:${2 * count}c[h];[a][h]afir=${plain}:minp=${partition}:maxp=${partition},${sum}`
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

function race(folder: string, taps: number, count: number, minutes: number, inputHeaderBytes: number): void {
  const filters = writeFilters(folder, taps, count)
  const outputs = through(filters, LOOP, convolve as typeof directConvolution)
  const expected = new Float64Array(count * CHECKED_FRAMES).map(
    (_, n) => outputs[n % count][Math.floor(n / count)],
  )
  const headerBytes = wavHeader({
    sampleRateHz: RATE_HZ,
    channelCount: count,
    frames: 60 * minutes * RATE_HZ,
  }).length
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
    ...[16384, 65536].map((partition) => bruteFir(folder, filters, partition, inputHeaderBytes)),
    afir(folder, count, 32768),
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
    `${minutes} min of float stereo through ${taps} taps to ${count} loudspeakers: whole processes, median of ${ROUNDS} turns each. The peers do not normalise.`,
    [
      ['program', 'seconds', 'speed against the fastest peer', 'error in dB'],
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
    writeFilters(folder, taps, 4)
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
    for (const count of [2, 4])
      for (const taps of [4096, 65536]) race(folder, taps, count, minutes, headerBytes)
    printTable('Peak resident memory of transaural render to four loudspeakers', [
      ['minutes', 'output in MB', 'MB at 4096 taps', 'MB at 65536 taps'],
      ...[minutes / 10, 3 * minutes].map((length) => memory(folder, length)),
    ])
    const loads = []
    for (const length of [4096, 65536]) {
      for (const blockFrames of [128, 512]) loads.push(await liveLoad(randomPaths(length), blockFrames))
    }
    printTable('The convolver in live blocks at 48 kHz', [['taps', 'block', 'load on one core'], ...loads])
  })
