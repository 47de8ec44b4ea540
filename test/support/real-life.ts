import { execFileSync } from 'node:child_process'
import { designFilters } from '#shared/design/methods'
import { defaultBand } from '#shared/evaluation/indices'
import { type Audio, framesOf, peakOf } from '#shared/signal/audio'
import { butterworth, filtered } from '#shared/signal/butterworth'
import { convolve } from '#shared/signal/convolution'
import { dbToGain, gainToDb, powerToDb } from '#shared/signal/decibels'
import type { Plant } from '#shared/signal/paths'
import { seededRandom } from '#shared/signal/random'
import { added } from '#shared/signal/statistics'
import { evaluate } from './evaluate'
import { mapChannels, readAt } from './takes'

// What players, recorders, cars and people do to a take, all simulated; and what a take's errors truly cost.

const loudestOf = ({ channels }: Audio) => Math.max(...channels.map(peakOf))

/** An amplifier that shuts in each silence, and opens again in `seconds`. */
export const gated = (audio: Audio, seconds: number) =>
  mapChannels(audio, (samples) => {
    let [opened, lastSound] = [0, -Infinity]
    return samples.map((value, n) => {
      if (value === 0) return 0
      if (n - lastSound > 0.04 * audio.sampleRateHz) opened = n
      lastSound = n
      return value * Math.min(1, (n - opened) / (seconds * audio.sampleRateHz)) ** 2
    })
  })

/** Each channel's own compressor, with an attack of 2 ms. */
export function compressed(audio: Audio, underPeakDb: number, ratio = 2, releaseMs = 200) {
  const block = Math.round(audio.sampleRateHz / 1000)
  const thresholdDb = gainToDb(loudestOf(audio)) - underPeakDb
  return mapChannels(audio, (samples) => {
    const result = samples.slice()
    for (let start = 0, gainDb = 0; start < samples.length; start += block) {
      const part = result.subarray(start, start + block)
      const wantedDb = Math.min(0, (thresholdDb - gainToDb(peakOf(part))) * (1 - 1 / ratio))
      const stepDb = (wantedDb - gainDb) * -Math.expm1(-1 / (wantedDb < gainDb ? 2 : releaseMs))
      for (let n = 0; n < part.length; n++) part[n] *= dbToGain(gainDb + (stepDb * n) / block)
      gainDb += stepDb
    }
    return result
  })
}

/** Ticks that come from where the first loudspeaker stands, and peak `overPeakDb` above the sound. */
export function ticking(sound: Audio, plant: Plant, overPeakDb: number, at: readonly number[]) {
  const { sampleRateHz } = sound
  const clicks = new Float64Array(framesOf(sound))
  for (const frame of at) clicks[Math.round(frame)] = 1
  const band = [
    ...butterworth('high-pass', 2, 1500, sampleRateHz),
    ...butterworth('low-pass', 2, 6000, sampleRateHz),
  ]
  const ticks = plant.paths[0].map((path) => convolve(filtered(clicks, band), path))
  const gain = (dbToGain(overPeakDb) * loudestOf(sound)) / Math.max(...ticks.map(peakOf))
  return mapChannels(sound, (samples, ear) => samples.map((value, n) => value + gain * ticks[ear][n]))
}

/** What the ears hear of a pair if the head wanders slowly over this distance, and turns a little. */
export function swaying(
  { channels, sampleRateHz }: Audio,
  plant: Plant,
  millimetres: number,
  seed: number,
): Audio {
  const random = seededRandom(seed)
  const frames = channels[0].length + plant.paths[0][0].length - 1
  const step = 64
  const wander = (spanMm: number) => {
    const waves = Array.from({ length: 5 }, () => ({
      hz: 0.05 + 0.35 * random(),
      phase: 2 * Math.PI * random(),
    }))
    const path = Array.from({ length: Math.ceil(frames / step) + 1 }, (_, n) =>
      waves.reduce(
        (sum, { hz, phase }) =>
          sum + Math.sin((2 * Math.PI * hz * n * step) / sampleRateHz + phase) / hz ** 0.5,
        0,
      ),
    )
    const mean = path.reduce((a, b) => a + b) / path.length
    const samples = ((spanMm / 343e3) * sampleRateHz) / (Math.max(...path) - Math.min(...path))
    return (n: number) => {
      const [before, after] = [path[Math.floor(n / step)], path[Math.floor(n / step) + 1]]
      return samples * (before + ((n % step) / step) * (after - before) - mean)
    }
  }
  const [forwards, sideways, turn] = [1, 1, 0.5].map((share) => wander(share * millimetres))
  const heardAt = (ear: number) =>
    channels.map((played, speaker) =>
      readAt(
        convolve(played, plant.paths[speaker][ear]),
        frames,
        (n) => n - 0.87 * forwards(n) - (speaker ? -0.5 : 0.5) * sideways(n) - (ear ? -0.87 : 0.87) * turn(n),
      ),
    )
  return { sampleRateHz, channels: [added(heardAt(0)), added(heardAt(1))] }
}

/** The frames from `at` on are those of a moment before, as when a driver hands over a buffer twice. */
export const stale = (audio: Audio, at: number, frames: number) =>
  mapChannels(audio, (samples) => samples.slice().copyWithin(at, at - frames, at))

export function clipped(audio: Audio, underPeakDb: number) {
  const rail = loudestOf(audio) / dbToGain(underPeakDb)
  return mapChannels(audio, (samples) => samples.map((value) => Math.max(-rail, Math.min(rail, value))))
}

/** Two channels through one of ffmpeg's codecs and back, with the codec's delay left in. */
export function coded(audio: Audio, codec: 'mp3' | 'aac', kilobits: number): Audio {
  const raw = ['-f', 'f32le', '-ar', `${audio.sampleRateHz}`, '-ac', '2']
  // At a low rate the codec's own low-pass would fall inside the band, as it does not at 48 kHz.
  const cutoffHz = Math.min(16000, audio.sampleRateHz / 2)
  const format = ['-cutoff', `${cutoffHz}`, '-f', codec === 'aac' ? 'adts' : 'mp3']
  const ffmpeg = (from: string[], to: string[], input: Uint8Array) =>
    execFileSync('ffmpeg', ['-v', 'error', ...from, '-i', '-', ...to, '-'], { input, maxBuffer: 2 ** 28 })
  const frames = framesOf(audio)
  const interleaved = new Float32Array(2 * frames).map((_, n) => audio.channels[n & 1][n >> 1])
  const bytes = ffmpeg(
    ['-f', codec],
    raw,
    ffmpeg(raw, ['-b:a', `${kilobits}k`, ...format], new Uint8Array(interleaved.buffer)),
  )
  return mapChannels(audio, (samples, channel) =>
    samples.map((_, n) => bytes.readFloatLE(4 * (2 * n + channel))),
  )
}

const baselines = new WeakMap<Plant, number>()

/**
 * The effective separation on the true plant of default filters for `measured`, if its errors were the only limit: the
 * crosstalk that filters for the true plant leave is taken off.
 */
export function trueUsableDb(measured: Plant, truth: Plant) {
  const leakOf = (plant: Plant) => {
    const { filters } = designFilters({ method: 'regularised', plants: [plant] })
    return dbToGain(-evaluate(filters, truth, defaultBand(truth.sampleRateHz)).effectiveDb) ** 2
  }
  if (!baselines.has(truth)) baselines.set(truth, leakOf(truth))
  return -powerToDb(Math.max(1e-6, leakOf(measured) - baselines.get(truth)))
}
