import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, readlinkSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readAudio } from '#shared/formats/audio'
import { readWav, wavHeader, writeWav } from '#shared/formats/wav'
import { peakOf } from '#shared/signal/audio'
import { convolve } from '#shared/signal/convolution'
import { pairFilters, perPath } from '#shared/signal/pair'
import type { FilterSet } from '#shared/signal/paths'
import { writeBank } from '#test/banks'
import { CLI, lacks, run, scratchFolder, transaural, transauralJson, writePaths } from '#test/cli'
import { randomPaths, through } from '#test/convolution'
import { sidewaysBank } from '#test/sideways-bank'
import { asymmetricPaths, type directConvolution, errorDb, noise } from '#test/signals'

const stereo = (frames: number) => [1, 2].map((seed) => noise(frames, seed, 0.1).map(Math.fround))

const reference = (input: readonly Float64Array[], filters: FilterSet) =>
  through(filters, input, convolve as typeof directConvolution)

function setUp(channels: Float64Array[], filters = asymmetricPaths(), sampleRateHz = 48000) {
  const cwd = scratchFolder()
  writeFileSync(join(cwd, 'in.wav'), writeWav({ sampleRateHz, channels }))
  writePaths(join(cwd, 'filters.wav'), filters)
  const args = (input = 'in.wav', out = 'out.wav') => [
    'render',
    input,
    '--filters',
    'filters.wav',
    '--out',
    out,
  ]
  const bytes = (name: string) => readFileSync(join(cwd, name))
  const output = (name = 'out.wav') => readWav(bytes(name)).channels
  return { cwd, filters, args, bytes, output }
}

function expectMatch(found: readonly Float64Array[], expected: Float64Array[], gain = 1) {
  expect(found.map(({ length }) => length)).toEqual(expected.map(({ length }) => length))
  for (const side of expected.keys())
    expect(
      errorDb(
        found[side],
        expected[side].map((value) => gain * value),
      ),
    ).toBeLessThan(-115)
}

test.each([
  [1, 40],
  [700_001, 512],
  [300_000, 140_000],
])('renders %i frames through %i taps, with the tail and the given gain', async (frames, length) => {
  const input = stereo(frames)
  const { cwd, filters, args, output } = setUp(input, asymmetricPaths({ length }))
  await transauralJson([...args(), '--gain', -6], { cwd })
  expectMatch(output(), reference(input, filters), 10 ** (-6 / 20))
})

test.each([3, 4])(
  'renders different filters to %i loudspeakers, as the convolution sum does',
  async (count) => {
    const [input, filters] = [stereo(150_000), randomPaths(100, 2, count)]
    const { cwd, args, output } = setUp(input, filters)
    const { gainDb, channelCount } = await transauralJson(args(), { cwd })
    expect(channelCount).toBe(count)
    expect(Math.max(...output().map(peakOf))).toBeCloseTo(0.891251, 5)
    expectMatch(output(), through(filters, input), 10 ** (gainDb / 20))
  },
)

test('renders through a bank along a track, sample by sample, and says when the head is beyond it', async () => {
  const input = stereo(14_400)
  const sets = [1, 2].map((seed) => randomPaths(300, 2, 3, seed))
  const { cwd, output } = setUp(input)
  writeFileSync(join(cwd, 'bank.mat'), writeBank(sidewaysBank(sets, [0, 0.01])))
  // Each corner of the movement falls on the last sample of a block, where the player reads the pose.
  const [start, end] = [2560, 7680].map((frames) => (frames - 1) / 48000)
  writeFileSync(
    join(cwd, 'track.csv'),
    `time,x,y,z,yaw\n${start},0,0,0,0\n${end},0,0.01,0,0\n0.2,0,0.01,0,0\n0.2,0,0.5,0,0`,
  )
  const args = [
    'render',
    'in.wav',
    '--bank',
    'bank.mat',
    '--track',
    'track.csv',
    '--gain',
    -20,
    '--out',
    'out.wav',
  ]
  const { stdout, stderr } = await transaural([...args, '--json'], { cwd })
  expect(JSON.parse(stdout).secondsBeyondEdge).toBeCloseTo(0.11, 1)
  expect(stderr).toContain('beyond the measured poses')
  const [from, to] = sets.map((set) => reference(input, set))
  const share = (n: number) => Math.min(1, Math.max(0, (n / 48000 - start) / (end - start)))
  const expected = from.map((samples, channel) =>
    samples.map((value, n) => value + share(n) * (to[channel][n] - value)),
  )
  expectMatch(output(), expected, 0.1)
})

test('normalises the peak to −1 dBFS, also when it replaces its input through a link', async () => {
  const input = stereo(600_000)
  input[1][599_999] = 30
  const { cwd, filters, args, output } = setUp(input)
  symlinkSync('in.wav', join(cwd, 'link.wav'))
  const { gainDb, peakDb } = await transauralJson(args('in.wav', 'link.wav'), { cwd })
  expect(peakDb).toBeCloseTo(-1, 5)
  expect(Math.max(...output('in.wav').map(peakOf))).toBeCloseTo(0.891251, 5)
  expectMatch(output('in.wav'), reference(input, filters), 10 ** (gainDb / 20))
  expect(readlinkSync(join(cwd, 'link.wav'))).toBe('in.wav')
})

