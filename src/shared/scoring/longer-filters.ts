import { automaticTaps } from '../design/plants/prepared-plants'
import { decibelText } from '../evaluation/verdict'
import { Refusal } from '../refusal'
import type { SettingValues } from '../settings'
import { energyOf } from '../signal/audio'
import { firstArrivalSample } from '../signal/gate'
import { sumOf } from '../signal/statistics'
import { designFrom, inDesignAir, type Measurements, type MethodChoice } from './measurements'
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
export function tryLongerFilters({
  measurements,
  choice,
  resolved,
  seatedDb,
}: LongerFiltersRequest): LongerFilters | null {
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
  try {
    const design = designFrom(measurements, { ...choice, settings: { ...choice.settings, ...changed } })
    const { band, settings } = design
    const longer = seatedFigures({
      design,
      band,
      settings,
      observations: inDesignAir(measurements, settings),
    })
    if (!longer || longer.effectiveDb < seatedDb + WORTH_SAYING_DB) return null
    const message = `Filters of ${changed.taps} taps with ${changed.maxLatencyMs} ms of latency would give a seated listener ${decibelText(longer.effectiveDb - seatedDb)} more.`
    return { changed, message }
  } catch (error) {
    // Filters that long may be too large for this many loudspeakers.
    if (error instanceof Refusal) return null
    throw error
  }
}
