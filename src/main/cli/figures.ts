import type { EffectiveSeparation } from '#shared/evaluation/effective-separation'
import type { Indices } from '#shared/evaluation/indices'
import type { PoseOutcome } from '#shared/evaluation/movement'
import { criterionText, type SweetSpotWidth, widthText } from '#shared/evaluation/sweet-spot'
import type { Finding } from '#shared/measurement/findings'
import { table } from './terminal'

export interface FigureRow {
  readonly name: string
  /** Null where a feedback loop is unstable. */
  readonly indices: Indices | null
  /** What the figures rest on, where that is known. */
  readonly note?: string
}

/** "No filters" is the effective separation of plain stereo. */
export const SEPARATION_HEADINGS = ['Effective', 'Weakest band', 'No filters', 'β']

export const dbText = (value: number): string => `${value.toFixed(1)} dB`

/** As in "12.4 dB at 2520 Hz". */
export function weakestBandText({ weakestBandDb, weakestBandHz }: EffectiveSeparation): string {
  return `${dbText(weakestBandDb)} at ${Number(weakestBandHz.toPrecision(3))} Hz`
}

export function separationCells(indices: Exclude<PoseOutcome, string>): string[] {
  const { effectiveDb, naturalEffectiveDb, separationDb } = indices
  return [dbText(effectiveDb), weakestBandText(indices), dbText(naturalEffectiveDb), dbText(separationDb)]
}

export function figureTable(rows: readonly FigureRow[]): string[] {
  const cells = rows.map(({ name, indices }) =>
    indices
      ? [name, ...separationCells(indices), dbText(indices.colourationDb), dbText(indices.boostDb)]
      : [name, 'unstable'],
  )
  const lines = table([['Position', ...SEPARATION_HEADINGS, 'Colouration', 'Boost'], ...cells])
  return lines.map((line, index) => `${line}  ${rows[index - 1]?.note ?? ''}`.trimEnd())
}

/** The measured head's, which says nothing of other movements or other people. */
export function widthLine(width: SweetSpotWidth): string {
  return `Sweet spot: ${widthText(width)} with ${criterionText(width)}, for the measured head moving sideways`
}

export function findingLine({ severity, code, message }: Finding): string {
  return `${severity} (${code}): ${message}`
}
