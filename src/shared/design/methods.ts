import type { Point } from '../geometry'
import { Refusal } from '../refusal'
import { parseSettings, type SettingValues } from '../settings'
import { requirePair } from '../signal/pair'
import { exact } from './methods/exact'
import { leastSquares } from './methods/least-squares'
import {
  type Design,
  type DesignInput,
  type DesignNote,
  type Method,
  plantsInDesignAir,
  withSettings,
} from './method'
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

export function designFilters({ method: name, settings: values = {}, ...input }: DesignRequest): Design {
  if (!METHOD_NAMES.includes(name)) {
    throw new Refusal(`There is no method "${name}". There are: ${METHOD_NAMES.join(', ')}.`)
  }
  requirePlants(input.plants, input.positionNames)
  const method = METHODS[name]
  const settings = parseSettings(method.settings, values) as SettingValues
  if (method.pairOnly) requirePair(input.plants[0].paths, `The ${method.label} method`)

  // What the method cannot use is taken out of its input, with a note.
  const taken = { ...input }
  const notes: DesignNote[] = []
  if (input.target && !method.usesTarget) {
    taken.target = undefined
    const message = 'This method takes no target curve, so the target was left out.'
    notes.push({ severity: 'warning', message })
  }
  if (method.pairOnly && input.loudspeakers?.some(({ band }) => band)) {
    taken.loudspeakers = undefined
    const message = 'This method takes no usable bands, so it drives both loudspeakers outside theirs too.'
    notes.push({ severity: 'warning', message })
  }
  if (input.plants.length > 1 && !method.usesAllPositions) {
    taken.plants = input.plants.slice(0, 1)
    notes.push({ severity: 'info', message: 'This method uses the nominal position only.' })
  }
  const finished = method.design({ ...taken, plants: plantsInDesignAir(taken, settings) }, settings)
  return withSettings({ ...finished, notes: [...finished.notes, ...notes] }, settings)
}
