import type { FeedbackReport, PositionReport } from '#shared/control/report'
import { BETA_WIDTH, criterionText, EFFECTIVE_WIDTH, measuredWidth } from '#shared/evaluation/sweet-spot'
import type { DesignRecord } from '#shared/rig/records'
import type { Figure } from '../../ui/FigureStrip.vue'
import { formatDb, formatWidth } from '../../ui/format'

/** The loop's figures, each above that of least squares. The design's sources go with the report's positions. */
export function loopFigures(
  { positions, gamma, states }: FeedbackReport,
  { sources, settings }: DesignRecord,
): Figure[] {
  const prefiltered = settings.prefilter === true
  const [nominal] = positions
  const shown = prefiltered ? nominal.prefiltered : nominal.loop
  // A report of the first release has only β.
  const criterion = nominal.leastSquares.effectiveDb === undefined ? BETA_WIDTH : EFFECTIVE_WIDTH
  const width = (figuresOf: (position: PositionReport) => PositionReport['leastSquares'] | null): string => {
    const placed = sources.flatMap(({ pose }, index) => {
      if (!pose || !positions[index]) return []
      const figures = figuresOf(positions[index])
      return [{ pose, figures: figures && { effectiveDb: NaN, ...figures } }]
    })
    return formatWidth(measuredWidth(placed, criterion))
  }
  const beside = (label: string, key: keyof PositionReport['leastSquares'], help: string): Figure => ({
    label,
    value: formatDb(shown?.[key]),
    note: `LS ${formatDb(nominal.leastSquares[key])}`,
    help,
  })
  function separation(label: string, key: keyof PositionReport['leastSquares'], what: string): Figure[] {
    if (nominal.leastSquares[key] === undefined) return []
    const help = `${what} at the nominal position, predicted on design data: a ceiling, not a result. LS is least squares.`
    return [beside(label, key, help)]
  }
  return [
    ...separation('Effective', 'effectiveDb', 'The effective separation'),
    ...separation('Weakest band', 'weakestBandDb', 'The separation in the worst third octave'),
    ...separation('β', 'separationDb', 'The mean separation in decibels, as the paper gives it,'),
    {
      label: `Width over ${criterion.levelDb} dB`,
      value: width(({ loop }) => loop),
      note: `LS ${width(({ leastSquares }) => leastSquares)}`,
      help: `The sideways distance with a stable loop and ${criterionText(criterion)}, from the measured positions.`,
    },
    beside(
      prefiltered ? 'σ, pre-filtered' : 'Colouration',
      'colourationDb',
      'σ: the standard deviation of the intended ear’s level over the band, at the nominal position.',
    ),
    {
      label: 'Absolute gain',
      value: formatDb(nominal.loop?.gainDb),
      note: 'loop alone',
      help: 'How loud the intended ear hears the input. A loop that tracked it would have 0 dB; far below that, feedback does little.',
    },
    beside(
      'Boost',
      'boostDb',
      'The peak gain from input to loudspeakers when the result is as loud as plain stereo.',
    ),
    {
      label: 'γ',
      value: gamma.toFixed(3),
      note: `${states} states`,
      help: 'The bound on the weighted loop’s H∞ norm. Below 1, the loop meets both weights.',
    },
  ]
}
