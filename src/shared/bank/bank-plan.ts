import { REMEDY } from '../design/fir/boost-limit-search'
import { chooseFir } from '../design/fir/ideal-to-fir'
import {
  type Design,
  type DesignInput,
  type DesignNote,
  plantsInDesignAir,
  withSettings,
} from '../design/method'
import { gradientCorrections, knownPlaces } from '../design/seat/arrivals'
import type { Seat } from '../design/seat/settings'
import { surroundingPlaces } from '../interpolation/neighbour-weights'
import { requirePlants } from '../design/plants/plant-checks'
import { type PlantField, plantField, requireDistinctPoses } from '../interpolation/plant-field'
import { offsetOf } from '../interpolation/pose-space'
import { preparePlants, tailPowers } from '../design/plants/prepared-plants'
import { earLevels } from '../evaluation/indices'
import type { Pose } from '../geometry'
import { Refusal } from '../refusal'
import { parseSettings, type SettingValues } from '../settings'
import { dbToGain } from '../signal/decibels'
import { GATE_FADE_SHARE, gatePaths } from '../signal/gate'
import { spectraOf } from '../signal/path-spectra'
import { type FilterSet, type Plant, scalePaths } from '../signal/paths'
import { stereoPlant } from '../signal/roles'
import { poseDesign, poseFilters, type PoseRules } from './pose-filters'
import { bankSettings } from './settings'

/** The true plant between measured poses, and a mix of filter sets, can be a little quieter than the design expects. */
const RESERVE_DB = 0.3
/** Aligning and interpolating read this far behind the gate. Every worker gets the plants, so the rest is dropped. */
const BEYOND_GATE_MS = 20

const MEASURED_AND_STILL: Seat = { listener: 'measured', spreadMm: 0, spreadDeg: 0 }
const NO_PLACES: DesignNote = {
  severity: 'info',
  message:
    'The loudspeakers’ places are not known, so this bank is for the measured head alone, and for no movement that it does not follow.',
}

export interface BankRequest extends Omit<DesignInput, 'weights' | 'reference'> {
  /** One for each plant. */
  readonly poses: readonly Pose[]
  readonly settings?: SettingValues
}

/** All that the filter sets of one bank have in common. It is plain data, so that workers can share the sets out. */
export interface BankPlan extends PoseRules {
  /** In the air that the bank is for, at the level of prepared plants, and without their late tails. */
  readonly plants: readonly Plant[]
  readonly poses: readonly Pose[]
  /** The design at the nominal pose, which chose the regularisation, the gain and the latency. */
  readonly design: Design
}

export function planBank({ poses, settings: values = {}, ...input }: BankRequest): {
  plan: BankPlan
  field: PlantField
} {
  const settings = parseSettings(bankSettings, values)
  requirePlants(input.plants, input.positionNames)
  if (poses.length !== input.plants.length) {
    throw new Refusal(
      `Expected one pose for each of the ${input.plants.length} plants; found ${poses.length}.`,
    )
  }
  requireDistinctPoses(poses, input.positionNames)
  const { band, taps, gateMs, size, sampleRateHz, roles, notes } = preparePlants(input, settings)
  const stereo = stereoPlant(gatePaths(input.plants[0], gateMs), roles)
  const { loudnessDb } = earLevels(spectraOf(stereo, size), sampleRateHz, band)
  const levelled = plantsInDesignAir(input, settings).map((plant) => scalePaths(plant, dbToGain(-loudnessDb)))
  const keptMs = (gateMs + BEYOND_GATE_MS) / (1 - GATE_FADE_SHARE)
  const plants = levelled.map((plant) => gatePaths(plant, keptMs))
  const field = plantField(plants, poses, gateMs / 1000)
  const common = preparePlants({ ...input, plants: [field.plantAt(poses[0])] }, { ...settings, taps, gateMs })
  const places = knownPlaces(input.places)
  const geometry = places && { places, corrections: gradientCorrections({ plants, poses, places }) }
  const basis = { common, tails: tailPowers(levelled[0], common), settings, geometry }
  const { prepared, ideal } = poseDesign(basis, field, poses[0])
  const maxBoostDb = settings.maxBoostDb - Math.min(RESERVE_DB, settings.maxBoostDb / 10)
  const { finished, choices } = chooseFir({ ...prepared, notes }, ideal, { ...settings, maxBoostDb })
  if (!choices) throw new Refusal(`No cancelling filters keep to these limits. ${REMEDY}`)
  const resolved = { ...(!geometry && MEASURED_AND_STILL), ...band, ...finished.resolved }
  const allNotes = geometry ? finished.notes : [...finished.notes, NO_PLACES]
  const design = withSettings({ ...finished, notes: allNotes, resolved }, settings)
  return { plan: { ...basis, choices, maxBoostDb, plants, poses, design }, field }
}

/** Interpolates between the plan's plants, or between those with these indices. */
export function fieldOf({ plants, poses, design }: BankPlan, indices = [...plants.keys()]): PlantField {
  const pick = <T>(items: readonly T[]): T[] => indices.map((index) => items[index])
  return plantField(pick(plants), pick(poses), design.gateMs / 1000)
}

/** The filters that a measured pose would get if its own plant were missing. Null at the edge, where none is interpolated. */
export function filtersWithout(plan: BankPlan, index: number): FilterSet | null {
  const places = plan.poses.map((pose) => offsetOf(pose, plan.poses[0]))
  const around = surroundingPlaces(places, index)
  return around && poseFilters(plan, fieldOf(plan, around), plan.poses[index]).filters
}
