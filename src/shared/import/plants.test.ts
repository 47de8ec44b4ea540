import { expect, test } from 'vitest'
import { fixture, survivesDamage } from '#test/damage'
import { rewText } from '#test/rew'
import { asymmetricPaths, errorDb, worstPathErrorDb } from '#test/signals'
import { writeWav } from '../formats/wav'
import { pairPaths, PATH_NAMES, type PathName } from '../signal/pair'
import type { ImportOptions } from './options'
import { assemble, offerOf } from './plants'
import { poseInName } from './position-names'
import { readSource } from './source'

async function imported(files: Record<string, Uint8Array | string>, options: ImportOptions = {}) {
  const sources = await Promise.all(
    Object.entries(files).map(([name, content]) => readSource({ name, bytes: Buffer.from(content) })),
  )
  const result = assemble(await offerOf(sources, options), options)
  const [{ plant, warnings }] = result.positions
  return { ...result, plant, warnings: [...result.warnings, ...warnings].join('\n') }
}

const TRUE = asymmetricPaths()
const wav = (...names: PathName[]) =>
  writeWav({ sampleRateHz: 48000, channels: names.map((name) => pairPaths(TRUE)[name]) })
const eachPath = (make: (name: PathName, index: number) => Uint8Array | string) =>
  Object.fromEntries(PATH_NAMES.map((name, index) => [`seat ${name}.txt`, make(name, index)]))
const csv = [
  'Time (ms),RR,LL,LR,RL',
  ...Array.from(pairPaths(TRUE).LL, (_, n) =>
    [
      (n / 48).toFixed(3),
      ...(['RR', 'LL', 'LR', 'RL'] as const).map((name) => pairPaths(TRUE)[name][n]),
    ].join(),
  ),
  '',
].join('\n')

test.each<[string, Record<string, Uint8Array | string>, ImportOptions]>([
  ['one file', { a: wav(...PATH_NAMES) }, {}],
  ['two files', { a: wav('LL', 'LR'), b: wav('RL', 'RR') }, {}],
  ['four files', eachPath((name) => wav(name)), {}],
  ['chosen channels', { a: wav('RR', 'LL', 'LL'), b: wav('RL', 'LR') }, { channels: [2, 5, 4, 1] }],
  ['normalised REW exports', eachPath((name) => rewText(pairPaths(TRUE)[name], { normalised: true })), {}],
])('%s give the plant without a warning', async (_, files, options) => {
  const { plant, warnings } = await imported(files, options)
  expect(worstPathErrorDb(plant, TRUE)).toBeLessThan(-140)
  expect(warnings).toBe('')
})

test('a table is read by its column names, with the rate of its time column', async () => {
  expect((await imported({ a: csv })).plant).toEqual(TRUE)
})

test.each(['thesis-v4.mat', 'thesis-v6.mat', 'thesis-v7.3.mat', 'struct-v7.mat', 'matrix.mat'])(
  '%s gives its four paths',
  async (name) => {
    const { plant } = await imported(
      { [name]: fixture(name) },
      { sampleRateHz: name === 'matrix.mat' ? 48000 : undefined },
    )
    expect(plant.sampleRateHz).toBe(48000)
    expect(PATH_NAMES.map((path) => pairPaths(plant)[path])).toEqual(
      [1, 2, 3, 4].map((k) => new Float64Array(16).map((_, n) => k + n / 16)),
    )
  },
)

test('REW exports are aligned by their start times to a thousandth of a sample', async () => {
  // A pulse in continuous time, sampled by each file on a grid of its own.
  const pulse = (t: number) => Math.exp(-((t / 8) ** 2)) * Math.cos(2 * t)
  const arrivals = [100, 112.3, 115.75, 103.1]
  const starts = [-48.5, -20.25, 7.125, -47]
  const { plant, timeZeroSample } = await imported(
    eachPath((_, k) =>
      rewText(
        Array.from({ length: 300 }, (_, n) => pulse(starts[k] + n - arrivals[k]) / (k + 1)),
        { startSeconds: starts[k] / 48000, normalised: true },
      ),
    ),
  )
  expect(timeZeroSample).toBeCloseTo(48.5, 9)
  PATH_NAMES.forEach((name, k) => {
    // At 2 radians a sample, an error of 0.001 sample would leave −54 dB.
    expect(
      errorDb(
        pairPaths(plant)[name],
        pairPaths(plant)[name].map((_, n) => pulse(n - 48.5 - arrivals[k]) / (k + 1)),
      ),
    ).toBeLessThan(-90)
  })
})

test('a fractional start keeps the ringing of a response that begins at once', async () => {
  const { plant, timeZeroSample } = await imported(
    eachPath((_, k) => rewText([1, 0, 0], { startSeconds: k / 4 / 48000 })),
  )
  expect(pairPaths(plant).LL[timeZeroSample]).toBe(1)
  expect(pairPaths(plant).RL.reduce((sum, value) => sum + value)).toBeCloseTo(1, 4)
})

