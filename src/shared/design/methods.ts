import type { Point } from '../geometry'
import { Refusal } from '../refusal'
import type { SettingValues } from '../settings'
import { exact } from './methods/exact'
import { leastSquares } from './methods/least-squares'
import type { Design, DesignInput, Method } from './method'
import { seated } from './methods/seated'
import { requirePlants } from './plants/plant-checks'
import { regularised } from './methods/regularised'
import { robust } from './methods/robust'
import { smoothed } from './methods/smoothed'
import { symmetric } from './methods/symmetric'
import { knownPlaces } from './seat/arrivals'

export type { Design, DesignInput, DesignNote, ExtraCurve, Method } from './method'

export const METHODS = {
  regularised,
  seated,
  robust,
  smoothed,
  'least-squares': leastSquares,
  symmetric,
  exact,
} as const satisfies Record<string, Method>

export type MethodName = keyof typeof METHODS
export const METHOD_NAMES = Object.keys(METHODS) as [MethodName, ...MethodName[]]

/** What the `design` command uses unless it is told. Scripts rely on it. */
export function defaultMethod(positionCount: number): MethodName {
  return positionCount > 1 ? 'robust' : 'regularised'
}

/** What all else starts with: `seated` wherever the loudspeakers' places are known. */
export function startingMethod(places: readonly Point[] | null, positionCount: number): MethodName {
  return knownPlaces(places) ? 'seated' : defaultMethod(positionCount)
}

export interface DesignRequest extends DesignInput {
  readonly method: MethodName
  /** Any of the method's settings, as values or as typed text. */
  readonly settings?: SettingValues
}

export function designFilters({ method, settings = {}, ...input }: DesignRequest): Design {
  if (!METHOD_NAMES.includes(method)) {
    throw new Refusal(`There is no method "${method}". There are: ${METHOD_NAMES.join(', ')}.`)
  }
  requirePlants(input.plants, input.positionNames)
  const design = METHODS[method].design(input, settings)
  const { usesTarget, usesAllPositions, pairOnly } = METHODS[method]
  const notes = [...design.notes]
  if (input.target && !usesTarget) {
    notes.push({
      severity: 'warning',
      message: 'This method takes no target curve, so the target was left out.',
    })
  }
  if (pairOnly && input.loudspeakers?.some(({ band }) => band)) {
    notes.push({
      severity: 'warning',
      message: 'This method takes no usable bands, so it drives both loudspeakers outside theirs too.',
    })
  }
  if (input.plants.length > 1 && !usesAllPositions) {
    notes.push({ severity: 'info', message: 'This method uses the nominal position only.' })
  }
  return { ...design, notes }
}
