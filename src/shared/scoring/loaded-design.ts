import type { Bank } from '../bank/bank'
import { filtersAtPose } from '../bank/mixer'
import type { Controller } from '../control/controller'
import type { EarTarget } from '../evaluation/target'
import type { Pose } from '../geometry'
import type { FilterSet } from '../signal/paths'

/** Fixed filters, a bank or a feedback loop. Each answers the same question: what plays at this pose? */
export interface LoadedDesign {
  /** What a plain convolver plays: the filters themselves, a bank's for its nominal pose, or a loop's feed-forward equivalent. */
  readonly filters: FilterSet
  readonly bank?: Bank
  readonly controller?: Controller
  /** What it aims for at the ears. That is a flat response unless given. */
  readonly target?: EarTarget
}

export function designOfBank(bank: Bank): LoadedDesign {
  return { bank, filters: filtersAtPose(bank, bank.grid.nominal) }
}

/** The filters that a head at rest gets. */
export function filtersAt({ filters, bank }: LoadedDesign, pose: Pose): FilterSet {
  return bank ? filtersAtPose(bank, pose) : filters
}

/** The design for one pose alone, which is small enough to hand to a worker again and again. */
export function heldAt(design: LoadedDesign, pose: Pose): LoadedDesign {
  return { filters: filtersAt(design, pose), controller: design.controller, target: design.target }
}
