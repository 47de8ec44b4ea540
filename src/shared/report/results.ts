import type { Indices } from '../evaluation/indices'
import type { Rig } from '../rig'
import { changesSinceTake } from '../rig/changes'
import { type Evidence, EVIDENCE_LABELS, type ListedTake } from '../rig/queries'
import { designEvidence } from '../rig/verification'
import { fixed } from './html'
import type { ReportedDesign } from './sources'

/** One prediction or one re-measurement. */
export interface Result extends ListedTake {
  readonly evidence: Evidence
  /** Null where a feedback loop is unstable. A re-measurement knows nothing of plain stereo or of boost. */
  readonly figures: (Omit<Indices, 'boostDb' | 'naturalDb' | 'naturalEffectiveDb'> & Partial<Indices>) | null
  /** As in "predicted on design data, simulated". */
  readonly basis: string
}

/** The predictions, and then the re-measurements. */
export function resultsOf(rig: Rig, { design, scored, assessment, checks }: ReportedDesign): Result[] {
  const results = [
    ...scored.map((each, index) => ({ ...each, figures: assessment?.indices[index] ?? null })),
    ...checks.flatMap(({ verification: { measured }, ...check }) =>
      measured ? [{ ...check, figures: measured }] : [],
    ),
  ]
  return results.map((result) => {
    const { take } = result
    const evidence = designEvidence(design, take)
    const outdated = evidence === 'remeasured' && changesSinceTake(rig, take).length > 0
    const words = [
      EVIDENCE_LABELS[evidence],
      take.origin === 'simulated' && 'simulated',
      outdated && 'out of date',
    ]
    return { ...result, evidence, basis: words.filter(Boolean).join(', ') }
  })
}

export function separationText({ figures }: Result): string {
  return figures ? fixed(figures.effectiveDb) : 'unstable'
}
