import { describe, expect, test } from 'vitest'
import { fixture } from '#test/damage'
import { rewText } from '#test/rew'
import { differentPaths } from '#test/signals'
import { readCurve } from '../formats/curve'
import { writeMat } from '../formats/mat-writer'
import { decodeText } from '../formats/text'
import { writeWav } from '../formats/wav'
import type { ImportOptions } from './options'
import { assemble, offerOf } from './plants'
import { readSource } from './source'

type Files = Record<string, Uint8Array | string>

async function imported(files: Files, options: ImportOptions = {}) {
  const sources = await Promise.all(
    Object.entries(files).map(([name, content]) => readSource({ name, bytes: Buffer.from(content) })),
  )
  const result = assemble(await offerOf(sources, options, true), options)
  const [{ plant, warnings }] = result.positions
  const paths = plant.paths.flat()
  return {
    ...result,
    plant,
    /** Each path's first sample that is not zero, as its index and value. */
    onsets: paths.map((samples) => [samples.findIndex(Boolean), samples.find(Boolean)]),
    warnings: [...result.warnings, ...warnings].join('\n'),
  }
}

const fixtures = (...names: string[]) => Object.fromEntries(names.map((name) => [name, fixture(name)]))
const PATHS = ['LL', 'LR', 'RL', 'RR']
/** The plant that the fixtures hold. */
const ONSETS = [
  [2, 0.8],
  [9, 0.31],
  [10, 0.27],
  [3, 0.72],
]
const TAPS = ONSETS.map(([at, value]) => new Float64Array(16).with(at, value).with(at + 1, -value / 4))
const table = (heading: string, row: (n: number) => unknown[], mark = '\t') =>
  [heading, ...Array.from({ length: 16 }, (_, n) => row(n).join(mark)), ''].join('\n')
const tapsAt = (n: number) => TAPS.map((taps) => taps[n])

