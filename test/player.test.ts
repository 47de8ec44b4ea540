import { describe, expect, it } from 'vitest'
import { NOMINAL_POSE } from '#shared/geometry'
import { bankResponses } from '#shared/playback/bank-responses'
import { createBufferSize } from '#shared/playback/buffer-size'
import { findCable } from '#shared/playback/own-output'
import { stereo } from '#shared/playback/routing'
import { peakOf } from '#shared/signal/audio'
import { playOnPretendDevices, RATE_HZ } from '#test/pretend-devices'
import { sidewaysBank } from '#test/sideways-bank'
import { errorDb, noise } from '#test/signals'
import { besideToneDb, breaksIn } from '#test/tones'

const tone = (frame: number, side: number) =>
  (side ? -0.25 : 0.5) * Math.sin((2000 * Math.PI * frame) / RATE_HZ)
const NO_GAPS = { underruns: 0, dropouts: 0, sourceGaps: 0 }

describe('a live input', () => {
  it.each([
    [3000, 10],
    [-3000, 10],
    [100, 30],
  ])('on a clock %i ppm off is resampled cleanly, alike on both sides', async (inputPpm, seconds) => {
    const { played, last, reports } = await playOnPretendDevices({ seconds, input: tone, inputPpm })
    const hz = 1000 * (1 + inputPpm / 1e6)
    expect(breaksIn(played[0].subarray(RATE_HZ / 2), hz, 0.5)).toEqual([])
    expect(besideToneDb(played[0], hz)).toBeLessThan(-90)
    expect(
      errorDb(
        played[1],
        played[0].map((value) => -value / 2),
      ),
    ).toBeLessThan(-120)
    expect(last).toMatchObject(NO_GAPS)
    expect(Math.abs(last.inputDelayMs - reports[5].inputDelayMs)).toBeLessThan(3)
  })

  it('on the same clock is not changed at all, and is as late as is shown', async () => {
    const sound = noise(3 * RATE_HZ, 1, 0.1)
    const { played, last } = await playOnPretendDevices({ seconds: 2, input: (frame) => sound[frame] })
    const heard = played[0].subarray(RATE_HZ)
    const start = sound.findIndex((_, n) => [0, 1, 2].every((k) => Math.abs(sound[n + k] - heard[k]) < 1e-6))
    expect(errorDb(heard, sound.subarray(start, start + RATE_HZ))).toBeLessThan(-120)
    expect(last.inputDelayMs).toBeCloseTo((1000 * (RATE_HZ - start)) / RATE_HZ, 0)
  })

  it('that stands still ends the sound', async () => {
    await expect(playOnPretendDevices({ seconds: 5, input: tone, lateInput: [[500, 9000]] })).rejects.toThrow(
      'the input stopped responding',
    )
  })
})