test('several files are several positions, cut together and placed by their names', async () => {
  const { positions, timeZeroSample } = await imported(
    { 'y-025mm.wav': wav(...PATH_NAMES), 'yaw+10.wav': wav('LR', 'LR', 'RL', 'RR') },
    { leadInMs: 0.25 },
  )
  expect(positions.map(({ name, pose }) => [name, pose?.yM, pose?.yawDeg])).toEqual([
    ['y-025mm', -0.025, 0],
    ['yaw+10', 0, 10],
  ])
  expect([timeZeroSample, ...positions.map(({ plant }) => pairPaths(plant).RR.findIndex(Boolean))]).toEqual([
    -8, 19, 19,
  ])
  expect(['day 2', 'x2', 'sony 5m'].map(poseInName)).toEqual([undefined, undefined, undefined])
})

const peakAligned = (name: PathName) =>
  pairPaths(TRUE)[name].subarray(pairPaths(TRUE)[name].findIndex(Boolean))
const mono = (samples: Float64Array) => writeWav({ sampleRateHz: 48000, channels: [samples] })

test.each<[RegExp, Record<string, Uint8Array | string>]>([
  [
    /no timing reference/,
    eachPath((name) => rewText(pairPaths(TRUE)[name], { reference: 'with no timing reference' })),
  ],
  [
    /seat LR.txt has no start time/,
    eachPath((name, k) => (k === 1 ? wav(name) : rewText(pairPaths(TRUE)[name]))),
  ],
  [/arrive at the same sample/, eachPath((name) => mono(peakAligned(name)))],
  [
    /same peak level/,
    eachPath((name) => mono(pairPaths(TRUE)[name].map((value) => value / peakAligned(name)[0]))),
  ],
  [/seem to be swapped/, { a: wav('RL', 'RR'), b: wav('LL', 'LR') }],
  [
    /names suggest LL, RL, LR, RR/,
    { 'LL.wav': wav('LL'), 'RL.wav': wav('RL'), 'LR.wav': wav('LR'), 'RR.wav': wav('RR') },
  ],
])('warns: %s', async (warning, files) => {
  expect((await imported(files)).warnings).toMatch(warning)
})

test.each<[RegExp, Record<string, Uint8Array | string>]>([
  [
    /seat RL.txt: This is the minimum-phase version/,
    eachPath((name, k) => rewText(pairPaths(TRUE)[name], { minimumPhase: k === 2 })),
  ],
  [/Expected one file of four channels.*found 3 files/, { a: wav('LL'), b: wav('LR'), c: wav('RL') }],
  [/48000 Hz and 44100 Hz/, { a: wav('LL', 'LR'), b: fixture('noise.wav') }],
  [/a: The file gives no sample rate \(no variable fs\)/, { a: fixture('matrix.mat') }],
  [/frequency response, which has no timing/, { a: '20 1\n40 2\n' }],
  [/seat LL.txt: Sample 2 is NaN/, eachPath(() => mono(Float64Array.of(1, NaN)))],
  [
    /with its delay; the limit/,
    eachPath((name, k) => rewText(pairPaths(TRUE)[name], { startSeconds: k * 1e6 })),
  ],
])('refuses: %s', async (message, files) => {
  await expect(imported(files)).rejects.toThrow(message)
})

test('a damaged table is refused, or gives finite paths', () =>
  survivesDamage(
    [new TextEncoder().encode(csv.slice(0, csv.indexOf('\n1.000') + 1))],
    async (bytes) => {
      expect(pairPaths((await imported({ a: bytes })).plant).RL.every(Number.isFinite)).toBe(true)
    },
    300,
  ))

test("HeSuVi's order is known by its levels, and our own order of seven loudspeakers is left alone", async () => {
  const speakers = ['FL', 'FR', 'SL', 'SR', 'BL', 'BR', 'FC']
  const ours = speakers.flatMap((speaker) => [`${speaker}-L`, `${speaker}-R`])
  const hesuvi = 'FL-L FL-R SL-L SL-R BL-L BL-R FC-L FR-R FR-L SR-R SR-L BR-R BR-L FC-R'.split(' ')
  // Each path is one pulse, whose place tells which it is.
  const pulse = (path: string) =>
    new Float64Array(64).with(10 + ours.indexOf(path), path[1] === path[3] ? 1 : 0.25)
  const read = async (order: string[], options: ImportOptions) => {
    const { plant, warnings } = await imported(
      { a: writeWav({ sampleRateHz: 48000, channels: order.map(pulse) }) },
      options,
    )
    return [plant.paths.flat().map((taps) => ours[taps.findIndex(Boolean) - 10]), warnings.includes('HeSuVi')]
  }
  expect(await read(hesuvi, { loudspeakers: 7 })).toEqual([ours, true])
  expect(await read(hesuvi, {})).toEqual([ours.slice(0, 4), true])
  expect(await read(hesuvi, { channels: [1, 2, 3, 4] })).toEqual([hesuvi.slice(0, 4), false])
  expect(await read(ours, { loudspeakers: 7 })).toEqual([ours, false])
})