describe('impulse responses as text', () => {
  test.each<[string, Files, ImportOptions?]>([
    ['channels with a time column each, under four lines', fixtures('apx-ir-L.csv', 'apx-ir-R.csv')],
    ["MLSSA's numeric header", fixtures(...PATHS.map((path) => `mlssa-ir-${path}.txt`))],
    ['msec', fixtures('ir-time-msec.csv')],
    ['no header', fixtures('ir-no-header.csv'), { sampleRateHz: 48000 }],
    [
      'a Russian header',
      { a: table('Время, мс;А;Б;Г;Д', (n) => [n / 48, ...tapsAt(n)], ';').replaceAll('.', ',') },
    ],
    [
      'a header in no known language',
      { a: table('Amser\tun\tdau\ttri\tpedwar', (n) => [n / 48, ...tapsAt(n)]) },
    ],
    ['a title that speaks of dB', { a: table('* at -12 dB, left', (n) => [n / 48000, ...tapsAt(n)]) }],
    ['bare milliseconds that start late', { a: table('', (n) => [50 + n / 48, ...tapsAt(n)]) }],
    ['bare microseconds', { a: table('', (n) => [(n / 0.048).toFixed(1), ...tapsAt(n)], ' ') }],
    [
      'seconds with few digits',
      { a: table('t,a,b,c,d', (n) => [(n / 48000).toFixed(6), ...tapsAt(n)], ',') },
    ],
    ['bare sample numbers', { a: table('', (n) => [n + 1, ...tapsAt(n)]) }, { sampleRateHz: 48000 }],
    ['a rate in the header', { a: table('# Sample rate: 48 kHz\nLL\tLR\tRL\tRR', tapsAt) }],
    [
      'the right ear first',
      Object.fromEntries(
        [0, 2].map((k) => [
          k,
          table('Zeit [s]\tRechts\tLinks', (n) => [n / 48000, TAPS[k + 1][n], TAPS[k][n]]),
        ]),
      ),
    ],
    [
      'a level in dB beside each response',
      Object.fromEntries(
        TAPS.map((taps, k) => [k, table('Time (ms)\tETC (dB)\tp (Pa)', (n) => [n / 48, -n * n, taps[n]])]),
      ),
    ],
  ])('%s', async (_, files, options) => {
    const { plant, onsets } = await imported(files, options)
    expect([plant.sampleRateHz, onsets]).toEqual([48000, ONSETS])
  })

  test("each ear's own times or sample numbers place it", async () => {
    const later = ONSETS.map(([at, value], path) => [at + 24 * (path % 2), value])
    expect((await imported(fixtures('two-time-columns-L.txt', 'two-time-columns-R.txt'))).onsets).toEqual(
      later,
    )
    const timesLast = [0, 2].map((k) => [
      k,
      table('V\tms\tV\tms', (n) => [TAPS[k][n], n / 48, TAPS[k + 1][n], 0.5 + n / 48]),
    ])
    expect((await imported(Object.fromEntries(timesLast))).onsets).toEqual(later)
    const numbered = TAPS.map((taps, path) => [
      path,
      table('sample\th', (n) => [n + 24 * (path % 2), taps[n]]),
    ])
    expect((await imported(Object.fromEntries(numbered), { sampleRateHz: 48000 })).onsets).toEqual(later)
  })

  test('time and amplitude with no header is an impulse response, and no calibration', async () => {
    const bytes = fixture('time-amplitude-LL.txt')
    expect(await readSource({ name: 'a', bytes })).toMatchObject({
      kind: 'table',
      sampleRateHz: 48000,
      warnings: [expect.stringContaining('only seconds give an audio rate')],
    })
    for (const file of [bytes, fixture('apx-ir-L.csv')])
      expect(() => readCurve(file)).toThrow('an impulse response')
  })

  test.each<[RegExp, Uint8Array | string]>([
    [/Line 7: the sample numbers must count up by one, but 8 follows 4/, fixture('ir-sample-gap.csv')],
    [
      /Line 10: the times must rise in equal steps/,
      table('', (n) => [(n + Number(n > 7)) / 48000, TAPS[0][n]]),
    ],
    [/48000 Hz and 44100 Hz/, table('s\tV\ts\tV', (n) => [n / 48000, TAPS[0][n], n / 44100, TAPS[1][n]])],
    [
      /needs a column of linear amplitudes; found "level\(db\)"/,
      table('Time (s)\tLevel (dB)', (n) => [n / 48000, -n * n]),
    ],
    [/Line 1: 44100 looks like a header's length or rate/, ['44100', '16', ...TAPS[0]].join('\n')],
    [/Line 3: 64 looks like/, ['0', '0.0208333', '64', ...TAPS[0]].join('\n')],
  ])('refuses: %s', (message, content) => expect(imported({ a: content })).rejects.toThrow(message))
})

describe('curves', () => {
  const levels = (bytes: Uint8Array | string, ear?: 'left' | 'right') =>
    readCurve(Buffer.from(bytes), ear).points.map(([, db]) => Number(db.toFixed(2)) + 0)
  const LEVELS = [-2.25, -0.5, 0.13, 0, 1.75, 3.5]

  test('linear and complex values become levels', () => {
    expect(levels(fixture('fr-pascal.txt'))).toEqual(LEVELS)
    expect(levels(fixture('fr-real-imag.txt'))[3]).toBe(0.04)
    expect(levels('Hz\tmV\n20\t100\n1000\t1000\n')).toEqual([-20, 0])
    expect(levels('Fréquence;Phase (°);Niveau (dB)\n20;90;-3\n1000;0;1\n')).toEqual([-3, 1])
    expect(readCurve(fixture('fr-pascal.txt')).warnings).toEqual([expect.stringContaining('"amplitude[pa]"')])
  })

  test('a unit is read from a header line, and a power is refused by name', () => {
    expect(levels('* Y unit: Pa\n20\t10\n1000\t100\n')).toEqual([20, 40])
    expect(() => levels('Hz,Autospectrum (Pa^2)\n20,10.5\n1000,100\n')).toThrow('"autospectrum(pa^2)"')
  })

  test("a spectrum's fine, even bins are not taken for times", () => {
    expect(levels(table('', (n) => [100 + n / 11.025, 80 + (n % 3)]))).toHaveLength(16)
  })

  test('each ear takes its own column', () => {
    const bytes = fixture('cal-left-right.csv')
    expect([levels(bytes, 'left'), levels(bytes, 'right')]).toEqual([LEVELS, LEVELS.map((db) => 0 - db)])
    expect(readCurve(bytes).warnings).toEqual([expect.stringMatching(/2 curves.*"left\(db\)" was taken/)])
    expect(readCurve(Buffer.from('Hz,Left (dB)\n20,-1.5\n1000,0\n'), 'right').warnings.join()).toContain(
      'named for the left',
    )
    expect(() => levels('Hz,Mic 1 (dB),Mic 2 (dB)\n20,1.5,2\n1000,0,0\n', 'right')).toThrow(
      'Name one column Left',
    )
  })

  test('values that may be linear are not taken as dB in silence', () => {
    expect(() => levels('Frequency\tMagnitude\n20\t0.8\n1000\t1\n')).toThrow('may be decibels or linear')
    expect(readCurve(Buffer.from('20\t0.8\n1000\t1\n')).warnings).toEqual([
      expect.stringContaining('taken as dB'),
    ])
  })
})

describe('MAT arrays', () => {
  const cube = fixtures('cube-speaker-ear-sample.mat')

  test("a cube is read in SOFA's order, which is stated and can be changed", async () => {
    const assumed = await imported(cube)
    expect(assumed.onsets).toEqual(ONSETS)
    expect(assumed.warnings).toMatch(
      /^ir \(2 × 2 × 16\) does not say.*first was taken to count the loudspeakers[^\n]*$/,
    )
    const other = await imported(cube, { firstAxis: 'ear' })
    expect(other.onsets).toEqual([0, 2, 1, 3].map((path) => ONSETS[path]))
    expect(other.warnings).toMatch(/^The data contradicts this order/)
  })

  test.each([
    [3, 2],
    [2, 3],
  ])('the sizes of a %i × %i array tell its axes', async (first, second) => {
    const { paths } = differentPaths('plant', 3, 64)
    const values = new Float64Array(6 * 64).map((_, at) => {
      const [a, b] = [at % first, Math.floor(at / first) % second]
      return (first === 3 ? paths[a][b] : paths[b][a])[Math.floor(at / 6)]
    })
    const bytes = writeMat({ ir: { shape: [first, second, 64], values }, fs: 48000 })
    expect((await imported({ bytes }, { loudspeakers: 3 })).plant.paths).toEqual(paths)
  })

  test.each([
    undefined,
    ['data.ir'],
    ['data.ir:1', 'data.ir:2'],
    ['data.ir:1', 'data.ir:2', 'data.ir:1', 'data.ir:2'],
  ])('responses among metadata are found in each file, with the channels %j', async (channels) => {
    const files = fixtures('struct-L.mat', 'struct-R.mat')
    const { positions } = await imported(files, { channels })
    expect(Object.values(positions[0].origins)).toEqual(
      Object.keys(files).flatMap((name) => [1, 2].map((column) => `${name}, data.ir:${column}`)),
    )
  })

  test('times in a vector or a first column give the rate, and are no path', async () => {
    const t = new Float64Array(16).map((_, n) => n / 48000)
    const rows = Array.from(t, (_, n) => tapsAt(n))
    for (const bytes of [
      writeMat({ t, data: rows }),
      writeMat({ data: rows.map((row, n) => [t[n], ...row]) }),
    ])
      expect(await imported({ bytes })).toMatchObject({ onsets: ONSETS, plant: { sampleRateHz: 48000 } })
  })
})

test('SOFA sources at a radius of 0 keep their directions', async () => {
  const { positions, places, warnings } = await imported(fixtures('radius-zero.sofa'), {
    azimuthsDeg: [90, -90],
  })
  expect(positions[0].origins).toMatchObject({
    LL: 'loudspeaker 4 at 90°, receiver 1',
    RR: 'loudspeaker 3 at -90°, receiver 2',
  })
  expect([places, warnings]).toEqual([undefined, expect.stringContaining('radius of 0')])
})

test.each<[RegExp, Uint8Array | string]>([
  [/Excel workbook.*CSV/, fixture('answers.xlsx')],
  [/ARTA.*Export/, 'PIR\0\0\x01\0\0'],
  [
    /HEAD acoustics.*ArtemiS/,
    ';\r\n; Copyright 1999 HEAD acoustics GmbH, Germany\r\n;\r\nstart of data: 65536\r\n\0\0',
  ],
])('a foreign format is named wherever text is read: %s', (message, content) => {
  expect(() => decodeText(Buffer.from(content))).toThrow(message)
})

test('takes from separate streams are not combined', async () => {
  const pair = writeWav({ sampleRateHz: 48000, channels: TAPS })
  const four = { loudspeakers: 4 }
  await expect(imported({ 'front-centre-plant_48000.wav': pair, b: pair }, four)).rejects.toThrow(
    'no common time base',
  )
  const untimed = [...TAPS, ...TAPS].map((taps, n) => [
    n,
    rewText(taps, { reference: 'with no timing reference' }),
  ])
  await expect(imported(Object.fromEntries(untimed), four)).rejects.toThrow('no common time base')
  expect((await imported({ a: pair, b: pair }, four)).warnings).toContain('no common time base')
})
