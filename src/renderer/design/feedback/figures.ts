import type { FeedbackReport, PositionReport } from '#shared/control/report'
import { BETA_WIDTH, criterionText, EFFECTIVE_WIDTH, measuredWidth } from '#shared/evaluation/sweet-spot'
import type { DesignRecord } from '#shared/rig/records'
import type { Figure } from '../../ui/FigureStrip.vue'
import { formatDb, formatWidth } from '../../ui/format'
import { GLOSSARY } from '../../ui/glossary'

/** The loop's figures, each above that of least squares. The design's sources go with the report's positions. */
export function loopFigures(
  { positions, gamma, states }: FeedbackReport,
  { sources, settings }: DesignRecord,
): Figure[] {
  const prefiltered = settings.prefilter === true
  const [nominal] = positions
  const shown = prefiltered ? nominal.prefiltered : nominal.loop
  // A report of the first release has only β.
  const hasOnlyBeta = nominal.leastSquares.effectiveDb === undefined
  const criterion = hasOnlyBeta ? BETA_WIDTH : EFFECTIVE_WIDTH
  const width = (figuresOf: (position: PositionReport) => PositionReport['leastSquares'] | null): string => {
    const placed = sources.flatMap(({ pose }, index) => {
      if (!pose || !positions[index]) return []
      const figures = figuresOf(positions[index])
      return [{ pose, figures: figures && { effectiveDb: NaN, ...figures } }]
    })
    return formatWidth(measuredWidth(placed, criterion))
  }
  const beside = (label: string, key: keyof PositionReport['leastSquares']): Figure => ({
    label,
    value: formatDb(shown?.[key]),
    note: `LS ${formatDb(nominal.leastSquares[key])}`,
    help: `${GLOSSARY[label]} This is at the nominal position and on design data, so a ceiling. LS is least squares.`,
  })
  return [
    ...(hasOnlyBeta ? [] : [beside('Effective', 'effectiveDb'), beside('Weakest band', 'weakestBandDb')]),
    beside('β', 'separationDb'),
    {
      label: `Width over ${criterion.levelDb} dB`,
      value: width(({ loop }) => loop),
      note: `LS ${width(({ leastSquares }) => leastSquares)}`,
      help: `The sideways distance with a stable loop and ${criterionText(criterion)}, from the measured positions.`,
    },
    { ...beside('σ', 'colourationDb'), label: prefiltered ? 'σ, pre-filtered' : 'Colouration' },
    {
      label: 'Absolute gain',
      value: formatDb(nominal.loop?.gainDb),
      note: 'loop alone',
      help: 'How loud the intended ear hears the input. A loop that tracked it would have 0 dB; far below that, feedback does little.',
    },
    beside('Boost', 'boostDb'),
    {
      label: 'γ',
      value: gamma.toFixed(3),
      note: `${states} states`,
      help: 'The bound on the weighted loop’s H∞ norm. Below 1, the loop meets both weights.',
    },
  ]
}
