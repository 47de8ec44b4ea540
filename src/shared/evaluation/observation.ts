import { NOMINAL_POSE, type Point, type Pose } from '../geometry'
import { ROOM_TEMPERATURE_C, warmedPlant } from '../signal/air-temperature'
import type { Plant } from '../signal/paths'
import type { DescribedLoudspeaker } from '../signal/roles'

/** A plant with what was true when it was taken. Whatever designs or scores consumes these, from a rig or from files. */
export interface Observation {
  /** What tables and refusals call it. */
  readonly name: string
  readonly plant: Plant
  readonly pose: Pose
  /** The pose is what a tracker reported, in its own coordinates. Without this, it was typed. */
  readonly poseSource?: 'tracker'
  /** Whose own ears these are. Null is a dummy head. */
  readonly person: string | null
  /** Of the plant's loudspeakers. This and the rest are null where they are not known. */
  readonly places: readonly Point[] | null
  readonly temperatureC: number | null
  /** The most that the take's own errors allow. */
  readonly usableSeparationDb: number | null
  /** What the user says of the plant's loudspeakers now. */
  readonly loudspeakers?: readonly DescribedLoudspeaker[]
}

/** What refusals call one of several plants. */
export function plantName(index: number, names?: readonly string[]): string {
  return names?.[index] ?? `Plant ${index + 1}`
}

/** For a plant that comes with no take: a dummy head at the nominal pose, unless more is known. */
export function observationOf(name: string, plant: Plant, known: Partial<Observation> = {}): Observation {
  const unknown = { person: null, places: null, temperatureC: null, usableSeparationDb: null }
  return { name, plant, pose: NOMINAL_POSE, ...unknown, ...known }
}

/** A model of the same take in air that is this much warmer. */
export function inWarmerAir(observation: Observation, warmerC: number): Observation {
  if (warmerC === 0) return observation
  const fromC = observation.temperatureC ?? ROOM_TEMPERATURE_C
  const plant = warmedPlant(observation.plant, warmerC, fromC)
  return { ...observation, plant, temperatureC: fromC + warmerC }
}
