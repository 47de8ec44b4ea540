import { curveAt } from '../../signal/curve'
import { fromPolar, minimumPhase } from '../../signal/minimum-phase'
import { mapPaths, type Plant } from '../../signal/paths'
import { interpolate } from '../../signal/resample'
import { binFrequencies, times } from '../../signal/spectrum'
import { faded } from '../../signal/windows'
import { cropOf, type Landmarks } from './crop'
import { circularlyFiltered } from './deconvolve'
import { BadTake, type Finding, finding, hasError, hertz, SIDE_NAMES } from '../findings'
import type { DeconvolvedTake, Heard } from './sweep-response'
import { type Quality, qualityOf } from '../checks/quality'
import { distortionFindings, noiseFindings } from '../checks/quality-findings'
import { requireSeparatePaths, wiredEarFindings, wiringFindings } from '../checks/wiring'
import type { Calibration } from './take'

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

/** A plant that reaches this high serves any design. */
const FULL_BAND_HZ = 16000
/** This fade keeps the crop's end from ringing, and is too short to touch the sound. */
const FADE_OUT_SHARE = 0.02

export function refused(error: unknown, driftPpm: number | null = null): Analysis {
  if (!(error instanceof BadTake)) throw error
  return { plant: null, driftPpm, usableSeparationDb: null, findings: [error.finding], quality: null }
}

/** Crops the plant out of the responses, and checks its noise, its wiring and its distortion. */
export function extractPlant(
  take: DeconvolvedTake,
  heard: readonly Heard[],
  loopback?: Float64Array,
): Pick<Analysis, 'plant' | 'findings'> & { quality: Quality; landmarks: Landmarks } {
  const { kind, labels, plantRateHz } = take
  const { exactToHz, scale } = take.deconvolver
  const [peak, lastPeak] = [Math.min, Math.max].map((pick) => pick(...heard.map((each) => each.peak)))
  const lead = take.samplesIn(take.leadSeconds)
  const aroundPeaks = heard.map(({ ears }) => ears.map((path) => path.subarray(peak - lead, lastPeak + lead)))
  // This comes before the calibration, which would bend a wire's response, and the crop, which would cut it off as leakage.
  const ofWires = kind === 'plant' ? wiredEarFindings(take, aroundPeaks) : []
  const paths = heard
    .map(({ ears }) => calibrated(ears, take.calibration, take.sampleRateHz))
    .map(([left, right = left]) => [left, right])
  const crop = cropOf({ ...take, paths: paths.flat(), peak, lastPeak, loopback })
  const { origin, fadeIn, findings, ...landmarks } = crop

  const { start, end } = landmarks
  const leadSeconds = kind === 'verification' ? take.leadSeconds : 0
  const frames = Math.round((leadSeconds + take.lengthSeconds) * plantRateHz)
  const plant = mapPaths({ kind: 'plant', sampleRateHz: plantRateHz, paths }, (path) => {
    const kept = faded(path.subarray(start, end), fadeIn, Math.round(FADE_OUT_SHARE * (end - start)))
    return times(interpolate(kept, origin - start, scale, frames), scale)
  })
  if (exactToHz < Math.min(FULL_BAND_HZ, 0.42 * plantRateHz)) {
    const message = `The plant is empty above ${hertz(exactToHz)}: the recording's rate or the sweep goes no higher.`
    findings.push(finding('warning', 'bandwidth', message))
  }

  const quality = qualityOf({ ...take, ...landmarks }, paths)
  findings.push(...noiseFindings(quality, take.channels.length))
  if (hasError(findings)) return { plant: null, findings, quality, landmarks }
  if (kind !== 'reference') requireSeparatePaths(plant, labels)
  if (kind === 'plant') findings.push(...wiringFindings(plant, labels))
  // Through filters, all loudspeakers play at once and their harmonics are not cancelled.
  if (kind !== 'verification') findings.push(...distortionFindings(quality, take, heard))
  return { plant, findings: [...ofWires, ...findings], quality, landmarks }
}

/** A microphone is close to minimum phase, so its curve gives its phase as well. */
export function calibrated(
  ears: readonly Float64Array[],
  calibration: Calibration | undefined,
  sampleRateHz: number,
): Float64Array[] {
  return ears.map((response, ear) => {
    const curve = calibration?.[SIDE_NAMES[ear]]
    if (!curve) return response
    const levelsDb = binFrequencies(response.length, sampleRateHz).map((hz) => -curveAt(curve, hz))
    return circularlyFiltered(response, fromPolar(levelsDb, minimumPhase(levelsDb)))
  })
}
