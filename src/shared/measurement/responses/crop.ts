import { energyOf, peakOf } from '../../signal/audio'
import { dbToGain, gainToDb } from '../../signal/decibels'
import { interpolate } from '../../signal/resample'
import { added, medianOf, peakIndex, perBlock, sumOf } from '../../signal/statistics'
import { type Finding, finding } from '../findings'

// Where the responses begin.

export const PRE_DELAY_SECONDS = 0.005
/** An arrival counts when it is within this of the peak, and well clear of the noise. */
const ARRIVAL_DB = -40
const NOISE_PEAK_FACTOR = 7
/** Ringing ahead of the first arrival is kept while a block of it holds this much of the whole. */
const RINGING_DB = -70
const BLOCK_SECONDS = 0.002

export interface Onset {
  readonly firstArrival: number
  /** Nothing of the sound lies before this. */
  readonly start: number
  readonly findings: readonly Finding[]
}

/** Looks from `earliest` up to the first of `peaks`, each loudspeaker's strongest arrival. */
export function onsetOf(
  paths: readonly Float64Array[],
  { earliest, peaks, mayLeak }: { earliest: number; peaks: readonly number[]; mayLeak: boolean },
  sampleRateHz: number,
): Onset {
  const samples = (seconds: number): number => Math.round(seconds * sampleRateHz)
  const block = samples(BLOCK_SECONDS)
  const [peak, lastPeak] = [Math.min(...peaks), Math.max(...peaks)]
  const power = added(
    paths.map((path) => path.slice(earliest, lastPeak + samples(0.05)).map((value) => value ** 2)),
  )
  const ahead = power.subarray(0, peak - earliest)
  const blocks = perBlock(ahead, block, sumOf)
  const noise = medianOf(blocks.subarray(0, Math.ceil(blocks.length / 3)))
  const arrivalFrom = (from: number, levelDb: number): number => {
    const least = Math.max(dbToGain(levelDb) ** 2 * peakOf(power), (NOISE_PEAK_FACTOR ** 2 * noise) / block)
    const to = from < peak ? peak : lastPeak
    const index = power.subarray(from - earliest, to - earliest).findIndex((value) => value > least)
    return index < 0 ? to : from + index
  }
  const firstArrival = arrivalFrom(earliest, ARRIVAL_DB)

  const leak = mayLeak && leakageAt(paths, firstArrival, lastPeak, sampleRateHz)
  if (leak) {
    const arrival = arrivalFrom(leak.end, -26)
    const message =
      `Electrical leakage at ${leak.levelDb.toFixed(0)} dB comes ${((1000 * (arrival - leak.at)) / sampleRateHz).toFixed(1)} ms ` +
      'before the sound, and was cut off. Keep microphone cables away from loudspeaker cables.'
    const start = Math.max(leak.end, arrival - samples(PRE_DELAY_SECONDS))
    return { firstArrival: arrival, start, findings: [finding('warning', 'leakage', message)] }
  }

  const ringing = Math.max(dbToGain(RINGING_DB) ** 2 * sumOf(power), 4 * noise)
  let rings = Math.floor((firstArrival - earliest) / block)
  while (rings > 0 && peakOf(blocks.subarray(Math.max(0, rings - 3), rings)) > ringing) rings--
  const ringStart = earliest + (rings - 1) * block
  const start = Math.max(earliest, Math.min(firstArrival - samples(PRE_DELAY_SECONDS), ringStart))
  return { firstArrival, start, findings: [] }
}

const SPIKE_SECONDS = 0.0004
/** A sound that has reached one ear reaches the other within this. */
const SILENCE_SECONDS = 0.0015

/** Leakage is a spike from two loudspeakers or more at once, with silence after it and a stronger sound to come. */
function leakageAt(
  paths: readonly Float64Array[],
  firstArrival: number,
  peak: number,
  sampleRateHz: number,
): { at: number; end: number; levelDb: number } | null {
  const width = Math.max(4, Math.round(SPIKE_SECONDS * sampleRateHz))
  const first = paths.map((path) => peakIndex(path, firstArrival, firstArrival + 2 * width))
  const heights = paths.map((path, index) => Math.abs(path[first[index]]))
  const [at, height] = [first[peakIndex(heights)], peakOf(heights)]
  const present = paths.map((path, index) => first[index] === at && Math.abs(path[at]) > 0.1 * height)
  const end = at + (present.every(Boolean) ? 2 * width : Math.round(SILENCE_SECONDS * sampleRateHz))
  const silent = paths.every((path, index) =>
    present[index]
      ? peakOf(path.subarray(at + (width >> 1), end)) < 0.15 * height
      : peakOf(path.subarray(firstArrival, end)) < 0.03 * height,
  )
  const sources = new Set(present.flatMap((isPresent, index) => (isPresent ? index >> 1 : [])))
  if (sources.size < 2 || !silent || peak < end) return null
  const levelDb = gainToDb(height / Math.max(...paths.map((path) => peakOf(path.subarray(end, peak + 1)))))
  return { at, end: at + width, levelDb }
}

const FINE_STEPS = 128

/** The time, to a fraction of a sample, of a loopback's peak from `from` to `to`. Null if there is none. */
export function loopbackArrival(response: Float64Array, from: number, to: number): number | null {
  const peak = peakIndex(response, from, to)
  const power = energyOf(response.subarray(Math.max(0, from), to)) / (to - from)
  if (response[peak] ** 2 <= NOISE_PEAK_FACTOR ** 2 * power) return null
  return (
    peak - 1 + peakIndex(interpolate(response, peak - 1, 1 / FINE_STEPS, 2 * FINE_STEPS + 1)) / FINE_STEPS
  )
}
