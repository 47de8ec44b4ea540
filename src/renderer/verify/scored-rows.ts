import type { DesignScores } from '#shared/api/verify'
import { worstIndex } from '#shared/scoring/assessment'
import type { MeasuredPosition } from '#shared/rig/queries'
import type { DesignRecord } from '#shared/rig/records'
import { designEvidence } from '#shared/rig/verification'
import type { ScoredPosition } from '../parts/design-figures'

/** Empty if the scores are about other takes than `measured`, as they are while new ones are on their way. */
export function scoredRows(
  design: DesignRecord,
  { takeIds, indices }: DesignScores,
  measured: readonly MeasuredPosition[],
): ScoredPosition[] {
  if (takeIds.join() !== measured.map(({ take }) => take.id).join()) return []
  const worst = indices.length > 1 ? worstIndex(indices) : -1
  return measured.map(({ position, take }, index) => ({
    position,
    evidence: designEvidence(design, take),
    indices: indices[index],
    worst: index === worst,
  }))
}