test('leaves silence silent, and warns when a given gain would clip', async () => {
  const quiet = setUp([new Float64Array(100)])
  expect((await transauralJson(quiet.args(), { cwd: quiet.cwd })).gainDb).toBe(0)
  expect(quiet.output().map(peakOf)).toEqual([0, 0])
  const { cwd, args } = setUp(stereo(1000))
  expect(await transaural([...args(), '--gain', 40], { cwd })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('will clip'),
  })
})

test.each([44100, 96000])('keeps the gain of 48 kHz filters on a sound at %i Hz', async (rateHz) => {
  const gains = { LL: 1, LR: 0.25, RL: 0, RR: 0 }
  const filters = pairFilters(
    48000,
    perPath((name) => Float64Array.of(gains[name])),
  )
  const tone = new Float64Array(8000).map((_, n) => 0.5 * Math.sin((2 * Math.PI * 1000 * n) / rateHz))
  const { cwd, args, output } = setUp([tone, tone], filters, rateHz)
  const { addedDelaySamples, sampleRateHz } = await transauralJson([...args(), '--gain', 0], { cwd })
  expect(sampleRateHz).toBe(rateHz)
  output().forEach((samples, side) => {
    const expected = tone.slice(1000, 7000).map((value) => value * (side ? 0.25 : 1))
    expect(
      errorDb(samples.subarray(1000 + addedDelaySamples, 7000 + addedDelaySamples), expected),
    ).toBeLessThan(-80)
  })
})

describe.skipIf(lacks('sox'))('what SoX writes', () => {
  test.each([
    '-b 8 x.wav',
    '-b 16 x.wav',
    '-b 16 -B x.wav',
    '-b 24 x.wav',
    '-b 24 -c 1 x.wav',
    '-b 32 -e signed x.wav',
    '-b 64 x.wav',
    '-b 24 x.flac',
    '-b 16 -c 1 x.flac',
  ])('renders %s', async (format) => {
    const { cwd, filters, args, bytes, output } = setUp(stereo(150_001))
    const name = format.slice(format.indexOf('x.'))
    await run('sox', ['in.wav', ...format.split(' ')], { cwd })
    await transauralJson([...args(name), '--gain', 0], { cwd })
    expectMatch(output(), reference((await readAudio(bytes(name))).channels, filters))
  })

  test('renders a FLAC file of unstated length, and refuses one that is cut short', async () => {
    const { cwd, args, bytes } = setUp(stereo(50_000))
    await run('sox', ['in.wav', '-b', 16, 'x.flac'], { cwd })
    writeFileSync(join(cwd, 'piped.flac'), bytes('x.flac').fill(0, 22, 26))
    expect((await transauralJson(args('piped.flac'), { cwd })).frames).toBe(50_511)
    truncateSync(join(cwd, 'x.flac'), 60_000)
    expect(await transaural(args('x.flac'), { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('x.flac: The FLAC file is cut short'),
    })
  })
})

test('refuses bad input in words, and leaves the old output as it was', async () => {
  const input = stereo(400_000)
  input[1][300_123] = NaN
  const { cwd, args, bytes } = setUp(input)
  writeFileSync(join(cwd, 'out.wav'), 'precious')
  writeFileSync(join(cwd, 'empty.wav'), writeWav({ sampleRateHz: 48000, channels: stereo(0) }))
  const before = readdirSync(cwd)
  for (const [given, message] of [
    [args(), 'non-finite value at frame 300123'],
    [args('filters.wav'), 'filters.wav: Expected one or two channels; found 4'],
    [args('out.wav'), 'neither a WAV nor a FLAC'],
    [args('empty.wav'), 'no samples'],
    [args('lost.wav'), 'Cannot read lost.wav: there is no such file'],
    [args('in.wav', '.'), 'Name a file'],
    [args('in.wav', 'out.wav/x.wav'), 'Cannot write out.wav/x.wav'],
  ] as const) {
    expect(await transaural(given, { cwd })).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(message),
    })
  }
  expect((await transaural(['render', 'in.wav', '--out', 'out.wav'], { cwd })).code).toBe(2)
  expect(readdirSync(cwd)).toEqual(before)
  expect(String(bytes('out.wav'))).toBe('precious')
})

test('leaves nothing behind when it is interrupted', async () => {
  const { cwd, args } = setUp(stereo(1))
  // Hours of silence, in a sparse file.
  const header = wavHeader({ sampleRateHz: 48000, channelCount: 2, frames: 1e9 })
  writeFileSync(join(cwd, 'in.wav'), header)
  truncateSync(join(cwd, 'in.wav'), header.length + 8e9)
  const child = spawn(process.execPath, [CLI, ...args()], { cwd })
  await once(child.stderr, 'data')
  child.kill('SIGINT')
  expect(await once(child, 'exit')).toEqual([130, null])
  expect(readdirSync(cwd)).toEqual(['filters.wav', 'in.wav'])
})
