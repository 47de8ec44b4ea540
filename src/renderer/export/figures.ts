import type { PathExport } from '#shared/export/export-paths'
import { SEPARATION_BASES } from '#shared/export/note'
import type { Figures } from '#shared/export/prepare'
import type { PathKind } from '#shared/signal/paths'
import { seatedFigure } from '../parts/seated-figures'
import type { Figure } from '../ui/FigureStrip.vue'
import { formatDb, formatHz, formatNumber } from '../ui/format'

/** They are those of the exported taps, which may have been cut, resampled or rounded. */
export function exportFigures({ figures, seated }: PathExport, kind: PathKind): Figure[] {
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
  const headroomNote =
    attenuationDb === null ? 'leave it in the player' : `the player takes off ${formatDb(attenuationDb)}`
  return [
    // The seated figure is that of the whole filters.
    ...(seated && !shortened ? [seatedFigure(seated)] : []),
    { label: 'Measured head', value: formatDb(separation?.effectiveDb), note: separationNote(separation) },
    { label: 'Headroom', value: formatDb(figures.peakGainDb), note: headroomNote },
    ...common,
  ]
}

function separationNote(separation: Figures['separation']): string {
  if (!separation) return "the design's take is deleted"
  const before = formatDb(separation.effectiveBeforeDb)
  const isChanged = separation.effectiveBeforeDb !== null && before !== formatDb(separation.effectiveDb)
  return (isChanged ? `of ${before}, ` : '') + SEPARATION_BASES[separation.basis]
}
