import { type Compensator, driver, type DrivenPlant, sampleRateOf } from '../control/compensator'
import { headroomDb } from '../evaluation/headroom'
import { type Indices, indicesOf } from '../evaluation/indices'
import { EFFECTIVE_WIDTH, measuredWidth, type SweetSpotWidth } from '../evaluation/sweet-spot'
import { type VirtualSystem, virtualSystem } from '../evaluation/virtual-system'
import type { Pose } from '../geometry'
import type { ReportProgress } from '../progress'
import { about } from '../refusal'
import type { FilterSet, Plant } from '../signal/paths'
import type { Band } from '../signal/spectrum'

export interface PlacedPlant {
  readonly pose: Pose
  readonly plant: Plant
  /** What a refusal calls it. */
  readonly name?: string
  /** What a bank plays at this pose. They take the place of the design's fixed filters. */
  readonly trackedFilters?: FilterSet
}

export interface Assessment {
  /** For each plant in turn; null where a feedback loop is unstable. */
  readonly indices: readonly (Indices | null)[]
  /** Null unless there are positions to the side of the first one. */
  readonly width: SweetSpotWidth | null
  /** Null for a feedback loop, whose drive depends on where the head is. */
  readonly headroomDb: number | null
  /** At the plant `shownIndex`. */
  readonly curves: VirtualSystem
}

/** Does the same with the design on each position's plant. A refusal names the position. */
export function atEachPosition<T>(
  compensator: Compensator,
  positions: readonly PlacedPlant[],
  work: (driven: DrivenPlant, index: number) => T,
): T[] {
  const drive = driver(compensator)
  return positions.map(({ plant, name, trackedFilters: filters }, index) => {
    try {
      return work((filters ? driver({ kind: 'filters', filters }) : drive)(plant), index)
    } catch (error) {
      throw name ? about(name, error) : error
    }
  })
}

/** Null where a feedback loop is unstable. */
export function scorePositions(
  compensator: Compensator,
  positions: readonly PlacedPlant[],
  band: Band,
  report?: ReportProgress,
): (Indices | null)[] {
  return atEachPosition(compensator, positions, ({ plant, drive }, index) => {
    report?.({ fraction: index / positions.length, message: 'Scoring the positions' })
    return drive && indicesOf(drive, plant, sampleRateOf(compensator), band)
  })
}

/** Scores a design at several head positions, of which the first is the nominal one. */
export function assess(
  compensator: Compensator,
  positions: readonly PlacedPlant[],
  band: Band,
  shownIndex = 0,
): Assessment {
  const indices = scorePositions(compensator, positions, band)
  const [shown] = atEachPosition(compensator, [positions[shownIndex]], (driven) => driven)
  return {
    indices,
    width: measuredWidth(
      positions.map(({ pose }, index) => ({ pose, figures: indices[index] })),
      EFFECTIVE_WIDTH,
    ),
    headroomDb: compensator.kind === 'filters' ? headroomDb(compensator.filters) : null,
    curves: virtualSystem(shown.drive, shown.plant, sampleRateOf(compensator)),
  }
}

/** The index of the position with the least effective separation. An unstable one is worse than any. */
export function worstIndex(indices: readonly (Indices | null)[]): number {
  const separations = indices.map((figures) => figures?.effectiveDb ?? -Infinity)
  return separations.indexOf(Math.min(...separations))
}
