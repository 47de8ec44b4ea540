import type { EffectiveSeparation } from '#shared/evaluation/effective-separation'
import type { Indices } from '#shared/evaluation/indices'
import { table } from './io'

export interface FigureRow {
  readonly name: string
  /** Null where a feedback loop is unstable. */
  readonly indices: Indices | null
  /** What the figures rest on, where that is known. */
  readonly note?: string
}

const HEADINGS = ['Position', 'Effective', 'Weakest band', 'No filters', 'β', 'Colouration', 'Boost']

export const dbText = (value: number): string => `${value.toFixed(1)} dB`

/** As in "12.4 dB at 2520 Hz". */
export function weakestBandText({ weakestBandDb, weakestBandHz }: EffectiveSeparation): string {
  return `${dbText(weakestBandDb)} at ${Number(weakestBandHz.toPrecision(3))} Hz`
}

/** "No filters" is the effective separation of plain stereo. */
export function figureTable(rows: readonly FigureRow[]): string[] {
  const cells = rows.map(({ name, indices }) =>
    indices
      ? [
          name,
          dbText(indices.effectiveDb),
          weakestBandText(indices),
          ...[indices.naturalEffectiveDb, indices.separationDb, indices.colourationDb, indices.boostDb].map(
            dbText,
          ),
        ]
      : [name, 'unstable', '', '', '', '', ''],
  )
  const lines = table([HEADINGS, ...cells])
  return lines.map((line, index) => `${line}  ${rows[index - 1]?.note ?? ''}`.trimEnd())
}
