import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { loadedSound, loadPart } from '#main/lab/playback/loaded-file'
import { type SoundStream, streamSound } from '#main/lab/playback/sound-stream'
import { readWav, writeWav } from '#shared/formats/wav'
import { joined } from '#shared/joined'
import { lacks, scratchFolder } from '#test/cli'
import { errorDb, noise } from '#test/signals'

const RATE = 44100
const channels = [1, 2].map((seed) =>
  noise(3 * RATE, seed, 0.1).map((value) => Math.round(value * 2 ** 15) / 2 ** 15),
)
const WAV = writeWav({ sampleRateHz: RATE, channels })

async function heard(sound: SoundStream, startSeconds: number, frames: number) {
  const pieces = []
  for await (const piece of sound.pieces(startSeconds)) {
    pieces.push(piece.channels)
    if (pieces.reduce((sum, [left]) => sum + left.length, 0) >= frames) break
  }
  return pieces[0].map((_, side) =>
    joined(
      Float32Array,
      pieces.map((piece) => piece[side]),
    ).subarray(0, frames),
  )
}

async function coded(name: string, options: string) {
  const cwd = scratchFolder()
  writeFileSync(join(cwd, 'in.wav'), WAV)
  execFileSync('sh', ['-c', `ffmpeg -v error -i in.wav ${options} ${name}`], { cwd })
  const file = await open(join(cwd, name))
  onTestFinished(() => file.close())
  return { cwd, sound: streamSound(file, name) }
}

test.skipIf(lacks('ffmpeg')).each([
  ['a.wav', '-c pcm_s24le'],
  ['a.flac', '-frame_size 500'],
  ['no-length.flac', '-f flac - >'],
])('%s plays from any place, and repeats without a seam', async (name, options) => {
  const { sound } = await coded(name, options)
  expect(Math.abs(sound.seconds - 3)).toBeLessThan(0.11)
  for (const [side, samples] of (await heard(sound, 2.5, 7 * RATE)).entries())
    expect(
      errorDb(
        samples,
        samples.map((_, n) => channels[side][(n + 2.5 * RATE) % (3 * RATE)]),
      ),
    ).toBeLessThan(-140)
})

test.skipIf(lacks('ffmpeg'))('an MP3 of changing bit rate plays from within 0.2 s of any place', async () => {
  const { cwd, sound } = await coded('a.mp3', '-q:a 5')
  execFileSync('ffmpeg', '-v error -i a.mp3 -c pcm_f32le out.wav'.split(' '), { cwd })
  const [whole] = readWav(readFileSync(join(cwd, 'out.wav'))).channels
  const part = (await heard(sound, 1.5, RATE / 2))[0].subarray(RATE / 4)
  const start = whole.findIndex((_, n) => [0, 1, 2, 3].every((k) => Math.abs(whole[n + k] - part[k]) < 1e-5))
  expect(Math.abs(start / RATE - 1.75)).toBeLessThan(0.2)
  expect(errorDb(part, whole.subarray(start, start + part.length))).toBeLessThan(-80)
})

test('a window sends a file in parts, and a fault in it is named when it is reached', async () => {
  const bytes = WAV.slice().fill(0xff, -4)
  const send = (offset: number, end?: number) =>
    loadPart({ name: 'a.wav', bytes: bytes.subarray(offset, end) }, { offset, isLast: !end })
  expect(await send(0, 1001)).toBeNull()
  await expect(send(2000)).rejects.toThrow('Another window')
  const { id, seconds } = await send(1001)
  expect(seconds).toBe(3)
  expect(errorDb((await heard(loadedSound(id), 0, RATE))[1], channels[1].subarray(0, RATE))).toBeLessThan(
    -140,
  )
  await expect(heard(loadedSound(id), 2, 2 * RATE)).rejects.toThrow('a.wav: It holds a non-finite value.')
})
