import { automaticTaps } from '../design/plants/prepared-plants'
import { decibelText } from '../evaluation/verdict'
import { unlessRefused } from '../refusal'
import type { SettingValues } from '../settings'
import { energyOf } from '../signal/audio'
import { firstArrivalSample } from '../signal/gate'
import { sumOf } from '../signal/statistics'
import { designFrom, type Measurements, type MethodChoice, scoringOf } from './measurements'
import { seatedFigures } from './seated'

/** Filters this long, with this much latency, reach most of a live room's decay and still suit music without a picture. */
const GENEROUS = { lengthTimes: 4, maxLatencyMs: 50 }
const WORTH_SAYING_DB = 2
/** To gain that much, over a third of the crosstalk must be late sound. Filters raise late sound, but hardly fourfold. */
const LEAST_LATE_SHARE = 0.1

export interface LongerFilters {
  /** The settings that differ. */
  readonly changed: SettingValues
  readonly message: string
}

export interface LongerFiltersRequest {
  readonly measurements: Measurements
  readonly choice: MethodChoice
  /** What that choice gives. */
  readonly resolved: SettingValues
  readonly seatedDb: number
}

/** Tries longer filters with more latency where they could help, and answers with them if they are worth it. */
export function tryLongerFilters(request: LongerFiltersRequest): LongerFilters | null {
  const { measurements, choice, resolved, seatedDb } = request
  const [{ plant }] = measurements.observations
  const [taps, latencyMs] = [Number(resolved.taps), resolved.maxLatencyMs]
  if (typeof latencyMs !== 'number') return null
  const reach =
    firstArrivalSample(plant) + Math.round(Math.min(taps / 2, (latencyMs * plant.sampleRateHz) / 1000))
  const energyFrom = (start: number): number =>
    sumOf(plant.paths.flat().map((path) => energyOf(path.subarray(start))))
  if (energyFrom(reach) / energyFrom(0) < LEAST_LATE_SHARE * 10 ** (-seatedDb / 10)) return null

  const changed = {
    taps: Math.max(taps, GENEROUS.lengthTimes * automaticTaps(plant.sampleRateHz)),
    maxLatencyMs: Math.max(latencyMs, GENEROUS.maxLatencyMs),
  }
  const settings = { ...choice.settings, ...changed }
  // Filters that long may be too large for this many loudspeakers.
  const design = unlessRefused(() => designFrom(measurements, { ...choice, settings }))
  const longer = design && seatedFigures(scoringOf(measurements, design))
  if (!longer || longer.effectiveDb < seatedDb + WORTH_SAYING_DB) return null
  const message = `Filters of ${changed.taps} taps with ${changed.maxLatencyMs} ms of latency would give a seated listener ${decibelText(longer.effectiveDb - seatedDb)} more.`
  return { changed, message }
}
