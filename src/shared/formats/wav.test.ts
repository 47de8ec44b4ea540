import { expect, test } from 'vitest'
import { fixture, survivesDamage } from '#test/damage'
import { noise } from '#test/signals'
import { readAudio } from './audio'
import { readWav, wavHeader, writeWav } from './wav'
import { readWavLayout } from './wav-layout'

function numbers(width: number, values: (number | bigint)[], bigEndian = false) {
  return values.flatMap((value) => {
    const bytes = Array.from({ length: width }, (_, k) => Number((BigInt(value) >> BigInt(8 * k)) & 255n))
    return bigEndian ? bytes.reverse() : bytes
  })
}
const chunk = (id: string, body: number[], size = body.length, bigEndian = false) => [
  ...Buffer.from(id),
  ...numbers(4, [size], bigEndian),
  ...body,
]
const format = ({ tag = 1, channels = 2, width = 2, bigEndian = false } = {}) => [
  ...numbers(2, [tag, channels], bigEndian),
  ...numbers(4, [48000, 48000 * channels * width], bigEndian),
  ...numbers(2, [channels * width, 8 * width], bigEndian),
]
const riff = (chunks: number[][], id = 'RIFF', size?: number) =>
  Uint8Array.from(chunk(id, [...Buffer.from('WAVE'), ...chunks.flat()], size))
const samplesOf = (bytes: Uint8Array) => readWav(bytes).channels.map((samples) => [...samples])

const FMT = chunk('fmt ', format())
const FRAMES = numbers(2, [16384, -32768, -8192, 4096])
const DATA = chunk('data', FRAMES)
const extensible = [...format({ tag: 0xfffe }), ...numbers(2, [22, 16, 3, 0, 1, 0, 0, 0, 0, 0, 0, 0])]
const LAYOUTS = {
  plain: riff([FMT, DATA]),
  extensible: riff([chunk('fmt ', extensible), DATA]),
  'an odd chunk first': riff([chunk('bext', [1, 2, 3]), [0], FMT, DATA]),
  'an odd chunk without its pad': riff([FMT, chunk('LIST', [1, 2, 3]), DATA]),
  'a pad that is not zero': riff([FMT, chunk('LIST', [1, 2, 3]), [32], DATA]),
  'chunks and rubbish at the end': riff([FMT, DATA, chunk('id3 ', [1], 999)]),
  'data before its format': riff([DATA, FMT]),
  'a length of zero': riff([FMT, chunk('data', FRAMES, 0)], 'RIFF', 0),
  'a length of all ones': riff([FMT, chunk('data', FRAMES, 0xffffffff)], 'RIFF', 0xffffffff),
  "SoX's length for a pipe": riff([FMT, chunk('data', FRAMES, 0x7ffff000)], 'RIFF', 0x7ffff024),
  RF64: riff([chunk('ds64', numbers(8, [0, 8, 2])), FMT, chunk('data', FRAMES, 0xffffffff), FMT], 'RF64'),
}

test.each(Object.entries(LAYOUTS))('reads a file with %s', (_, bytes) => {
  expect(samplesOf(bytes)).toEqual([
    [0.5, -0.25],
    [-1, 0.125],
  ])
})

test.each([2, 3, 4, 5, 6, 7, 8])('reads PCM of %i bytes in both byte orders', (width) => {
  const full = 2n ** BigInt(8 * width - 1)
  for (const bigEndian of [false, true]) {
    const data = numbers(width, [-full, full / 2n, -1n, 258n], bigEndian)
    const chunks = [
      chunk('fmt ', format({ channels: 1, width, bigEndian }), 16, bigEndian),
      chunk('data', data, data.length, bigEndian),
    ]
    expect(samplesOf(riff(chunks, bigEndian ? 'RIFX' : 'RIFF'))).toEqual([
      [-1, 0.5, -1 / Number(full), 258 / Number(full)],
    ])
  }
})

