import type { FeedbackReport, PositionReport } from '#shared/control/report'
import { BETA_WIDTH, measuredWidth } from '#shared/evaluation/sweet-spot'
import type { Pose } from '#shared/geometry'
import type { Figure } from '../../ui/FigureStrip.vue'
import { formatDb, formatWidth } from '../../ui/format'

/** The loop's figures, each above that of least squares. `poses` go with the report's positions. */
export function loopFigures(
  { positions, gamma, states }: FeedbackReport,
  poses: readonly (Pose | undefined)[],
  prefiltered: boolean,
): Figure[] {
  const [nominal] = positions
  const shown = prefiltered ? nominal.prefiltered : nominal.loop
  const width = (figuresOf: (position: PositionReport) => { separationDb: number } | null): string => {
    const placed = poses.flatMap((pose, index) =>
      pose && positions[index] ? [{ pose, figures: figuresOf(positions[index]) }] : [],
    )
    return formatWidth(measuredWidth(placed, BETA_WIDTH))
  }
  return [
    {
      label: 'Separation',
      value: formatDb(shown?.separationDb),
      note: `least squares ${formatDb(nominal.leastSquares.separationDb)}`,
      help: 'β at the nominal position, predicted on design data: a ceiling, not a result.',
    },
    {
      label: 'Sweet spot',
      value: width(({ loop }) => loop),
      note: `least squares ${width(({ leastSquares }) => leastSquares)}`,
      help: 'The sideways distance over which the loop is stable and β stays above 10 dB, from the measured positions.',
    },
    {
      label: prefiltered ? 'Colouration, pre-filtered' : 'Colouration',
      value: formatDb(shown?.colourationDb),
      note: `least squares ${formatDb(nominal.leastSquares.colourationDb)}`,
      help: 'σ: the standard deviation of the intended ear’s level over the band, at the nominal position.',
    },
    {
      label: 'Absolute gain',
      value: formatDb(nominal.loop?.gainDb),
      note: 'of the loop alone',
      help: 'How loud the intended ear hears the input. A loop that tracked it would have 0 dB; far below that, feedback does little.',
    },
    {
      label: 'Boost',
      value: formatDb(shown?.boostDb),
      note: `least squares ${formatDb(nominal.leastSquares.boostDb)}`,
      help: 'The peak gain from input to loudspeakers when the result is as loud as plain stereo.',
    },
    {
      label: 'γ',
      value: gamma.toFixed(3),
      note: `${states} states`,
      help: 'The bound on the weighted loop’s H∞ norm. Below 1, the loop meets both weights.',
    },
  ]
}
