import { type Compensator, scoreCompensator } from '../control/compensator'
import type { Indices } from '../evaluation/indices'
import type { ReportProgress } from '../progress'
import { ROOM_TEMPERATURE_C, warmedPlant } from '../signal/air-temperature'
import type { Plant } from '../signal/paths'
import type { Band } from '../signal/spectrum'

export interface TemperatureRequest {
  readonly compensator: Compensator
  readonly plant: Plant
  readonly band: Band
  /** Of the air in which the plant was measured, where that was recorded. */
  readonly measuredAtC: number | null
  /** How much warmer than that the air is that the design is made for, and the range round it. */
  readonly madeForWarmerC: number
  readonly toleranceC: number
}

export interface TemperaturePoint {
  /** Than the air in which the plant was measured. */
  readonly warmerC: number
  /** Null where a feedback loop is unstable. */
  readonly indices: Indices | null
}

/** In a room the separation peaks within a degree, and then falls slowly. */
const OFFSETS_C = [0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 11, 15]

/** The design's figures on a model of the plant in warmer and colder air, from cold to warm. */
export function temperatureCurve(request: TemperatureRequest, report?: ReportProgress): TemperaturePoint[] {
  const { compensator, plant, band, measuredAtC, madeForWarmerC, toleranceC } = request
  const offsetsC = [0, toleranceC, 1.5 * toleranceC, ...OFFSETS_C].flatMap((offset) => [-offset, offset])
  const changesC = [...new Set([0, ...offsetsC.map((offset) => madeForWarmerC + offset)])].sort(
    (a, b) => a - b,
  )
  return changesC.map((warmerC, index) => {
    report?.({ fraction: index / changesC.length, message: 'Warming and cooling the air' })
    const warmed = warmedPlant(plant, warmerC, measuredAtC ?? ROOM_TEMPERATURE_C)
    return { warmerC, indices: scoreCompensator(compensator, warmed, band) }
  })
}