describe('the buffer', () => {
  const everySecond = [1, 2, 3, 4, 5].map((second) => [1000 * second, 45] as const)

  it.each([
    ['the player', { stalls: everySecond }, 'underruns'],
    ['the output', { lateOutput: everySecond }, 'dropouts'],
    ['the input', { lateInput: everySecond }, 'sourceGaps'],
  ])('grows until it outlasts %s, which gets the blame', async (_, late, blamed) => {
    const { played, last } = await playOnPretendDevices({ seconds: 6, input: tone, inputPpm: 100, ...late })
    expect(last).toMatchObject({ ...NO_GAPS, [blamed]: expect.toSatisfy((count) => count > 0) })
    expect(breaksIn(played[0].subarray(3 * RATE_HZ), 1000, 0.5)).toEqual([])
    expect(peakOf(played[0].subarray(-RATE_HZ))).toBeCloseTo(0.5, 2)
    expect(last.bufferMs).toBeLessThan(140)
  })

  it('grows once at a near miss, and the delay glides up to it without a break', async () => {
    const scene = { seconds: 6, input: tone, stalls: [[1000, 38]], request: { bufferSeconds: 0.05 } } as const
    const { played, last, reports } = await playOnPretendDevices(scene)
    expect(last).toMatchObject({ ...NO_GAPS, bufferMs: expect.toSatisfy((ms) => ms > 70 && ms < 90) })
    expect(last.inputDelayMs - reports[5].inputDelayMs).toBeCloseTo(4.4, 0)
    expect(breaksIn(played[0].subarray(RATE_HZ / 2), 1000, 0.5)).toEqual([])
  })

  it('forgets a slow start, and is halved after each calm ten minutes, down to where it began', () => {
    const buffer = createBufferSize(0.04, 0.01)
    const used = {
      1: Infinity,
      2: Infinity,
      20: 3,
      30: 1,
      40: Infinity,
      50: Infinity,
      630: 1,
      1230: 1,
      1830: 1,
      2430: 1,
    }
    const sizes = Object.entries(used).map(
      ([seconds, blocks]) => (buffer.note(blocks, Number(seconds)), buffer.blocks()),
    )
    expect(sizes).toEqual([8, 16, 16, 6, 12, 24, 24, 12, 6, 4])
  })

  it('shrinks under a live input without a break', async () => {
    const stalls = [1, 2, 3, 4].map((second) => [1000 * second, 200] as const)
    const { played, last, reports } = await playOnPretendDevices({ seconds: 32, input: tone, stalls })
    expect(reports.at(-100).bufferMs - last.bufferMs).toBeGreaterThan(200)
    expect(breaksIn(played[0].subarray(5 * RATE_HZ), 1000, 0.5)).toEqual([])
  })

  it.each([
    ['a short queue', 0.015, 0],
    ['a long queue', 0.2, 0],
    ['a driver that fills 69 ms of its own at the start', 0.015, 13],
  ])('is made up for by the prediction, with %s', async (_, bufferSeconds, headStartBlocks) => {
    // The bank's gain is the head's place, so a constant shows for which place each sample was made.
    const bank = sidewaysBank(
      [0, 1].map((gain) => stereo(RATE_HZ, 2, [gain, gain])),
      [0, 0.4],
    )
    const responses = { filters: bankResponses(bank, { sampleRateHz: RATE_HZ }).responses }
    const { played, last } = await playOnPretendDevices({
      seconds: 3,
      input: () => 0.4,
      headStartBlocks,
      request: {
        bufferSeconds,
        settings: { head: stereo(RATE_HZ), filters: 'grid', volumeDb: 0, ceilingDb: 0 },
        tracking: { grid: bank.grid, gain: 1, motion: { kind: 'tracker' }, responses },
      },
      onTime: (timeSeconds, update) =>
        update({ packet: { pose: { ...NOMINAL_POSE, yM: 0.1 * timeSeconds }, timeSeconds } }),
    })
    expect(last).toMatchObject(NO_GAPS)
    expect(Math.abs(played[0][2.5 * RATE_HZ] - 0.25)).toBeLessThan(0.0003)
  })
})

it('fades a sound that comes back in over a second', async () => {
  const { played } = await playOnPretendDevices({ seconds: 2, input: () => 0.5, request: { resumes: {} } })
  expect([0.25, 0.5, 1].map((seconds) => played[0][seconds * RATE_HZ])).toEqual(
    [0.073, 0.25, 0.5].map((level) => expect.closeTo(level, 2)),
  )
})

describe('a virtual cable', () => {
  const device = (name: string, inputChannels: number, outputChannels: number) => ({
    name,
    inputChannels,
    outputChannels,
  })
  const windows = [device('Speakers (Realtek)', 0, 2), device('Microphone (Realtek)', 2, 0)]
  const [playsOn, inputDevice] = ['Input', 'Output'].map((end) => `CABLE ${end} (VB-Audio Virtual Cable)`)
  const cable = [device(playsOn, 0, 2), device(inputDevice, 2, 0)]

  it('is found by the names of its ends', () => {
    expect(findCable('wasapi', [...windows, ...cable], windows[0].name)).toEqual({ playsOn, inputDevice })
    const name = 'Existential Audio Inc.: BlackHole 2ch'
    expect(
      findCable('coreaudio', [device('Built-in', 2, 2), device(name, 2, 2)], 'Built-in').inputDevice,
    ).toBe(name)
  })

  it('is asked for by name, also when the filters play on the only one', () => {
    expect(() => findCable('wasapi', [...windows, ...cable], playsOn)).toThrow('VB-CABLE')
    expect(() => findCable('coreaudio', [], 'Built-in')).toThrow('BlackHole')
  })
})