test('8-bit PCM is unsigned', () => {
  expect(
    samplesOf(riff([chunk('fmt ', format({ channels: 1, width: 1 })), chunk('data', [0, 128, 192])])),
  ).toEqual([[-1, 0, 0.5]])
})

test.each([
  ['a-law.wav', 'a-law-decoded.wav'],
  ['mu-law.wav', 'mu-law-decoded.wav'],
  ['noise.flac', 'noise.wav'],
])('%s decodes exactly as SoX decodes it', async (name, decoded) => {
  expect(await readAudio(fixture(name))).toEqual(readWav(fixture(decoded)))
})

test.each([
  [riff([FMT, chunk('data', FRAMES, 2e9)]), /promises 2,000,000,000 bytes, but only 8 follow/],
  [riff([FMT, chunk('data', FRAMES, 0x7fffffff)]), /promises 2,147,483,647 bytes/],
  [
    riff([chunk('ds64', numbers(8, [0, 2 ** 40])), FMT, chunk('data', FRAMES, 0xffffffff)], 'RF64'),
    /promises 1,099/,
  ],
  [riff([FMT]), /no "data" chunk/],
  [riff([chunk('fmt ', format({ channels: 0 })), DATA]), /0 channels/],
  [riff([chunk('fmt ', format({ channels: 9999 })), DATA]), /9,999 channels; the limit is 256/],
  [riff([chunk('fmt ', format({ tag: 0x55 })), DATA]), /format tag 0x55/],
  [fixture('noise.flac').subarray(0, 5000), /FLAC file is cut short/],
])('refusal %# names its cause', async (bytes, message) => {
  await expect(readAudio(bytes)).rejects.toThrow(message)
})

test.each([
  ['float32', 24],
  ['pcm16', 16],
  ['pcm24', 24],
  ['pcm32', 32],
] as const)('%s is written to its precision', (encoding, bits) => {
  const channels = [1, 2, 3].map((seed) => noise(101, seed, 0.1))
  const bytes = writeWav({ sampleRateHz: 96000, channels }, encoding)
  const read = readWav(bytes)
  expect([read.sampleRateHz, Buffer.from(bytes).readUInt32LE(4), bytes.length % 2]).toEqual([
    96000,
    bytes.length - 8,
    0,
  ])
  const errors = read.channels.flatMap((samples, c) =>
    [...samples].map((value, n) => Math.abs(value - channels[c][n])),
  )
  expect(Math.max(...errors)).toBeLessThanOrEqual(2 ** -bits)
})

test('PCM clips and does not wrap', () => {
  expect(samplesOf(writeWav({ sampleRateHz: 8000, channels: [Float64Array.of(2, -2)] }, 'pcm16'))).toEqual([
    [32767 / 32768, -1],
  ])
})

test('past 4 GB the header is RF64, and its layout is read without the samples', () => {
  const shape = { sampleRateHz: 192000, channelCount: 2, frames: 700_000_000 }
  const header = wavHeader(shape)
  const layout = readWavLayout(header.length + 8 * shape.frames, (at, length) =>
    header.subarray(at, at + length),
  )
  expect(Buffer.from(header).toString('latin1', 0, 4)).toBe('RF64')
  expect(layout).toMatchObject({ ...shape, dataOffset: header.length })
})

test('a damaged WAV file is refused, or yields no more than it holds', () =>
  survivesDamage(Object.values(LAYOUTS), (bytes) => {
    const { dataOffset, frameBytes } = readWavLayout(bytes.length, (at, length) =>
      bytes.subarray(at, at + length),
    )
    expect(dataOffset + readWav(bytes).channels[0].length * frameBytes).toBeLessThanOrEqual(bytes.length)
  }))

test('a damaged FLAC file is refused, or yields the right samples', () => {
  const { channels } = readWav(fixture('noise.wav'))
  return survivesDamage(
    [fixture('noise.flac')],
    async (bytes) => expect((await readAudio(bytes)).channels).toEqual(channels),
    100,
  )
})
