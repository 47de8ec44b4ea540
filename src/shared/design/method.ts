import type { z } from 'zod'
import { parseSettings, type SettingValues } from '../settings'
import type { CurvePoints } from '../signal/curve'
import type { FilterSet, Plant } from '../signal/paths'
import type { Band } from '../signal/spectrum'

export interface DesignInput {
  /** The first is the nominal head position. */
  readonly plants: readonly Plant[]
  /** How much each position counts in `robust`. Equal unless given. */
  readonly weights?: readonly number[]
  /** The level wanted at the ears. Flat unless given. */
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
  readonly band: Band
  /** The gate that was used, also when it was automatic. */
  readonly gateMs: number
  /** Where the later of the two direct filters peaks. */
  readonly latencySamples: number
  readonly notes: readonly DesignNote[]
  readonly extraCurves: readonly ExtraCurve[]
}

interface MethodFacts<Schema extends z.ZodObject> {
  readonly label: string
  readonly summary: string
  readonly settings: Schema
  /** Otherwise only the nominal position is used. */
  readonly usesAllPositions: boolean
  readonly usesTarget?: boolean
  readonly usesReference?: boolean
  readonly presets?: Readonly<Record<string, SettingValues>>
}

export interface Method extends MethodFacts<z.ZodObject> {
  readonly design: (input: DesignInput, values: SettingValues) => Design
}

/** Hides the type of a method's settings, so that all methods fit in one table. */
export function defineMethod<Schema extends z.ZodObject>(
  facts: MethodFacts<Schema>,
  design: (input: DesignInput, settings: z.output<Schema>) => Omit<Design, 'settings'>,
): Method {
  return {
    ...facts,
    design(input, values) {
      const settings = parseSettings(facts.settings, values)
      const plants = facts.usesAllPositions ? input.plants : input.plants.slice(0, 1)
      const target = facts.usesTarget ? input.target : undefined
      return { ...design({ ...input, plants, target }, settings), settings: settings as SettingValues }
    },
  }
}
