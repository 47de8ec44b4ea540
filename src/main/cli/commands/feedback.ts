import type { Command } from 'commander'
import { z } from 'zod'
import { controllerJson, controllerMat } from '#shared/control/controller'
import type { FeedbackDesign } from '#shared/control/design'
import { type FeedbackReport, POSITION_COLUMNS, WHY_NO_SOUND_CARD } from '#shared/control/report'
import { feedbackSettings } from '#shared/control/settings'
import { type Weights, weightsSchema } from '#shared/control/weights'
import { decodeText } from '#shared/formats/text'
import { messageOf, Refusal } from '#shared/refusal'

import { describeSettings, expectation, parseSettings } from '#shared/settings'
import type { Plant } from '#shared/signal/paths'
import type { Band } from '#shared/signal/spectrum'
import { addFeedbackDesign } from '../../lab/feedback/designs'
import { feedbackJob } from '../../lab/feedback/feedback.job'
import { loadPlant } from '../../lab/takes'
import { runJob } from '../../lab/workers/pool'
import { writeAtomically } from '../../store/files'
import { acceptedPositions } from '../accepted-positions'
import { addBandOption } from '../band-option'
import {
  interruptSignal,
  type JsonOption,
  print,
  progressPrinter,
  readFileAs,
  readPathsFile,
  table,
  writePathsFile,
} from '../io'
import { assignment, asUsage } from '../options'
import { requireNotAnInput } from '../own-input'
import { addRigOptions, type RigOptions, selectInRig } from '../rig-options'

interface Options extends JsonOption, RigOptions {
  readonly band?: Band
  readonly set?: Record<string, string>
  readonly weights?: string
  readonly out?: string
  readonly mat?: string
  readonly filters?: string
}

interface Source {
  readonly names: readonly string[]
  readonly plants: readonly Plant[]
  /** Stores the design where the plants came from, and says so. */
  readonly keep?: (design: FeedbackDesign) => Promise<string>
}

async function rigSource(folder: string, options: Options): Promise<Source> {
  const selection = await selectInRig(folder, options, 'write')
  const { store } = selection
  const measured = acceptedPositions(selection)
  const takeIds = measured.map(({ take }) => take.id)
  return {
    names: measured.map(
      ({ position, take }) => `${position.name}${take.origin === 'simulated' ? ' (simulated)' : ''}`,
    ),
    plants: await Promise.all(takeIds.map((id) => loadPlant(store, id))),
    keep: async (design) => `Kept in the rig as "${(await addFeedbackDesign(store, takeIds, design)).name}".`,
  }
}

function parseWeights(bytes: Uint8Array): Weights {
  try {
    return z.object({ weights: weightsSchema }).parse(JSON.parse(decodeText(bytes))).weights
  } catch (error) {
    const cause = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)
    throw new Refusal(`Expected JSON with "weights", as in a controller file.\n${cause}`)
  }
}

function summary(report: Omit<FeedbackReport, 'curves'>, names: readonly string[]): string[] {
  const { gamma, states, model, checks, band, leastSquares, positions } = report
  const db = (value: number | undefined): string => value?.toFixed(1) ?? '-'
  return [
    `Model: ${model.states} states, error ${db(model.errorDb)} dB. Controller: ${states} states, γ = ${gamma.toFixed(4)}.`,
    `Checks: stable on the model, norm ${checks.norm.toFixed(4)}, ‖ΔT‖ ${checks.smallGain.toFixed(2)}, simulation against frequency response ${checks.simulationErrorDb.toFixed(0)} dB.`,
    `Predicted on design data, in dB from ${band.lowHz} to ${band.highHz} Hz. LS is least squares with ${leastSquares.taps} taps and a delay of ${leastSquares.delaySamples}.`,
    '',
    ...table([
      ['Position', 'Loop', ...Object.keys(POSITION_COLUMNS)],
      ...positions.map((position, index) => [
        names[index],
        position.loop ? 'stable' : 'UNSTABLE',
        ...Object.values(POSITION_COLUMNS).map((figureOf) => db(figureOf(position))),
      ]),
    ]),
    '',
  ]
}

export function define(command: Command): void {
  const settingLines = [...describeSettings(feedbackSettings)].map(
    ([key, setting]) => `  ${key}: ${expectation(setting)}\n      ${setting.help}`,
  )
  command
    .description('design an H-infinity feedback controller, u = C(r − y), and check its loop')
    .argument('[plants...]', 'plant files; the first is the nominal head position')
    .option('--out <file>', 'the controller as JSON (needed with plant files)')
    .option('--mat <file>', 'the controller as a MAT file too')
    .option('--filters <file>', 'its nominal feed-forward equivalent, a filter set with no feedback')
    .option(
      '--weights <file>',
      'use the "weights" of this JSON file, such as an edited controller, instead of searching',
    )
    .option('--set <KEY=VALUE>', 'any of the settings below', assignment)
    .addHelpText('after', `\nSettings:\n${settingLines.join('\n')}\n\n${WHY_NO_SOUND_CARD}`)
  addBandOption(command, 'the band that is scored, in Hz (default: 100 20000)')
  addRigOptions(command, 'design from the measured positions of this rig, and keep the design there')
  command.action(async (files: string[], options: Options) => {
    const { rig, session, system, out, mat, filters } = options
    if (rig ? files.length > 0 : files.length === 0 || (session ?? system))
      command.error('error: give either plant files, or --rig with the names of what is in it')
    if (!rig && !out) command.error("error: required option '--out <file>' not specified")
    const settings = asUsage(command, () =>
      parseSettings(feedbackSettings, { ...options.band, ...options.set }),
    )
    for (const path of [out, mat, filters]) if (path) await requireNotAnInput(path, files)
    const weights = options.weights ? await readFileAs(options.weights, parseWeights) : undefined
    const { names, plants, keep }: Source = rig
      ? await rigSource(rig, options)
      : { names: files, plants: await Promise.all(files.map((file) => readPathsFile(file, 'plant'))) }

    const design = await runJob(
      feedbackJob,
      { plants, settings, weights },
      { signal: interruptSignal(), report: progressPrinter() },
    )
    if (out) await writeAtomically(out, controllerJson(design.controller))
    if (mat) await writeAtomically(mat, controllerMat(design.controller))
    if (filters) await writePathsFile(filters, design.filters)
    const kept = await keep?.(design)

    const { report } = design
    for (const { severity, message } of report.notes)
      console.error(`${severity === 'info' ? 'note' : severity}: ${message}`)
    const { a, b, c, d, prefilter } = design.controller
    print(options, { ...report, curves: undefined, a, b, c, d, prefilter }, [
      ...summary(report, names),
      ...[out, mat].flatMap((path) => (path ? [`Wrote the controller to ${path}.`] : [])),
      ...(filters ? [`Wrote ${filters}: the nominal feed-forward equivalent, which has no feedback.`] : []),
      ...(kept ? [kept] : []),
      WHY_NO_SOUND_CARD,
    ])
  })
}
