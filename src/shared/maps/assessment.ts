import type { Pose } from '../geometry'
import { commonRate } from '../signal/audio'
import { pairMatrix } from '../signal/pair'
import { pairSpectraOf } from '../signal/pair-spectra'
import { lengthOf, type Plant } from '../signal/paths'
import type { Band } from '../signal/spectrum'
import { type Compensator, compensatorSize, prepareCompensator } from '../control/compensator'
import { type Indices, indicesOf } from '../evaluation/indices'
import { type SweetSpotWidth, sweetSpotWidthM } from '../evaluation/sweet-spot'
import { type VirtualSystem, virtualSystem } from '../evaluation/virtual-system'

export interface PlacedPlant {
  readonly pose: Pose
  readonly plant: Plant
}

export interface Assessment {
  /** For each plant in turn; null where a feedback loop is unstable. */
  readonly indices: readonly (Indices | null)[]
  /** Null unless there are positions to the side of the first one. */
  readonly width: SweetSpotWidth | null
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
  const systems = plants
    .map((plant) => pairSpectraOf(plant, size))
    .map((plant) => ({ plant, filters: prepared.filtersFor(plant) }))
  const indices = systems.map(
    ({ plant, filters }) => filters && indicesOf(pairMatrix(filters), pairMatrix(plant), sampleRateHz, band),
  )

  const nominal = positions[0].pose
  const sideways = positions.flatMap(({ pose }, index) =>
    pose.xM === nominal.xM && pose.zM === nominal.zM && pose.yawDeg === nominal.yawDeg
      ? [{ yM: pose.yM - nominal.yM, separationDb: indices[index]?.separationDb ?? null }]
      : [],
  )
  return {
    indices,
    width: sideways.some(({ yM }) => yM !== 0) ? sweetSpotWidthM(sideways) : null,
    curves: virtualSystem(systems[shownIndex].filters, systems[shownIndex].plant, sampleRateHz),
  }
}

/** The index of the position with the least separation. An unstable one is worse than any. */
export function worstIndex(indices: readonly (Indices | null)[]): number {
  const separations = indices.map((figures) => figures?.separationDb ?? -Infinity)
  return separations.indexOf(Math.min(...separations))
}
