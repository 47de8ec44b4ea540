import { type Compensator, compensatorSize, prepareCompensator } from '../control/compensator'
import { headroomDb } from '../evaluation/headroom'
import { type Indices, indicesOf } from '../evaluation/indices'
import { EFFECTIVE_WIDTH, measuredWidth, type SweetSpotWidth } from '../evaluation/sweet-spot'
import { type VirtualSystem, virtualSystem } from '../evaluation/virtual-system'
import type { Pose } from '../geometry'
import { commonRate } from '../signal/audio'
import { spectraOf } from '../signal/path-spectra'
import { lengthOf, type Plant } from '../signal/paths'
import type { Band } from '../signal/spectrum'

export interface PlacedPlant {
  readonly pose: Pose
  readonly plant: Plant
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

/** Scores a design at several head positions, of which the first is the nominal one. */
export function assess(
  compensator: Compensator,
  positions: readonly PlacedPlant[],
  band: Band,
  shownIndex = 0,
): Assessment {
  const plants = positions.map(({ plant }) => plant)
  const size = compensatorSize(compensator, Math.max(...plants.map(lengthOf)))
  const prepared = prepareCompensator(compensator, size)
  const sampleRateHz = commonRate('The design and the measurements', [prepared, ...plants])
  const shown = spectraOf(plants[shownIndex], size)
  const indices = plants.map((plant, index) => {
    const spectra = index === shownIndex ? shown : spectraOf(plant, size)
    const filters = prepared.filtersFor(spectra)
    return filters && indicesOf(filters, spectra, sampleRateHz, band)
  })
  return {
    indices,
    width: measuredWidth(
      positions.map(({ pose }, index) => ({ pose, figures: indices[index] })),
      EFFECTIVE_WIDTH,
    ),
    headroomDb: compensator.kind === 'filters' ? headroomDb(compensator.filters) : null,
    curves: virtualSystem(prepared.filtersFor(shown), shown, sampleRateHz),
  }
}

/** The index of the position with the least effective separation. An unstable one is worse than any. */
export function worstIndex(indices: readonly (Indices | null)[]): number {
  const separations = indices.map((figures) => figures?.effectiveDb ?? -Infinity)
  return separations.indexOf(Math.min(...separations))
}
