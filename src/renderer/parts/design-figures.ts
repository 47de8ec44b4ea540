import type { Scored } from '#shared/api/design'
import { criterionText, EFFECTIVE_WIDTH } from '#shared/evaluation/sweet-spot'
import { samePose } from '#shared/geometry'
import { type Assessment, worstIndex } from '#shared/scoring/assessment'
import type { Indices } from '#shared/evaluation/indices'
import { type Evidence, EVIDENCE_LABELS, type ListedTake } from '#shared/rig/queries'
import type { DesignRecord, Take } from '#shared/rig/records'
import { type Column, dbColumn } from '../ui/columns'
import type { Figure } from '../ui/FigureStrip.vue'
import { formatBandHz, formatDb, formatNumber, formatWidth } from '../ui/format'
import { seatedFigure, sweetSpotFigure } from './seated-figures'

type Timing = Pick<DesignRecord, 'latencySamples' | 'sampleRateHz'>

export interface ScoredPosition extends ListedTake {
  readonly evidence: Evidence
  /** Null where a feedback loop is unstable. */
  readonly indices: Indices | null
  readonly worst: boolean
}

/** Empty if the scores are about other takes than `listed`, as they are while new ones are on their way. */
export function scoredRows(
  { takeIds, indices }: Scored,
  listed: readonly ListedTake[],
  evidenceOn: (take: Take) => Evidence,
): ScoredPosition[] {
  if (takeIds.join() !== listed.map(({ take }) => take.id).join()) return []
  const worst = indices.length > 1 ? worstIndex(indices) : -1
  return listed.map((each, index) => ({
    ...each,
    evidence: evidenceOn(each.take),
    indices: indices[index],
    worst: index === worst,
  }))
}

export function formatSeparation(indices: Indices | null): string {
  return indices ? formatDb(indices.effectiveDb) : 'unstable'
}

export function indexColumn(heading: string, key: keyof Indices): Column<{ indices?: Indices | null }> {
  return dbColumn(heading, ({ indices }) => indices?.[key])
}

const SHORT_EVIDENCE: Readonly<Record<Evidence, string>> = {
  design: 'on design data',
  retake: 'on a later take',
  'left-out': 'left out of design',
  'other-session': 'in another session',
  remeasured: 're-measured',
}

/** What a sweet-spot width rests on: the positions that give it are those beside the nominal one. */
function widthEvidence(rows: readonly ScoredPosition[]): Evidence {
  const [nominal, ...others] = rows
  const beside = others.filter(({ pose }) => !samePose(pose, { ...pose, yM: nominal.pose.yM }))
  const weakestFirst = ['design', 'retake', 'other-session'] as const
  return weakestFirst.find((kind) => beside.some(({ evidence }) => evidence === kind)) ?? 'left-out'
}

export function formatLatency({ latencySamples, sampleRateHz }: Timing): string {
  return formatNumber((1000 * latencySamples) / sampleRateHz, 1, 'ms')
}

/** The figures that stay in view. A feedback loop has no seated ones, so the measured positions stand in. */
export function headlineFigures(
  rows: readonly ScoredPosition[],
  { seated, width, headroomDb }: Assessment,
  timing: Timing,
): Figure[] {
  const [nominal] = rows
  const worst = rows.find((row) => row.worst)
  const { indices } = nominal
  const measuredHead = {
    label: 'Measured head',
    value: formatSeparation(indices),
    note: SHORT_EVIDENCE[nominal.evidence],
    help: `Effective separation at “${nominal.position.name}”, ${EVIDENCE_LABELS[nominal.evidence]}; the head alone gives ${formatDb(indices?.naturalEffectiveDb)}. A figure on design data is a ceiling, not a result.`,
  }
  const weakestAt = indices ? `at ${formatBandHz(indices.weakestBandHz)}` : 'third octave'
  const withoutSeat = [
    measuredHead,
    { label: 'Weakest band', value: formatDb(indices?.weakestBandDb), note: weakestAt },
    {
      label: 'Worst position',
      value: worst ? formatSeparation(worst.indices) : '–',
      note: worst ? SHORT_EVIDENCE[worst.evidence] : 'only one measured',
      help: worst
        ? `Effective separation at “${worst.position.name}”, ${EVIDENCE_LABELS[worst.evidence]}.`
        : 'Measure more positions to see what remains when the head moves.',
    },
    {
      label: 'Sweet spot',
      value: formatWidth(width),
      note: width ? `effective over ${formatNumber(width.levelDb, 0, 'dB')}` : 'needs side positions',
      help: `The sideways distance with ${criterionText(EFFECTIVE_WIDTH)}, ${EVIDENCE_LABELS[widthEvidence(rows)]}. It is a range where the positions are too far apart to know, and has ≥ where they end too soon.`,
    },
  ]
  return [
    ...(seated ? [seatedFigure(seated), measuredHead, sweetSpotFigure(seated)] : withoutSeat),
    { label: 'Colouration', value: formatDb(indices?.colourationDb), note: 'of the measured head' },
    { label: 'Headroom', value: formatDb(headroomDb), note: `boost ${formatDb(indices?.boostDb)}` },
    { label: 'Latency', value: formatLatency(timing), note: 'of the filters' },
  ]
}
