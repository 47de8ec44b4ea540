import type { z } from 'zod'
import type { EarTarget } from '../evaluation/target'
import type { Point, Pose } from '../geometry'
import type { SettingValues } from '../settings'
import { ROOM_TEMPERATURE_C, warmedPlant } from '../signal/air-temperature'
import type { CurvePoints } from '../signal/curve'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import type { DescribedLoudspeaker, Role } from '../signal/roles'
import type { Band } from '../signal/spectrum'

export interface DesignInput {
  /** The first is the nominal head position. */
  readonly plants: readonly Plant[]
  /** Refusals and notes call the positions by these names, and otherwise by number. */
  readonly positionNames?: readonly string[]
  /** One for each loudspeaker of the plants. */
  readonly loudspeakers?: readonly DescribedLoudspeaker[]
  /** How much each position counts in `robust`. Equal unless given. */
  readonly weights?: readonly number[]
  /** Where the head was in each plant, and where the loudspeakers stand. The seat is modelled from these. */
  readonly poses?: readonly Pose[]
  readonly places?: readonly Point[] | null
  /** Of the air in which the nominal plant was measured, where that is known. */
  readonly temperatureC?: number | null
  /** An imported curve, which adds to the target that the settings give. */
  readonly target?: CurvePoints
  /** A microphone at the head's centre with the head away: LL from the left loudspeaker, RR from the right. */
  readonly reference?: Plant
}

export interface DesignNote {
  readonly severity: 'info' | 'warning'
  readonly message: string
}

export interface ExtraCurve {
  readonly label: string
  /** At equal steps from 0 Hz to half the sample rate, both included. */
  readonly levelsDb: Float64Array
}

export interface Design {
  /** As loud at the nominal position as no filters, so their peak gain is the boost. */
  readonly filters: FilterSet
  /** Every setting of the method; null stands for automatic. */
  readonly settings: SettingValues
  /** The same settings with the values that took effect, also where they were automatic or had to give way. */
  readonly resolved: SettingValues
  readonly band: Band
  /** Where each loudspeaker is driven. A band from 0 Hz to half the sample rate limits nothing. */
  readonly usableBands: readonly Band[]
  /** Each loudspeaker's, as it was given or else proposed. */
  readonly roles: readonly Role[]
  readonly target: EarTarget
  /** The gate that was used, also when it was automatic. */
  readonly gateMs: number
  /** How much later than with no filters the sound arrives. For a pair, that is where the later direct filter peaks. */
  readonly latencySamples: number
  readonly notes: readonly DesignNote[]
  readonly extraCurves: readonly ExtraCurve[]
}

/** What a method returns. `resolved` need only hold what the other fields do not say. */
export type FinishedFilters = Omit<Design, 'settings' | 'resolved'> & { readonly resolved?: SettingValues }

export interface Method<Schema extends z.ZodObject = z.ZodObject> {
  readonly label: string
  readonly summary: string
  readonly settings: Schema
  /** A method that does not use all positions uses the nominal one. */
  readonly usesAllPositions: boolean
  /** Such a method is defined only for two loudspeakers, and takes no usable bands. */
  readonly pairOnly?: boolean
  readonly usesTarget?: boolean
  readonly usesReference?: boolean
  readonly presets?: Readonly<Record<string, SettingValues>>
  design(input: DesignInput, settings: z.output<Schema>): FinishedFilters
}

/** Hides the type of a method's settings, so that all methods fit in one table. */
export function defineMethod<Schema extends z.ZodObject>(method: Method<Schema>): Method {
  return method
}

export function withSettings(finished: FinishedFilters, settings: SettingValues): Design {
  const { band, filters, gateMs, resolved } = finished
  const taps = lengthOf(filters)
  return { ...finished, settings, resolved: { ...settings, ...band, taps, gateMs, ...resolved } }
}

/** How much warmer than during the measurement the air is that a design with these settings is made for. */
export function warmerCOf({ temperatureShiftC }: SettingValues): number {
  return Number(temperatureShiftC ?? 0)
}

export function plantsInDesignAir({ plants, temperatureC }: DesignInput, settings: SettingValues): Plant[] {
  return plants.map((plant) => warmedPlant(plant, warmerCOf(settings), temperatureC ?? ROOM_TEMPERATURE_C))
}
