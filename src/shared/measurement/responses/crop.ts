import { energyOf, peakOf } from '../../signal/audio'
import { butterworth, filtered } from '../../signal/butterworth'
import { dbToGain, gainToDb } from '../../signal/decibels'
import { fft } from '../../signal/fft'
import { lagOf } from '../../signal/lag'
import { powerOfAll } from '../../signal/spectrum'
import { medianOf, peakIndex, perBlock, sumOf } from '../../signal/statistics'
import { type Finding, finding } from '../findings'
import type { DeconvolvedTake } from './sweep-response'

// Where the responses begin and end.

/** This much silence ahead of the first arrival leaves room for a converter's ringing. */
const PRE_DELAY_SECONDS = 0.005
/** An arrival counts when it is within this of the peak, and well clear of the noise. */
const ARRIVAL_DB = -40
const NOISE_PEAK_FACTOR = 7
/** Ringing ahead of the first arrival is kept while a block of it holds this much of the whole. */
const RINGING_DB = -70
/** A block is short beside the silence that is kept ahead of the sound. */
const BLOCK_SECONDS = 0.002
/** A reflection that outdoes the direct sound comes within this time of it. Only a subwoofer leads by more. */
const LONGEST_LEAD_SECONDS = 0.04
/** This fade keeps the crop's start from ringing, and is too short to touch the sound. */
const FADE_IN_SECONDS = 0.001
/** The longest way from a loudspeaker to the head, with the latency of an amplifier's DSP. */
const MAX_FLIGHT_SECONDS = 0.1
/** What follows the response matters when a stretch of this length holds this share of the whole. */
const STILL_RINGING = { seconds: 0.05, share: 1e-4 }

/** Places in the responses, which run from the harmonics to the noise after the room has died away. */
export interface Landmarks {
  /** Nothing of the sound lies before this. */
  readonly start: number
  readonly firstArrival: number
  readonly end: number
  readonly noiseStart: number
}

export type CroppedTake = DeconvolvedTake & Landmarks

interface Uncropped extends DeconvolvedTake {
  readonly paths: readonly Float64Array[]
  /** The first and the last of the loudspeakers' strongest arrivals. */
  readonly peak: number
  readonly lastPeak: number
  readonly loopback?: Float64Array
}

type Onset = Pick<Landmarks, 'start' | 'firstArrival'> & { readonly findings: Finding[] }

interface Opening extends Onset {
  /** The plant's time zero, at or before `start`. */
  readonly origin: number
  readonly fadeIn: number
}

export function cropOf(take: Uncropped): Opening & Landmarks {
  const { kind, lengthSeconds, spanSeconds, samplesIn } = take
  const opening = kind === 'verification' ? wholeLead(take) : openingOf(take)
  const { origin, start, firstArrival, findings } = opening
  const noiseStart = take.peak + samplesIn(spanSeconds)
  const countsFrom = kind === 'verification' ? firstArrival : Math.round(origin)
  const end = Math.min(countsFrom + samplesIn(lengthSeconds), noiseStart)
  if (lengthSeconds > spanSeconds + 1e-6) {
    const message =
      `The sweeps leave room for ${spanSeconds.toFixed(2)} s of response, and the rest of the ` +
      `${lengthSeconds} s is zeros. For more, use a stimulus made for that length.`
    findings.push(finding('warning', 'length', message))
  } else if (stillRings(take, start, end)) {
    const message = `The room still rings where the response ends. Raise the response length from ${lengthSeconds} s.`
    findings.push(finding('info', 'length', message))
  }
  return { ...opening, end, noiseStart }
}

/** Whether the energy is still falling after the end, as reverberation does and noise does not. */
function stillRings({ paths, samplesIn }: Uncropped, start: number, end: number): boolean {
  const block = samplesIn(STILL_RINGING.seconds)
  const energy = (from: number, to: number): number =>
    sumOf(paths.map((path) => energyOf(path.subarray(from, to))))
  const next = energy(end, end + block)
  return next > STILL_RINGING.share * energy(start, end) && next > 1.5 * energy(end + block, end + 2 * block)
}

/**
 * Filters ring long before their peak, and cancellation rests on ringing far too faint to be told from noise. So all
 * of the lead is kept, on top of the length. A loopback would peak with the filters, and is of no use.
 */
function wholeLead({ peak, leadSeconds, samplesIn }: Uncropped): Opening {
  const lead = samplesIn(leadSeconds)
  return { origin: peak - lead, start: peak - lead, firstArrival: peak, fadeIn: lead >> 2, findings: [] }
}

