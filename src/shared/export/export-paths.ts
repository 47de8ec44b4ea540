import { fileSafeName } from '../formats/file-name'
import { Refusal } from '../refusal'
import { parseSettings, type SettingValue } from '../settings'
import { type PathSet, requireSignal } from '../signal/paths'
import { cautionsOf, factsOf, type Noted, withNote } from './note'
import { type Figures, prepare } from './prepare'
import { checkedOutputs, playerOutputs, routesOf } from './routing'
import type { Reference } from './separation'
import type { Subject } from './target'
import { type TargetName, TARGETS, targetsFor } from './targets'

export interface Bundle extends Noted {
  /** Names a zip of the files. */
  readonly stem: string
  readonly facts: readonly string[]
  readonly cautions: readonly string[]
}

export interface PathExport extends Bundle {
  readonly figures: Figures
  readonly seated: Subject['seated']
  /** The paths as the files hold them, before any rounding. */
  readonly set: PathSet
  /** The output of each loudspeaker, counted from 1. */
  readonly outputs: readonly number[]
}

/** Filters or a plant as the files of one target. `values` may be typed text. */
export async function exportPaths(
  subject: Subject,
  format: TargetName,
  values: Readonly<Record<string, SettingValue | undefined>> = {},
  reference?: Reference,
): Promise<PathExport> {
  const target = TARGETS[format]
  if (!targetsFor(subject.set.kind).includes(format)) {
    throw new Refusal(
      `${target.label} plays filters. A plant is exported as one of ${targetsFor('plant').join(', ')}.`,
    )
  }
  requireSignal(subject.set)
  const outputs = checkedOutputs(subject.set, subject.outputs)
  const obstacle = target.obstacle?.(outputs)
  if (obstacle) throw new Refusal(`${target.label} cannot hold this design: ${obstacle}`)
  const options = parseSettings(target.settings, values)
  const { set, figures } = prepare(subject, options, target.fixedPoint?.(options) ?? null, reference)
  const cautions = [...cautionsOf(subject, figures, options), ...(target.cautions?.(set) ?? [])]
  const facts = factsOf(
    target.hasFixedOutputs ? { ...subject, outputs: undefined } : subject,
    figures,
    cautions,
  )
  const stem = `${labelledStem(subject)}_${set.sampleRateHz}`
  const { gainDb, delaySamples } = figures
  const attenuationDb = figures.attenuationDb ?? 0
  const routes = routesOf(set)
  const delivery = { subject, set, routes, gainDb, delaySamples, attenuationDb, stem, facts }
  const written = await target.write({ ...delivery, outputs: playerOutputs(routes, outputs) }, options)
  const untried = target.runWith.length
    ? []
    : [`This follows the documentation of ${target.label} and has not been run on it.`]
  const contents = withNote(written, format, [...facts, ...untried])
  return {
    stem: `${stem}_${format}`,
    ...contents,
    facts,
    cautions,
    figures,
    seated: subject.seated,
    set,
    outputs,
  }
}

/** The name carries the labels too, since WAV files and plain coefficients hold no comment. */
function labelledStem({ name, set, simulated, standIn }: Subject): string {
  const stem = fileSafeName(name.replace(new RegExp(`_${set.sampleRateHz}$`), ''), set.kind)
  const labels = [simulated && 'simulated', standIn?.stem]
  return [stem, ...labels.filter((label) => label && !stem.includes(label))].join('-')
}
