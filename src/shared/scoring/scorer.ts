import { loopDrive, loopSize } from '../control/loop'
import { evaluationSize, type Indices, indicesOf } from '../evaluation/indices'
import type { Pose } from '../geometry'
import type { Observation } from '../evaluation/observation'
import { remembered } from '../remembered'
import type { SettingValues } from '../settings'
import { commonRate } from '../signal/audio'
import { pairMatrix, requirePair } from '../signal/pair'
import { type PathSpectra, spectraOf } from '../signal/path-spectra'
import { lengthOf, type Plant, requireSameLoudspeakers } from '../signal/paths'
import { concerning } from '../refusal'
import { rolesOf } from '../signal/role-proposal'
import type { Band } from '../signal/spectrum'
import { filtersAt, type LoadedDesign } from './loaded-design'

export interface Scoring {
  readonly design: LoadedDesign
  readonly band: Band
  /** The first is at the nominal pose. */
  readonly observations: readonly Observation[]
  /** The design's own, or any others that say who listens and how far they move. Without them nothing is seated. */
  readonly settings?: SettingValues
}

/** From inputs to loudspeakers, for a head at this pose with this plant. Null where a feedback loop is unstable. */
export type Drive = (plant: PathSpectra, pose: Pose) => PathSpectra | null

export function driveOf(design: LoadedDesign, size: number): Drive {
  const { filters, bank, controller } = design
  if (bank) return (_, pose) => spectraOf(filtersAt(design, pose), size)
  if (!controller) {
    const spectra = spectraOf(filters, size)
    return () => spectra
  }
  const closed = loopDrive(controller, size)
  return (plant) => {
    const drive = closed(requirePair(plant, 'A feedback loop'))
    return drive && pairMatrix(drive)
  }
}

/** The spectra of a plant, and of what drives its loudspeakers. */
export interface DrivenPlant {
  readonly plant: PathSpectra
  readonly drive: PathSpectra | null
}

/**
 * Plays a design on one observation after another. Each gets the transform size that it would get alone, so its
 * figures depend on no other. A refusal names the observation.
 */
export function driver(design: LoadedDesign): (observation: Observation) => DrivenPlant {
  const { filters, controller } = design
  const driveAt = remembered((size: number) => driveOf(design, size))
  let last: { readonly plant: Plant; readonly spectra: PathSpectra } | undefined
  return ({ name, plant, pose }) =>
    concerning(name, () => {
      commonRate('Filters and plant', [controller ?? filters, plant])
      if (!controller) requireSameLoudspeakers(filters.paths, plant.paths)
      const size = controller
        ? loopSize(controller, lengthOf(plant))
        : evaluationSize(lengthOf(filters), lengthOf(plant))
      if (last?.plant !== plant) last = { plant, spectra: spectraOf(plant, size) }
      return { plant: last.spectra, drive: driveAt(size)(last.spectra, pose) }
    })
}

/** Returns a design's figures on any observation. They are null where a feedback loop is unstable. */
export function scorer(
  design: LoadedDesign & { controller?: undefined },
  band: Band,
): (observation: Observation) => Indices
export function scorer(design: LoadedDesign, band: Band): (observation: Observation) => Indices | null
export function scorer(design: LoadedDesign, band: Band): (observation: Observation) => Indices | null {
  const play = driver(design)
  return (observation) => {
    const { drive, plant } = play(observation)
    const against = { roles: rolesOf(observation), target: design.target }
    return drive && indicesOf(drive, plant, observation.plant.sampleRateHz, band, against)
  }
}
