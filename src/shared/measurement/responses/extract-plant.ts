import { energyOf } from '../../signal/audio'
import { curveAt, type CurvePoints } from '../../signal/curve'
import { fromPolar, minimumPhase } from '../../signal/minimum-phase'
import { mapMatrix, mapPaths, type PathMatrix, type Plant } from '../../signal/paths'
import { interpolate } from '../../signal/resample'
import { binFrequencies, times } from '../../signal/spectrum'
import { sumOf } from '../../signal/statistics'
import { faded } from '../../signal/windows'
import { loopbackArrival, PRE_DELAY_SECONDS, startOfSound } from './crop'
import { circularlyFiltered, type Deconvolver } from './deconvolve'
import { BadTake, type Finding, finding, hasError, hertz } from '../findings'
import type { SweepShape, TakeKind } from './sweep-response'
import { type Landmarks, type Quality, qualityOf } from '../checks/quality'
import { distortionFindings, noiseFindings } from '../checks/quality-findings'
import { requireSeparatePaths, wiredEarFindings, wiringFindings } from '../checks/wiring'

export interface Analysis {
  /** Null when a finding is an error. */
  readonly plant: Plant | null
  /** Positive when the recorder's clock is the faster one. Null where it cannot be known. */
  readonly driftPpm: number | null
  /** The effective separation that filters from this take would reach if its errors were the only limit. */
  readonly usableSeparationDb: number | null
  readonly findings: readonly Finding[]
  readonly quality: Quality | null
}

/** Each microphone's own response, which is taken out. A reference microphone's is the left one. */
export interface Calibration {
  readonly left: CurvePoints | null
  readonly right: CurvePoints | null
}

/** The averaged responses of a take, still whole and on the recorder's clock. */
export interface Responses {
  /** By loudspeaker, then by ear. */
  readonly speakers: readonly (readonly Float64Array[])[]
  readonly peaks: readonly number[]
  readonly loopback?: Float64Array
  readonly deconvolver: Deconvolver
  readonly shape: SweepShape
  readonly logarithmic: boolean
  /** Whether a click or a thump is still in each loudspeaker's responses. */
  readonly disturbed: readonly boolean[]
  /** The recording's samples per sample of the plant. */
  readonly scale: number
}

export interface Wanted {
  readonly kind: TakeKind
  /** What findings call each loudspeaker. */
  readonly labels: readonly string[]
  readonly sampleRateHz: number
  readonly lengthSeconds: number
  readonly calibration?: Calibration
}

/** What follows the response matters when a stretch of this length holds this share of the whole. */
const RINGING_SECONDS = 0.05
const RINGING_SHARE = 1e-4
/** A plant that reaches this high serves any design. */
const FULL_BAND_HZ = 16000
/** These fades keep the crop's edges from ringing, and are too short to touch the sound. */
const FADE_IN_SECONDS = 0.001
const FADE_OUT_SHARE = 0.02
/** The longest way from a loudspeaker to the head, with the latency of an amplifier's DSP. */
const MAX_FLIGHT_SECONDS = 0.1

export function refused(error: unknown, driftPpm: number | null = null): Analysis {
  if (!(error instanceof BadTake)) throw error
  return { plant: null, driftPpm, usableSeparationDb: null, findings: [error.finding], quality: null }
}

export interface ExtractedPlant extends Pick<Analysis, 'plant' | 'findings'> {
  readonly quality: Quality
  readonly landmarks: Landmarks
}

/** Crops the plant out of the responses, and checks its noise, its wiring and its distortion. */
export function extractPlant(responses: Responses, wanted: Wanted): ExtractedPlant {
  const { deconvolver, shape, scale } = responses
  const { sampleRateHz, exactToHz } = deconvolver
  const { labels } = wanted
  // This comes before the calibration, which would bend a wire's response, and the crop, which would cut it off as leakage.
  const ofWires = wanted.kind === 'plant' ? wiredEarFindings(aroundPeaks(responses), deconvolver) : []
  const curves = [wanted.calibration?.left, wanted.calibration?.right]
  const heard = responses.speakers.map((ears) =>
    ears.map((response, ear) => calibrated(response, curves[ear], sampleRateHz)),
  )
  const paths = wanted.kind === 'reference' ? heard.map(([only]) => [only, only]) : heard
  const { origin, fadeIn, findings, ...marks } = cropOf(paths.flat(), responses, wanted)

  const { start, end } = marks
  const leadSeconds = wanted.kind === 'verification' ? shape.leadSeconds : 0
  const frames = Math.round((leadSeconds + wanted.lengthSeconds) * wanted.sampleRateHz)
  const plant = mapPaths({ kind: 'plant', sampleRateHz: wanted.sampleRateHz, paths }, (path) => {
    const kept = faded(path.subarray(start, end), fadeIn, Math.round(FADE_OUT_SHARE * (end - start)))
    return times(interpolate(kept, origin - start, scale, frames), scale)
  })
  if (exactToHz < Math.min(FULL_BAND_HZ, 0.42 * wanted.sampleRateHz)) {
    const message = `The plant is empty above ${hertz(exactToHz)}: the recording's rate or the sweep goes no higher.`
    findings.push(finding('warning', 'bandwidth', message))
  }

  const riseSeconds = responses.logarithmic ? shape.riseSeconds : null
  const landmarks = { ...marks, sampleRateHz, exactToHz, riseSeconds }
  const quality = qualityOf(paths, landmarks)
  findings.push(...noiseFindings(quality, responses.speakers[0].length))
  if (hasError(findings)) return { plant: null, findings, quality, landmarks }
  if (wanted.kind !== 'reference') requireSeparatePaths(plant, labels)
  if (wanted.kind === 'plant') findings.push(...wiringFindings(plant, labels))
  // Through filters, all loudspeakers play at once and their harmonics are not cancelled.
  if (wanted.kind !== 'verification')
    findings.push(...distortionFindings(quality, labels, responses.disturbed))
  return { plant, findings: [...ofWires, ...findings], quality, landmarks }
}

