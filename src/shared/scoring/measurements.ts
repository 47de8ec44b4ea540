import type { BankRequest } from '../bank/bank-plan'
import { type Design, type DesignInput, type DesignNote, warmerCOf } from '../design/method'
import { designFilters, type MethodName, METHODS } from '../design/methods'
import { requirePlants } from '../design/plants/plant-checks'
import { seatOf } from '../design/seat/settings'
import { inWarmerAir, type Observation } from '../evaluation/observation'
import type { SettingValues } from '../settings'
import { selectLoudspeakers } from '../signal/paths'
import type { DescribedLoudspeaker } from '../signal/roles'
import { assess, type Assessment } from './assessment'
import { balanceWarnings, microphoneGapDb } from './microphone-balance'
import { checkPoses, isTracked } from './poses/check-poses'
import { checkedPlaceWarnings, poseNotes } from './poses/pose-notes'
import type { Scoring } from './scorer'
import { littleBenefit } from './seated-text'

/** All that designs are made from, whether it came from files or from a rig. */
export interface Measurements extends Pick<DesignInput, 'target' | 'reference'> {
  /** The first is at the nominal pose. */
  readonly observations: readonly Observation[]
  /** How much each counts in a design. At 0 it is only scored. */
  readonly weights: readonly number[]
  readonly loudspeakers: readonly DescribedLoudspeaker[]
}

export interface MethodChoice {
  readonly method: MethodName
  readonly settings: SettingValues
}

/** The measurements of these loudspeakers alone, in this order. They count from 0. */
export function withLoudspeakers(measurements: Measurements, chosen: readonly number[]): Measurements {
  const { observations, loudspeakers, reference } = measurements
  return {
    ...measurements,
    observations: observations.map(({ plant, places, ...rest }) => ({
      ...rest,
      plant: selectLoudspeakers(plant, chosen),
      places: places && chosen.map((index) => places[index]),
    })),
    loudspeakers: chosen.map((index) => loudspeakers[index]),
    reference:
      reference?.paths.length === loudspeakers.length ? selectLoudspeakers(reference, chosen) : reference,
  }
}

/** Refuses positions that cannot be designed from or scored together, and names the one at fault. */
export function requireMeasurements({ observations }: Measurements): void {
  requirePlants(
    observations.map(({ plant }) => plant),
    observations.map(({ name }) => name),
  )
}

/** Whether a position, counted from 0, goes into a design by this method. */
export function isDesignData({ weights }: Measurements, method: MethodName, index: number): boolean {
  return index === 0 || (METHODS[method].usesAllPositions && weights[index] > 0)
}

/** What the solvers take of the observations that have weight, except those whose index is in `omitted`. */
export function designInputOf(
  { observations, weights, ...rest }: Measurements,
  omitted: readonly number[] = [],
): DesignInput & Pick<BankRequest, 'poses'> {
  const isUsed = (_: unknown, index: number): boolean =>
    index === 0 || (weights[index] > 0 && !omitted.includes(index))
  // A tracker's coordinates may have any scale.
  const used = (isTracked(observations) ? checkPoses(observations).observations : observations).filter(isUsed)
  return {
    ...rest,
    plants: used.map(({ plant }) => plant),
    poses: used.map(({ pose }) => pose),
    positionNames: used.map(({ name }) => name),
    weights: weights.filter(isUsed),
    places: used[0].places,
    temperatureC: used[0].temperatureC,
  }
}

/** Unless the settings say otherwise, a person's own takes are designed for that person, and a dummy's for anyone. */
export function withListener({ observations }: Measurements, settings: SettingValues): SettingValues {
  return { listener: seatOf({}, observations[0].person).listener, ...settings }
}

export function designFrom(
  measurements: Measurements,
  choice: MethodChoice,
  omitted?: readonly number[],
): Design {
  const hasListener = 'listener' in METHODS[choice.method].settings.shape
  const settings = hasListener ? withListener(measurements, choice.settings) : choice.settings
  return designFilters({ ...designInputOf(measurements, omitted), method: choice.method, settings })
}

/** The observations that a new design is scored on: all of them, in the air that its settings are for. */
export function inDesignAir(
  { observations, loudspeakers }: Measurements,
  settings: SettingValues,
): Observation[] {
  const [{ temperatureC }] = observations
  return observations.map((each) => inWarmerAir({ ...each, loudspeakers, temperatureC }, warmerCOf(settings)))
}

/** How a new design is scored, as it was made from these measurements. */
export function scoringOf(measurements: Measurements, design: Design): Scoring {
  const { band, settings } = design
  return { design, band, settings, observations: inDesignAir(measurements, settings) }
}

export interface AssessedDesign extends Assessment {
  readonly design: Design
  /** By how much the right ear's microphone seems to read low. */
  readonly microphoneGapDb: number
}

/** Makes a design, and scores it at every position in the air that it is made for. */
export function designAndAssess(
  measurements: Measurements,
  choice: MethodChoice,
  shownIndex = 0,
): AssessedDesign {
  requireMeasurements(measurements)
  const design = designFrom(measurements, choice)
  const scoring = scoringOf(measurements, design)
  const assessment = assess({ ...scoring, shownIndex })
  const notes = notesOn(design, measurements, assessment)
  const gapDb = microphoneGapDb(scoring.observations[0])
  return { ...assessment, design: { ...design, notes }, microphoneGapDb: gapDb }
}

/** A design's own notes, and what its prediction at the nominal position must be read with. */
export function notesOn(
  design: Design,
  { observations, loudspeakers }: Measurements,
  { indices, seated, levelFaults }: Assessment,
): DesignNote[] {
  const warnings = [
    ...levelFaults,
    ...balanceWarnings(microphoneGapDb({ ...observations[0], loudspeakers }), design.settings.balanceDb),
    ...checkedPlaceWarnings({ observations, loudspeakers }),
    ...(seated ? littleBenefit(seated) : []),
  ]
  return [
    ...poseNotes(observations, 'bank' in design),
    ...design.notes,
    ...airNotes(design.settings),
    ...ceilingNotes(observations[0], indices[0]?.effectiveDb ?? -Infinity),
    ...warnings.map((message) => ({ severity: 'warning', message }) as const),
  ]
}

function airNotes({ temperatureShiftC }: SettingValues): DesignNote[] {
  if (typeof temperatureShiftC !== 'number' || temperatureShiftC === 0) return []
  const message =
    `The filters and their figures are for a model of the measurements in air that is ${Math.abs(temperatureShiftC)} °C ` +
    `${temperatureShiftC > 0 ? 'warmer' : 'colder'}. In the air as it was measured they do worse.`
  return [{ severity: 'info', message }]
}

function ceilingNotes({ name, usableSeparationDb }: Observation, predictedDb: number): DesignNote[] {
  if (usableSeparationDb === null || predictedDb <= usableSeparationDb) return []
  const message =
    `The take at “${name}” is good for ${usableSeparationDb.toFixed(0)} dB, so a listener gets no more than that, ` +
    `although ${predictedDb.toFixed(0)} dB is predicted. A quieter or longer take raises the ceiling.`
  return [{ severity: 'warning', message }]
}