function openingOf(take: Uncropped): Opening {
  const { peak, loopback, samplesIn } = take
  const earliest = peak - samplesIn(take.leadSeconds)
  const onset = broadbandOnset(take, Math.max(earliest, peak - samplesIn(LONGEST_LEAD_SECONDS)))
  const { firstArrival, findings } = onset
  // Leakage has bass too, and has just been cut off.
  const soundStart = findings.length > 0 ? onset.start : startWithBass(take, earliest, onset.start)

  // No more than a quarter of a short response goes on what comes before the sound.
  const length = samplesIn(take.lengthSeconds)
  const preDelay = Math.min(samplesIn(PRE_DELAY_SECONDS), length >> 2)
  const start = Math.max(soundStart, firstArrival - (length >> 2))
  const earliestSent = firstArrival - Math.min(samplesIn(MAX_FLIGHT_SECONDS), length >> 1)
  const sent = loopback ? loopbackArrival(loopback, earliestSent, peak + (preDelay >> 1)) : null
  const origin = sent === null ? Math.min(start, firstArrival - preDelay) : sent - preDelay
  if (loopback && sent === null) {
    const message =
      'The loopback input does not carry the sweeps just ahead of the sound, so time counts from the ' +
      'first arrival. Check its cable and its channel.'
    findings.push(finding('warning', 'loopback', message))
  }
  const fadeIn = Math.min(samplesIn(FADE_IN_SECONDS), (firstArrival - start) >> 2)
  return { origin, start, firstArrival, fadeIn, findings }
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
function startWithBass(
  { paths, sampleRateHz, samplesIn }: Uncropped,
  earliest: number,
  start: number,
): number {
  const lowPass = butterworth('low-pass', 2, BASS_HZ, sampleRateHz)
  const end = start + samplesIn(BASS_SECONDS.sound)
  const power = powerOfAll(paths.map((path) => filtered(path.subarray(0, end), lowPass)))
  const block = samplesIn(BASS_SECONDS.block)
  const noise = medianOf(perBlock(power.subarray(0, earliest), block, sumOf)) / block
  const ahead = power.subarray(earliest, start)
  const [early, all] = [ahead, power.subarray(earliest)].map(sumOf)
  if (early <= Math.max(EARLY_BASS.share * all, EARLY_BASS.aboveNoise * noise * ahead.length)) return start
  let sum = 0
  const first = ahead.findIndex((value) => (sum += value) > LOST_BASS * early)
  return earliest + Math.max(0, first - samplesIn(PRE_DELAY_SECONDS))
}

/** Looks from `earliest` up to the first of the peaks. */
function broadbandOnset(take: Uncropped, earliest: number): Onset {
  const { paths, peak, lastPeak, sampleRateHz, samplesIn } = take
  const block = samplesIn(BLOCK_SECONDS)
  const power = powerOfAll(paths.map((path) => path.subarray(earliest, lastPeak + samplesIn(0.05))))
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
  const until = earliest + power.length
  const leak =
    take.kind === 'plant' && (leakageAt(take, firstArrival, until) ?? leakageAt(take, peak - 1, until))
  if (leak) {
    const arrival = arrivalFrom(
      leak.levelDb > RINGING_LEAKAGE.db ? leak.at + RINGING_LEAKAGE.samples : leak.end,
      AFTER_LEAKAGE_DB - Math.max(0, leak.levelDb),
    )
    const message =
      `Electrical leakage at ${leak.levelDb.toFixed(0)} dB comes ${((1000 * (arrival - leak.at)) / sampleRateHz).toFixed(1)} ms ` +
      'before the sound, and was cut off. Keep microphone cables away from loudspeaker cables.'
    const start = Math.max(leak.end, arrival - samplesIn(PRE_DELAY_SECONDS))
    return { firstArrival: arrival, start, findings: [finding('warning', 'leakage', message)] }
  }

  const ringing = Math.max(dbToGain(RINGING_DB) ** 2 * sumOf(power), 4 * noise)
  let rings = Math.floor((firstArrival - earliest) / block)
  while (rings > 0 && peakOf(blocks.subarray(Math.max(0, rings - 3), rings)) > ringing) rings--
  const ringStart = earliest + (rings - 1) * block
  const start = Math.max(earliest, Math.min(firstArrival - samplesIn(PRE_DELAY_SECONDS), ringStart))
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
  { paths, samplesIn }: Uncropped,
  firstArrival: number,
  until: number,
): { at: number; end: number; levelDb: number } | null {
  const width = Math.max(4, samplesIn(SPIKE_SECONDS))
  const first = paths.map((path) => peakIndex(path, firstArrival, firstArrival + 2 * width))
  const heights = paths.map((path, index) => Math.abs(path[first[index]]))
  const [at, height] = [first[peakIndex(heights)], peakOf(heights)]
  const present = paths.map((path, index) => first[index] === at && Math.abs(path[at]) > 0.1 * height)
  const end = at + (present.every(Boolean) ? 2 * width : samplesIn(SILENCE_SECONDS))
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
function loopbackArrival(response: Float64Array, from: number, to: number): number | null {
  // A wire's response is an impulse, and so is its own correlation with one.
  const { lagSamples, height } = lagOf(fft(response, response.length), { from, to })
  const power = energyOf(response.subarray(Math.max(0, from), to)) / (to - from)
  return height ** 2 > NOISE_PEAK_FACTOR ** 2 * power ? lagSamples : null
}