function aroundPeaks({ speakers, peaks, shape, deconvolver }: Responses): PathMatrix<Float64Array> {
  const lead = Math.round(shape.leadSeconds * deconvolver.sampleRateHz)
  return mapMatrix(speakers, (path) => path.subarray(Math.min(...peaks) - lead, Math.max(...peaks) + lead))
}

interface Opening extends Pick<Landmarks, 'start' | 'firstArrival'> {
  /** The plant's time zero, at or before `start`. */
  readonly origin: number
  readonly fadeIn: number
  readonly findings: Finding[]
}

/**
 * Filters ring long before their peak, and cancellation rests on ringing far too faint to be told from noise. So all
 * of the lead is kept, on top of the length. A loopback would peak with the filters, and is of no use.
 */
function wholeLead({ peaks, shape, deconvolver }: Responses): Opening {
  const peak = Math.min(...peaks)
  const lead = Math.round(shape.leadSeconds * deconvolver.sampleRateHz)
  return { origin: peak - lead, start: peak - lead, firstArrival: peak, fadeIn: lead >> 2, findings: [] }
}

function openingOf(
  paths: readonly Float64Array[],
  responses: Responses,
  { kind, lengthSeconds }: Wanted,
): Opening {
  const { shape, loopback, deconvolver } = responses
  const samples = (seconds: number): number => Math.round(seconds * deconvolver.sampleRateHz)
  const peak = Math.min(...responses.peaks)
  const search = {
    earliest: peak - samples(shape.leadSeconds),
    peaks: responses.peaks,
    mayLeak: kind === 'plant',
  }
  const onset = startOfSound(paths, search, deconvolver.sampleRateHz)
  const { firstArrival } = onset
  const findings = [...onset.findings]

  // No more than a quarter of a short response goes on what comes before the sound.
  const length = samples(lengthSeconds)
  const preDelay = Math.min(samples(PRE_DELAY_SECONDS), length >> 2)
  const start = Math.max(onset.start, firstArrival - (length >> 2))
  const earliestSent = firstArrival - Math.min(samples(MAX_FLIGHT_SECONDS), length >> 1)
  const sent = loopback ? loopbackArrival(loopback, earliestSent, peak + (preDelay >> 1)) : null
  const origin = sent === null ? Math.min(start, firstArrival - preDelay) : sent - preDelay
  if (loopback && sent === null) {
    const message =
      'The loopback input does not carry the sweeps just ahead of the sound, so time counts from the ' +
      'first arrival. Check its cable and its channel.'
    findings.push(finding('warning', 'loopback', message))
  }
  const fadeIn = Math.min(samples(FADE_IN_SECONDS), (firstArrival - start) >> 2)
  return { origin, start, firstArrival, fadeIn, findings }
}

function cropOf(
  paths: readonly Float64Array[],
  responses: Responses,
  wanted: Wanted,
): Opening & Pick<Landmarks, 'end' | 'noiseStart'> {
  const { shape, deconvolver, peaks } = responses
  const { kind, lengthSeconds } = wanted
  const samples = (seconds: number): number => Math.round(seconds * deconvolver.sampleRateHz)
  const opening = kind === 'verification' ? wholeLead(responses) : openingOf(paths, responses, wanted)
  const { origin, start, firstArrival, findings } = opening
  const noiseStart = Math.min(...peaks) + samples(shape.spanSeconds)
  const countsFrom = kind === 'verification' ? firstArrival : Math.round(origin)
  const end = Math.min(countsFrom + samples(lengthSeconds), noiseStart)
  if (lengthSeconds > shape.spanSeconds + 1e-6) {
    const message =
      `The sweeps leave room for ${shape.spanSeconds.toFixed(2)} s of response, and the rest of the ` +
      `${lengthSeconds} s is zeros. For more, use a stimulus made for that length.`
    findings.push(finding('warning', 'length', message))
  } else if (stillRings(paths, start, end, samples(RINGING_SECONDS))) {
    const message = `The room still rings where the response ends. Raise the response length from ${lengthSeconds} s.`
    findings.push(finding('info', 'length', message))
  }
  return { ...opening, end, noiseStart }
}

/** Whether the energy is still falling after the end, as reverberation does and noise does not. */
function stillRings(paths: readonly Float64Array[], start: number, end: number, block: number): boolean {
  const energy = (from: number, to: number): number =>
    sumOf(paths.map((path) => energyOf(path.subarray(from, to))))
  const next = energy(end, end + block)
  return next > RINGING_SHARE * energy(start, end) && next > 1.5 * energy(end + block, end + 2 * block)
}

/** A microphone is close to minimum phase, so its curve gives its phase as well. */
export function calibrated(
  response: Float64Array,
  curve: CurvePoints | null | undefined,
  sampleRateHz: number,
): Float64Array {
  if (!curve) return response
  const levelsDb = binFrequencies(response.length, sampleRateHz).map((hz) => -curveAt(curve, hz))
  return circularlyFiltered(response, fromPolar(levelsDb, minimumPhase(levelsDb)))
}
