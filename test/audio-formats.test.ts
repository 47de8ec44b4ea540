import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { openSound } from '#main/lab/render/sound-reader'
import { readAudio } from '#shared/formats/audio'
import { writeWav } from '#shared/formats/wav'
import { lacks, run, scratchFolder } from '#test/cli'
import { survivesDamage } from '#test/damage'
import { errorDb } from '#test/signals'

const TONES = [440, 1250].map((hz) =>
  new Float64Array(9001).map((_, n) => 0.5 * Math.sin((2 * Math.PI * hz * n) / 44100)),
)

/** The tones as ffmpeg writes them under each name, with the options that follow the name. */
async function converted(...outputs: string[]) {
  const cwd = scratchFolder()
  writeFileSync(join(cwd, 'in.wav'), writeWav({ sampleRateHz: 44100, channels: TONES }))
  const words = outputs.map((output) => output.split(' '))
  const args = words.flatMap(([name, ...options]) => [...options, name])
  expect((await run('ffmpeg', ['-i', 'in.wav', ...args], { cwd })).code).toBe(0)
  return words.map(([name]) => ({
    path: join(cwd, name),
    bytes: new Uint8Array(readFileSync(join(cwd, name))),
  }))
}

describe.skipIf(lacks('ffmpeg'))("ffmpeg's files", () => {
  test('AIFF, CAF and MP3 give the samples in their place, whole or streamed', async () => {
    const codings = {
      s8: -35,
      alaw: -33,
      mulaw: -33,
      s16be: -85,
      s16le: -85,
      s24be: -130,
      f32be: -140,
      f64be: -140,
    }
    const cases = [
      ...['aiff', 'caf'].flatMap((ending) =>
        Object.entries(codings).map(
          ([coding, db]) => [`${coding}.${ending} -c:a pcm_${coding}`, db] as const,
        ),
      ),
      ['f32le.caf -c:a pcm_f32le', -140],
      ['tagged.mp3 -b:a 320k -metadata title=Take', -50],
      ['variable.mp3 -q:a 0 -id3v2_version 0', -35],
    ] as const
    for (const [index, { path, bytes }] of (await converted(...cases.map(([output]) => output))).entries()) {
      const { sampleRateHz, channels } = await readAudio(bytes)
      expect([sampleRateHz, channels.length, channels[0].length], path).toEqual([44100, 2, 9001])
      for (const side of [0, 1])
        expect(errorDb(channels[side], TONES[side]), path).toBeLessThan(cases[index][1])

      const sound = await openSound(path)
      const block = new Float32Array(2 * sound.frames)
      await sound.read(block).finally(sound.close)
      expect(
        errorDb(
          block.filter((_, n) => n % 2 === 1),
          channels[1],
        ),
        path,
      ).toBeLessThan(-130)
    }
  })

  test('a mono MP3 has one channel, and one with a gap is refused', async () => {
    const [{ bytes }] = await converted('mono.mp3 -ac 1 -ar 22050 -af apad=pad_dur=1')
    expect(await readAudio(bytes)).toMatchObject({ sampleRateHz: 22050, channels: { length: 1 } })
    const gap = Uint8Array.of(...bytes.subarray(0, 2000), ...bytes.subarray(2050))
    await expect(readAudio(gap)).rejects.toThrow('breaks off at byte')
  })

  test('other codings are refused by name, with the way to convert them', async () => {
    const names = { 'a.m4a': 'M4A', 'a.aac': 'AAC', 'a.ogg': 'Ogg', 'a.caf -c:a alac': 'Apple Lossless' }
    for (const [index, { bytes }] of (await converted(...Object.keys(names))).entries()) {
      await expect(readAudio(bytes)).rejects.toThrow(new RegExp(`${Object.values(names)[index]}.*ffmpeg -i`))
    }
  })

  test('a cut file is refused, and a damaged one is refused or read', async () => {
    const files = (await converted('a.aiff', 'a.caf', 'a.mp3')).map(({ bytes }) => bytes)
    for (const bytes of files.slice(0, 2))
      await expect(readAudio(bytes.slice(0, -9))).rejects.toThrow('cut short')
    await survivesDamage(files, readAudio, 150)
  })
})
