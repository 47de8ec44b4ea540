import {
  type Design,
  designFilters,
  type DesignInput,
  type DesignLoudspeaker,
  type DesignNote,
  type MethodName,
  METHODS,
} from '../design/methods'
import { inDesignAir } from '../design/method'
import { requirePlants } from '../design/plants/plant-checks'
import type { SettingValues } from '../settings'
import { selectLoudspeakers } from '../signal/paths'
import { assess, type Assessment, type PlacedPlant } from './assessment'

export interface MeasuredPlant extends PlacedPlant {
  readonly name: string
  /** How much it counts in a design. At 0 it is only scored. */
  readonly weight: number
  /** The most that the take's own errors allow, where that is known. */
  readonly usableSeparationDb: number | null
}

/** All that designs are made from, whether it came from files or from a rig. */
export interface Measurements extends Pick<DesignInput, 'target' | 'reference'> {
  /** The first is the nominal head position. */
  readonly positions: readonly MeasuredPlant[]
  readonly loudspeakers: readonly DesignLoudspeaker[]
}

export interface MethodChoice {
  readonly method: MethodName
  readonly settings: SettingValues
}

/** The measurements of these loudspeakers alone, in this order. They count from 0. */
export function withLoudspeakers(measurements: Measurements, chosen: readonly number[]): Measurements {
  const { positions, loudspeakers, reference } = measurements
  return {
    ...measurements,
    positions: positions.map((position) => ({
      ...position,
      plant: selectLoudspeakers(position.plant, chosen),
    })),
    loudspeakers: chosen.map((index) => loudspeakers[index]),
    reference:
      reference?.paths.length === loudspeakers.length ? selectLoudspeakers(reference, chosen) : reference,
  }
}

/** Refuses positions that cannot be designed from or scored together, and names the one at fault. */
export function requireMeasurements({ positions }: Measurements): void {
  requirePlants(
    positions.map(({ plant }) => plant),
    positions.map(({ name }) => name),
  )
}

/** Whether a position, counted from 0, goes into a design by this method. */
export function isDesignData({ positions }: Measurements, method: MethodName, index: number): boolean {
  return index === 0 || (METHODS[method].usesAllPositions && positions[index].weight > 0)
}

/** Designs from the positions that have weight, except those whose index is in `omitted`. */
export function designFrom(
  { positions, ...rest }: Measurements,
  choice: MethodChoice,
  omitted: readonly number[] = [],
): Design {
  const used = positions.filter(
    ({ weight }, index) => index === 0 || (weight > 0 && !omitted.includes(index)),
  )
  return designFilters({
    ...rest,
    ...choice,
    plants: used.map(({ plant }) => plant),
    positionNames: used.map(({ name }) => name),
    weights: used.map(({ weight }) => weight),
  })
}

export interface AssessedDesign extends Assessment {
  readonly design: Design
}

/** Makes a design, and scores it at every position in the air that it is made for. */
export function designAndAssess(
  measurements: Measurements,
  choice: MethodChoice,
  shownIndex = 0,
): AssessedDesign {
  requireMeasurements(measurements)
  const design = designFrom(measurements, choice)
  const positions = measurements.positions.map(({ pose, plant }) => ({
    pose,
    plant: inDesignAir(plant, design.settings),
  }))
  const assessment = assess({ kind: 'filters', filters: design.filters }, positions, design.band, shownIndex)
  const notes = notesOn(design, measurements, assessment.indices[0]?.effectiveDb ?? -Infinity)
  return { ...assessment, design: { ...design, notes } }
}

/** A design's own notes, and what its prediction at the nominal position must be read with. */
export function notesOn(design: Design, { positions }: Measurements, predictedDb: number): DesignNote[] {
  return [...design.notes, ...airNotes(design.settings), ...ceilingNotes(positions[0], predictedDb)]
}

function airNotes({ temperatureShiftC }: SettingValues): DesignNote[] {
  if (typeof temperatureShiftC !== 'number' || temperatureShiftC === 0) return []
  const message =
    `The filters and their figures are for a model of the measurements in air that is ${Math.abs(temperatureShiftC)} °C ` +
    `${temperatureShiftC > 0 ? 'warmer' : 'colder'}. In the air as it was measured they do worse.`
  return [{ severity: 'info', message }]
}

function ceilingNotes({ name, usableSeparationDb }: MeasuredPlant, predictedDb: number): DesignNote[] {
  if (usableSeparationDb === null || predictedDb <= usableSeparationDb) return []
  const message =
    `The take at “${name}” is good for ${usableSeparationDb.toFixed(0)} dB, so a listener gets no more than that, ` +
    `although ${predictedDb.toFixed(0)} dB is predicted. A quieter or longer take raises the ceiling.`
  return [{ severity: 'warning', message }]
}
