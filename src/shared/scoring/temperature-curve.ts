import type { Indices } from '../evaluation/indices'
import { inWarmerAir, type Observation } from '../evaluation/observation'
import type { ReportProgress } from '../progress'
import type { Band } from '../signal/spectrum'
import type { LoadedDesign } from './loaded-design'
import { scorer } from './scorer'

export interface TemperatureRequest {
  readonly design: LoadedDesign
  readonly observation: Observation
  readonly band: Band
  /** How much warmer than in the take the air is that the design is made for, and the range round it. */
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
  const { design, observation, band, madeForWarmerC, toleranceC } = request
  const offsetsC = [0, toleranceC, 1.5 * toleranceC, ...OFFSETS_C].flatMap((offset) => [-offset, offset])
  const changesC = [...new Set([0, ...offsetsC.map((offset) => madeForWarmerC + offset)])].sort(
    (a, b) => a - b,
  )
  const score = scorer(design, band)
  return changesC.map((warmerC, index) => {
    report?.({ fraction: index / changesC.length, message: 'Warming and cooling the air' })
    return { warmerC, indices: score(inWarmerAir(observation, warmerC)) }
  })
}
