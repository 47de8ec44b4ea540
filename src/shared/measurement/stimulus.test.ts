import { describe, expect, test } from 'vitest'
import { noise } from '#test/signals'
import { mapChannels } from '#test/takes'
import { readWav, writeWav } from '../formats/wav'
import { framesOf, peakOf } from '../signal/audio'
import { dbToGain } from '../signal/decibels'
import { firstLevelDb, nextLevel, readLevel, renderProbe } from './level'
import { planFromAudio } from './plan-from-audio'
import { layoutOf, planStimulus, renderStimulus, stimulusPlanSchema } from './stimulus'

/** Blocks of an odd length, whose edges fall inside the chirps and the sweeps. */
const inBlocks = ({ sampleRateHz, channels }) => ({
  sampleRateHz,
  channelCount: channels.length,
  *blocks() {
    for (let start = 0; start < channels[0].length; start += 5003)
      yield channels.map((samples) => Float32Array.from(samples.subarray(start, start + 5003)))
  },
})

describe('the stimulus', () => {
  test('never passes its level, even as 32-bit floats, and never plays both loudspeakers at once', () => {
    const audio = renderStimulus(planStimulus({ sampleRateHz: 44100, levelDb: -7, sweepSeconds: 0.3 }))
    const [left, right] = readWav(writeWav(audio)).channels
    expect(peakOf(left)).toBeLessThanOrEqual(dbToGain(-7))
    expect(peakOf(right)).toBeGreaterThan(dbToGain(-7.01))
    expect(left.some((value, n) => value !== 0 && right[n] !== 0)).toBe(false)
  })

  test('lasts under 30 s with six averages of 2 s', () => {
    const plan = planStimulus({ sampleRateHz: 48000, levelDb: -12, sweepSeconds: 2, averages: 6 })
    expect(layoutOf(plan).frames / 48000).toBeLessThan(30)
  })

  test('of version 1 stays as stored takes know it', () => {
    const plan = stimulusPlanSchema.parse({
      version: 1,
      sampleRateHz: 48000,
      levelDb: 0,
      sweepSeconds: 2,
      averages: 1,
      lengthSeconds: 0.5,
    })
    const { openingChirps, closingChirps, sweeps, frames } = layoutOf(plan)
    const seconds = [...openingChirps, ...closingChirps, ...sweeps].map(
      ({ startSample }) => startSample / 48000,
    )
    expect([...seconds, frames / 48000]).toEqual([0.3, 0.65, 5.92, 6.27, 1, 3.25, 7.12])
    const chirp = (lowHz, highHz, duration, t) => {
      const rise = duration / Math.log(highHz / lowHz)
      return Math.cos(2 * Math.PI * lowHz * rise * (Math.exp(t / rise) - 1))
    }
    const [left] = renderStimulus(plan).channels
    expect(left[0.4 * 48000]).toBeCloseTo(chirp(200, 19000, 0.15, 0.1), 6)
    expect(left[2.5 * 48000]).toBeCloseTo(chirp(20, 23520, 2, 1.5), 6)
  })

  test('is refused when it would not fit in memory', () => {
    expect(() =>
      planStimulus({ sampleRateHz: 192000, levelDb: -12, sweepSeconds: 30, averages: 64 }),
    ).toThrow(/fewer averages/)
  })

  test.each([
    [8000, 0.1, 1, 0.01, -40, 2, 0],
    [8000, 0.3, 2, 0.1, -12, 16, 0],
    [11025, 0.37, 3, 1, -12, 2, 0],
    [11025, 0.37, 1, 1, -12, 5, 0.73],
    [22050, 5, 1, 2.5, 0, 2, 2],
    [44100, 1, 2, 0.5, -20, 2, 0.01],
  ])(
    'tells its plan from 16 bits at %d Hz',
    async (sampleRateHz, sweepSeconds, averages, lengthSeconds, levelDb, loudspeakers, leadInSeconds) => {
      const plan = planStimulus({
        sampleRateHz,
        sweepSeconds,
        averages,
        lengthSeconds,
        levelDb,
        loudspeakers,
        leadInSeconds,
      })
      const found = await planFromAudio(inBlocks(readWav(writeWav(renderStimulus(plan), 'pcm16'))))
      expect(found).toEqual({ ...plan, levelDb: expect.closeTo(levelDb, 1) })
    },
  )

  test('is not mistaken for other audio', async () => {
    const audio = renderStimulus(planStimulus({ sampleRateHz: 8000, levelDb: -12, sweepSeconds: 0.5 }))
    const others = [
      { ...audio, channels: audio.channels.toReversed() },
      { ...audio, channels: [audio.channels[0]] },
      mapChannels(audio, (samples) => noise(samples.length)),
      mapChannels(audio, (samples) => samples.map(() => 0)),
    ]
    for (const other of others) await expect(planFromAudio(inBlocks(other))).rejects.toThrow(/not a stimulus/)
  })
})

describe('the level check', () => {
  /** The levels that were played through a wire with these gains, and the last step. */
  function ramp(gainsDb: number[], ceilingDb: number, noiseDb = -80) {
    const hear = (levelDb: number) => {
      const probe = renderProbe({ sampleRateHz: 8000, levelDb, loudspeakers: 2 })
      const [left, right] = probe.channels
      expect(Math.max(peakOf(left), peakOf(right))).toBeLessThanOrEqual(dbToGain(ceilingDb))
      const channels = gainsDb.map((db, ear) =>
        noise(framesOf(probe), ear, dbToGain(noiseDb)).map(
          (value, n) => value + dbToGain(db) * (left[n] + right[n]),
        ),
      )
      return readLevel({ ...probe, channels })
    }
    const played = []
    let step = { levelDb: firstLevelDb(ceilingDb), done: false, findings: [] }
    while (!step.done) {
      played.push(step.levelDb)
      step = nextLevel({ levelDb: step.levelDb, ceilingDb, noise: hear(-300), reading: hear(step.levelDb) })
    }
    return { played, levelDb: step.levelDb, codes: step.findings.map(({ code }) => code) }
  }

  test('ramps up until the louder ear peaks at −15 dBFS', () => {
    expect(ramp([8, 2], -6)).toEqual({
      played: [-50, -40, -30, expect.closeTo(-23, 1)],
      levelDb: expect.closeTo(-23, 1),
      codes: [],
    })
  })

  test('comes down when even the first probe is loud', () => {
    expect(ramp([45, 45], -6)).toMatchObject({ played: [-50], levelDb: expect.closeTo(-60, 1) })
  })

  test.each([-12, -33, -60])('stops at a ceiling of %d dBFS', (ceilingDb) => {
    expect(ramp([-5, -5], ceilingDb)).toMatchObject({ levelDb: ceilingDb, codes: [] })
  })

  test('gives up well below the ceiling when an ear hears nothing, or only noise', () => {
    expect(ramp([-10, -200], 0)).toMatchObject({ levelDb: -20, codes: ['no-signal'] })
    expect(ramp([0, 0], 0, -15)).toMatchObject({ played: [-50], codes: ['low-snr'] })
  })
})
