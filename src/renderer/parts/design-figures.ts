import type { Scored } from '#shared/api/design'
import { METHODS, METHOD_NAMES } from '#shared/design/methods'
import { worstIndex } from '#shared/maps/assessment'
import type { Indices } from '#shared/evaluation/indices'
import type { Rig } from '#shared/rig'
import { type Evidence, EVIDENCE_LABELS, evidenceOf } from '#shared/rig/queries'
import type { Position } from '#shared/rig/records'
import type { Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatNumber, formatWidth } from '../ui/format'

export interface ScoredPosition {
  readonly position: Position
  readonly evidence: Evidence
  /** Null where a feedback loop is unstable. */
  readonly indices: Indices | null
  readonly worst: boolean
}

export function methodLabel(method: string): string {
  const name = METHOD_NAMES.find((each) => each === method)
  return name ? METHODS[name].label : 'H∞ feedback'
}

/** Empty if the scores are about takes that have left the rig since. */
export function scoredPositions(
  rig: Rig,
  scored: Scored,
  designedFrom: readonly { readonly takeId: string }[],
): ScoredPosition[] {
  const takes = new Map(rig.takes.map((take) => [take.id, take]))
  const positions = new Map(
    rig.sessions.flatMap((session) => session.positions.map((position) => [position.id, position])),
  )
  const sources = designedFrom.map(({ takeId }) => ({
    takeId,
    positionId: takes.get(takeId)?.positionId ?? '',
    weight: 1,
  }))
  const worst = scored.takeIds.length > 1 ? worstIndex(scored.indices) : -1
  const rows = scored.takeIds.flatMap((id, index) => {
    const take = takes.get(id)
    const position = take && positions.get(take.positionId)
    return take && position
      ? [
          {
            position,
            evidence: evidenceOf(sources, take),
            indices: scored.indices[index],
            worst: index === worst,
          },
        ]
      : []
  })
  return rows.length === scored.takeIds.length ? rows : []
}

export function formatSeparation(indices: Indices | null): string {
  return indices ? formatDb(indices.separationDb) : 'unstable'
}

const SHORT_EVIDENCE: Readonly<Record<Evidence, string>> = {
  design: 'on design data',
  retake: 'on a later take',
  'left-out': 'left out of design',
  remeasured: 're-measured',
}

/** What a sweet-spot width rests on: the positions that give it are those beside the nominal one. */
export function widthEvidence(rows: readonly ScoredPosition[]): Evidence {
  const [nominal, ...others] = rows
  const beside = others.filter(({ position }) => position.yM !== nominal.position.yM)
  const weakestFirst = ['design', 'retake'] as const
  return weakestFirst.find((kind) => beside.some(({ evidence }) => evidence === kind)) ?? 'left-out'
}

/** The figures that stay in view. */
export function headlineFigures(
  rows: readonly ScoredPosition[],
  scored: Scored,
  latencyMs: number,
): Figure[] {
  const [nominal] = rows
  const worst = rows.find((row) => row.worst)
  const { indices } = nominal
  return [
    {
      label: 'Separation',
      value: formatSeparation(indices),
      note: SHORT_EVIDENCE[nominal.evidence],
      help: `β at “${nominal.position.name}”, ${EVIDENCE_LABELS[nominal.evidence]}; the head alone gives ${formatDb(indices?.naturalDb)}. A figure on design data is a ceiling, not a result.`,
    },
    {
      label: 'Worst position',
      value: worst ? formatSeparation(worst.indices) : '–',
      note: worst ? SHORT_EVIDENCE[worst.evidence] : 'only one measured',
      help: worst
        ? `β at “${worst.position.name}”, ${EVIDENCE_LABELS[worst.evidence]}.`
        : 'Measure more positions to see what is left when the head moves.',
    },
    {
      label: 'Sweet spot',
      value: formatWidth(scored.width),
      note: scored.width ? SHORT_EVIDENCE[widthEvidence(rows)] : 'needs side positions',
      help: 'The sideways distance over which β stays above 10 dB, from the measured positions. “≥” means that they end before it falls.',
    },
    {
      label: 'Colouration',
      value: formatDb(indices?.colourationDb),
      note: 'σ, intended ear',
      help: 'The standard deviation of the intended ear’s level over the band, at the nominal position.',
    },
    {
      label: 'Boost',
      value: formatDb(indices?.boostDb),
      note: 'headroom needed',
      help: 'The filters’ peak gain when they are as loud as no filters.',
    },
    {
      label: 'Latency',
      value: formatNumber(latencyMs, 1, 'ms'),
      note: 'of the filters',
      help: 'The delay up to the filters’ main peak.',
    },
  ]
}
