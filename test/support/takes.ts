import type { Audio } from '#shared/signal/audio'
import { convolve } from '#shared/signal/convolution'
import { dbToGain, powerToDb } from '#shared/signal/decibels'
import { emptySpectrum, fft, ifft, nextPowerOfTwo } from '#shared/signal/fft'
import { lengthOf, type Plant } from '#shared/signal/paths'
import { addProduct, type Band, binsIn, delayed, powerAt } from '#shared/signal/spectrum'
import { added, peakIndex } from '#shared/signal/statistics'
import { noise } from './signals'

const TAPS = 64
const PHASES = 8192

const tables = new Map<number, Float64Array>()

function tableFor(cutoff: number) {
  if (!tables.has(cutoff)) {
    const table = new Float64Array((PHASES + 1) * TAPS).map((_, index) => {
      const x = (index % TAPS) - TAPS / 2 + 1 - Math.floor(index / TAPS) / PHASES
      const turn = (2 * Math.PI * x) / TAPS
      const window =
        0.35875 + 0.48829 * Math.cos(turn) + 0.14128 * Math.cos(2 * turn) + 0.01168 * Math.cos(3 * turn)
      return window * (x === 0 ? cutoff : Math.sin(Math.PI * cutoff * x) / (Math.PI * x))
    })
    tables.set(cutoff, table)
  }
  return tables.get(cutoff)
}

/** Reads the samples at fractional positions, by a Blackman-Harris polyphase filter that shares nothing with the product's. */
export function readAt(samples: Float64Array, length: number, positionOf: (n: number) => number, cutoff = 1) {
  const table = tableFor(cutoff)
  const padded = new Float64Array(samples.length + 2 * TAPS)
  padded.set(samples, TAPS / 2 - 1)
  const result = new Float64Array(length)
  for (let n = 0; n < length; n++) {
    const position = Math.max(0, Math.min(samples.length, positionOf(n)))
    const whole = Math.floor(position)
    const row = Math.round((position - whole) * PHASES) * TAPS
    let sum = 0
    for (let tap = 0; tap < TAPS; tap++) sum += table[row + tap] * padded[whole + tap]
    result[n] = sum
  }
  return result
}

/** The recorder's clock runs `ratio` times as fast as the player's. */
function reclock(samples: Float64Array, ratio: number) {
  if (ratio === 1) return samples
  const cutoff = Math.min(1, Math.round(100 * ratio) / 100)
  return readAt(samples, Math.floor(samples.length * ratio), (n) => n / ratio, cutoff)
}

export const mapChannels = (
  audio: Audio,
  change: (samples: Float64Array, index: number) => Float64Array,
) => ({
  sampleRateHz: audio.sampleRateHz,
  channels: audio.channels.map(change),
})

/** What the two ears hear of a stimulus. */
export function atEars({ channels, sampleRateHz }: Audio, { paths }: Plant): Audio {
  const heardAt = (ear: number) =>
    added(channels.map((played, speaker) => convolve(played, paths[speaker][ear])))
  return { sampleRateHz, channels: [heardAt(0), heardAt(1)] }
}

export interface Recorder {
  readonly leadSeconds?: number
  readonly driftPpm?: number
  readonly sampleRateHz?: number
  /** RMS, re full scale. */
  readonly noiseDb?: number
  readonly seed?: number
}

export function recorded(sound: Audio, recorder: Recorder = {}): Audio {
  const {
    leadSeconds = 0.02,
    driftPpm = 0,
    sampleRateHz = sound.sampleRateHz,
    noiseDb = -100,
    seed = 1,
  } = recorder
  const ratio = (sampleRateHz / sound.sampleRateHz) * (1 + driftPpm / 1e6)
  const channels = sound.channels.map((samples, ear) => {
    const heard = reclock(samples, ratio)
    const lead = Math.round(leadSeconds * sampleRateHz)
    const result = noise(lead + heard.length, 2 * seed + ear, dbToGain(noiseDb))
    for (let n = 0; n < heard.length; n++) result[lead + n] += heard[n]
    return result
  })
  return { sampleRateHz, channels }
}

