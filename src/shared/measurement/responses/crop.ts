import { energyOf, peakOf } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { dbToGain, gainToDb } from '../../signal/decibels'
import { fft } from '../../signal/fft'
import { lagOf } from '../../signal/lag'
import { added, medianOf, peakIndex, perBlock, sumOf } from '../../signal/statistics'
import { type Finding, finding } from '../findings'

// Where the responses begin.

/** This much silence ahead of the first arrival leaves room for a converter's ringing. */
export const PRE_DELAY_SECONDS = 0.005
/** An arrival counts when it is within this of the peak, and well clear of the noise. */
const ARRIVAL_DB = -40
const NOISE_PEAK_FACTOR = 7
/** Ringing ahead of the first arrival is kept while a block of it holds this much of the whole. */
const RINGING_DB = -70
/** A block is short beside the silence that is kept ahead of the sound. */
const BLOCK_SECONDS = 0.002
/** A reflection that outdoes the direct sound comes within this time of it. Only a subwoofer leads by more. */
const LONGEST_LEAD_SECONDS = 0.04

export interface Onset {
  readonly firstArrival: number
  /** Nothing of the sound lies before this. */
  readonly start: number
  readonly findings: readonly Finding[]
}

interface Search {
  readonly earliest: number
  /** Each loudspeaker's strongest arrival. */
  readonly peaks: readonly number[]
  readonly mayLeak: boolean
}

/** Looks from `earliest` up to the first of the peaks. */
export function startOfSound(paths: readonly Float64Array[], search: Search, sampleRateHz: number): Onset {
  const near = Math.min(...search.peaks) - Math.round(LONGEST_LEAD_SECONDS * sampleRateHz)
  const onset = broadbandOnset(paths, { ...search, earliest: Math.max(search.earliest, near) }, sampleRateHz)
  // Leakage has bass too, and has just been cut off.
  if (onset.findings.length > 0) return onset
  return { ...onset, start: earlyBassStart(paths, search.earliest, onset.start, sampleRateHz) ?? onset.start }
}

/** A subwoofer plays below this. */
const BASS_HZ = 150
/** Bass ahead of the other drivers is kept if it is this share of all the bass, and this many times the noise. */
const EARLY_BASS = { share: 0.05, aboveNoise: 30 }
/** The bass is summed for this long after the start, and its noise is the median of blocks this long. */
const BASS_SECONDS = { sound: 0.1, block: 0.02 }
/** The crop leaves out this share of the early bass, −30 dB. */
const LOST_BASS = 1e-3

/** A subwoofer's impulse is too low and too long to count as an arrival. This finds it by its energy, ahead of `start`. */
function earlyBassStart(
  paths: readonly Float64Array[],
  earliest: number,
  start: number,
  sampleRateHz: number,
): number | null {
  const lowPass = butterworth('low-pass', 2, BASS_HZ, sampleRateHz)
  const end = start + Math.round(BASS_SECONDS.sound * sampleRateHz)
  const power = added(
    paths.map((path) => filtered(path.subarray(0, end), lowPass).map((value) => value ** 2)),
  )
  const block = Math.round(BASS_SECONDS.block * sampleRateHz)
  const noise = medianOf(perBlock(power.subarray(0, earliest), block, sumOf)) / block
  const ahead = power.subarray(earliest, start)
  const early = sumOf(ahead)
  if (
    early <=
    Math.max(EARLY_BASS.share * sumOf(power.subarray(earliest)), EARLY_BASS.aboveNoise * noise * ahead.length)
  )
    return null
  let sum = 0
  const first = ahead.findIndex((value) => (sum += value) > LOST_BASS * early)
  return earliest + Math.max(0, first - Math.round(PRE_DELAY_SECONDS * sampleRateHz))
}

function broadbandOnset(
  paths: readonly Float64Array[],
  { earliest, peaks, mayLeak }: Search,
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
    const to = from < peak ? peak : Math.max(lastPeak, peakIndex(power, from - earliest) + earliest)
    const index = power.subarray(from - earliest, to - earliest).findIndex((value) => value > least)
    return index < 0 ? to : from + index
  }
  const firstArrival = arrivalFrom(earliest, ARRIVAL_DB)

  // Leakage that is the strongest arrival rings ahead of itself, and so is looked for at the peak as well.
  const leakageFrom = (from: number): ReturnType<typeof leakageAt> =>
    leakageAt(paths, from, earliest + power.length, sampleRateHz)
  const leak = mayLeak && (leakageFrom(firstArrival) ?? leakageFrom(peak - 1))
  if (leak) {
    const arrival = arrivalFrom(
      leak.levelDb > RINGING_LEAKAGE.db ? leak.at + RINGING_LEAKAGE.samples : leak.end,
      AFTER_LEAKAGE_DB - Math.max(0, leak.levelDb),
    )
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

/** The sound is told from what rings on after the leakage by coming this near its own peak. */
const AFTER_LEAKAGE_DB = -26
/** Leakage that is louder than this rings above that level for this many samples. */
const RINGING_LEAKAGE = { db: -6, samples: 32 }
/** A spike with no sound within this of it is no leakage, but all that a wire or a mono signal gives. */
const LOUDEST_LEAKAGE_DB = 16
/** An electrical path is as short as the converters' filters allow. */
const SPIKE_SECONDS = 0.0004
/** A sound that has reached one ear reaches the other within this. */
const SILENCE_SECONDS = 0.0015

/** Leakage is a spike from two loudspeakers or more at once, with silence after it and a sound to come before `until`. */
function leakageAt(
  paths: readonly Float64Array[],
  firstArrival: number,
  until: number,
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
  if (sources.size < 2 || !silent) return null
  const levelDb = gainToDb(height / Math.max(...paths.map((path) => peakOf(path.subarray(end, until)))))
  return levelDb < LOUDEST_LEAKAGE_DB ? { at, end: at + width, levelDb } : null
}

/** The time, to a fraction of a sample, of a loopback's peak from `from` to `to`. Null if there is none. */
export function loopbackArrival(response: Float64Array, from: number, to: number): number | null {
  // A wire's response is an impulse, and so is its own correlation with one.
  const { lagSamples, height } = lagOf(fft(response, response.length), { from, to })
  const power = energyOf(response.subarray(Math.max(0, from), to)) / (to - from)
  return height ** 2 > NOISE_PEAK_FACTOR ** 2 * power ? lagSamples : null
}
