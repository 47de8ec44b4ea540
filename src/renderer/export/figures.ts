import type { PathExport } from '#shared/export/export-paths'
import { SEPARATION_BASES } from '#shared/export/note'
import type { Figures } from '#shared/export/prepare'
import type { PathKind } from '#shared/signal/paths'
import { seatedFigure } from '../parts/seated-figures'
import type { Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatHz, formatNumber } from '../ui/format'

export function exportFigures(
  { figures, seated }: Pick<PathExport, 'figures' | 'seated'>,
  kind: PathKind,
): Figure[] {
  const { taps, delaySamples, attenuationDb, shortened, separation } = figures
  const common = [
    {
      label: 'Length',
      value: `${taps} taps`,
      note: `${shortened ? `of ${shortened.fromTaps}, ` : ''}at ${formatHz(figures.sampleRateHz)}`,
      help: 'The length of each path in the files.',
    },
    {
      label: 'Latency',
      value: formatNumber(figures.latencyMs, 1, 'ms'),
      note: delaySamples === 0 ? 'as stored' : `moved by ${formatNumber(delaySamples, 0)} samples`,
      help: 'When the direct paths peak in the files. Resampling and cutting move all paths alike.',
    },
    {
      label: 'Gain',
      value: formatNumber(figures.gainDb, 2, 'dB'),
      note: 'in all taps',
      help: 'How much louder the exported paths are than the stored ones.',
    },
  ]
  if (kind === 'plant') return common
  return [
    // The seated figure is that of the whole filters.
    ...(seated && !shortened ? [seatedFigure(seated)] : []),
    {
      label: 'Measured head',
      value: formatDb(separation?.effectiveDb),
      note: separationNote(separation),
      help: "The effective separation that the exported taps give on the design's nominal plant. It is a ceiling, not a result.",
    },
    {
      label: 'Headroom',
      value: formatDb(figures.peakGainDb),
      note:
        attenuationDb === null ? 'leave it in the player' : `the player takes off ${formatDb(attenuationDb)}`,
      help: 'What full-scale tones at both inputs need in the player, at the worst frequency and loudspeaker.',
    },
    ...common,
  ]
}

function separationNote(separation: Figures['separation']): string {
  if (!separation) return "the design's take is deleted"
  const before = formatDb(separation.effectiveBeforeDb)
  const isChanged = separation.effectiveBeforeDb !== null && before !== formatDb(separation.effectiveDb)
  return (isChanged ? `of ${before}, ` : '') + SEPARATION_BASES[separation.basis]
}