/** A poor player's drift. */
export const linearlyReclocked = (audio: Audio, driftPpm: number) =>
  mapChannels(audio, (samples) =>
    samples.map((_, n) => {
      const at = n / (1 + driftPpm / 1e6)
      const [before = 0, after = 0] = [samples[Math.floor(at)], samples[Math.floor(at) + 1]]
      return before + (at % 1) * (after - before)
    }),
  )

/** Drops `frames` at `at` if negative, and repeats them if positive. */
export const slipped = (audio: Audio, at: number, frames: number) =>
  mapChannels(audio, (samples) => {
    const result = new Float64Array(samples.length + frames)
    result.set(samples.subarray(0, at))
    result.set(samples.subarray(at - frames), at)
    return result
  })

export const zeroed = (audio: Audio, at: number, frames: number) =>
  mapChannels(audio, (samples) => samples.slice().fill(0, at, at + frames))

/** A door closing: a tone that dies away in about a fifth of a second. */
export const thumped = (audio: Audio, at: number, peak: number, frequencyHz = 70) =>
  mapChannels(audio, (samples) => {
    const result = samples.slice()
    for (let n = 0; n < audio.sampleRateHz / 2 && at + n < result.length; n++) {
      const seconds = n / audio.sampleRateHz
      result[at + n] += peak * Math.exp(-seconds / 0.03) * Math.sin(2 * Math.PI * frequencyHz * seconds)
    }
    return result
  })

/** `during` from frame `from` up to `to`, and `otherwise` elsewhere, with 10 ms cross-fades. */
export const spliced = (otherwise: Audio, during: Audio, from: number, to: number) =>
  mapChannels(otherwise, (samples, ear) =>
    samples.map((value, n) => {
      const share = Math.max(0, Math.min(1, (100 * Math.min(n - from, to - n)) / otherwise.sampleRateHz))
      return share ? value + share * (during.channels[ear][n] - value) : value
    }),
  )

/**
 * The worst path's error from 100 Hz to 16 kHz (less at low rates), allowing one delay common to all paths and no
 * gain; and the error, in samples, of the last loudspeaker's timing against the first's.
 */
export function plantError(measured: Plant, truth: Plant, band?: Band) {
  const size = nextPowerOfTwo(lengthOf(measured) + lengthOf(truth))
  const { sampleRateHz } = truth
  const { first, last } = binsIn(
    band ?? { lowHz: 100, highHz: Math.min(16000, 0.4 * sampleRateHz) },
    size,
    sampleRateHz,
  )
  const pairs = truth.paths
    .flat()
    .map((path, index) => [fft(measured.paths.flat()[index], size), fft(path, size)])
  const delayOf = (some: typeof pairs) => {
    const cross = emptySpectrum(size)
    for (const [a, b] of some) addProduct(cross, a, { re: b.re, im: b.im.map((value) => -value) })
    for (const part of [cross.re, cross.im]) part.fill(0, 0, first).fill(0, last + 1)
    let delay = peakIndex(ifft(cross).map((value) => Math.max(0, value)))
    for (let round = 0; round < 4; round++) {
      const { re, im } = delayed(cross, -delay)
      let [slope, curvature] = [0, 0]
      for (let k = first; k <= last; k++) {
        slope += k * im[k]
        curvature += k * k * re[k]
      }
      delay -= (slope * size) / (2 * Math.PI * curvature)
    }
    return delay > size / 2 ? delay - size : delay
  }
  const delaySamples = delayOf(pairs)
  const errorsDb = pairs.map(([a, b]) => {
    const expected = delayed(b, delaySamples)
    let [error, energy] = [0, 0]
    for (let k = first; k <= last; k++) {
      error += (a.re[k] - expected.re[k]) ** 2 + (a.im[k] - expected.im[k]) ** 2
      energy += powerAt(expected, k)
    }
    return powerToDb(error / energy)
  })
  return {
    errorDb: Math.max(...errorsDb),
    skewSamples: delayOf(pairs.slice(-2)) - delayOf(pairs.slice(0, 2)),
    delaySamples,
  }
}
