import { fileSafeName } from '../formats/file-name'
import type { NamedBytes } from '../formats/named-bytes'
import { Refusal } from '../refusal'
import { parseSettings, type SettingValue } from '../settings'
import { type PathSet, requireSignal } from '../signal/paths'
import { cautionsOf, factsOf, noteFile } from './note'
import { type Figures, prepare } from './prepare'
import type { Reference } from './separation'
import type { Subject, Written } from './target'
import { type TargetName, TARGETS, targetsFor } from './targets'

export interface Bundle extends Written {
  /** Names a zip of the files. */
  readonly stem: string
  readonly note: NamedBytes
  readonly facts: readonly string[]
  readonly cautions: readonly string[]
}

export interface PathExport extends Bundle {
  readonly figures: Figures
  /** The paths as the files hold them, before any rounding. */
  readonly set: PathSet
}

/** Filters or a plant as the files of one target. `values` may be typed text. */
export async function exportPaths(
  subject: Subject,
  format: TargetName,
  values: Readonly<Record<string, SettingValue | undefined>> = {},
  reference?: Reference,
): Promise<PathExport> {
  const target = TARGETS[format]
  if (!targetsFor(subject.kind).includes(format)) {
    throw new Refusal(
      `${target.label} plays filters. A plant is exported as one of ${targetsFor('plant').join(', ')}.`,
    )
  }
  requireSignal(subject.set)
  const options = parseSettings(target.settings, values)
  const { set, figures } = prepare(subject, options, target.fixedPoint?.(options) ?? null, reference)
  const cautions = cautionsOf(subject, figures, options)
  const facts = factsOf(subject, figures, cautions)
  const stem = `${labelledStem(subject)}_${set.sampleRateHz}`
  const { gainDb, delaySamples } = figures
  const { files, steps } = await target.write({ subject, set, gainDb, delaySamples, stem, facts }, options)
  const untried = target.runWith.length
    ? []
    : [`This follows the documentation of ${target.label} and has not been run on it.`]
  const note = noteFile(format, [...facts, ...untried], steps)
  return { stem: `${stem}_${format}`, files, note, steps, facts, cautions, figures, set }
}

/** The name carries the labels too, since WAV files and plain coefficients hold no comment. */
function labelledStem({ name, kind, set, simulated, fromFeedback }: Subject): string {
  const stem = fileSafeName(name.replace(new RegExp(`_${set.sampleRateHz}$`), ''), kind)
  const labels = [simulated && 'simulated', fromFeedback && 'feed-forward']
  return [stem, ...labels.filter((label) => label && !stem.includes(label))].join('-')
}
