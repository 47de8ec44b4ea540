import { Command } from 'commander'
import { z } from 'zod'
import { controllerJson, controllerMat } from '#shared/control/controller'
import type { FeedbackDesign } from '#shared/control/design'
import { shortcomingsOf } from '#shared/control/notes'
import { type FeedbackReport, POSITION_COLUMNS, WHY_NO_SOUND_CARD } from '#shared/control/report'
import { feedbackSettings } from '#shared/control/settings'
import { type Weights, weightsSchema } from '#shared/control/weights'
import { decodeText } from '#shared/formats/text'
import { messageOf, Refusal } from '#shared/refusal'
import { createFeedbackDesign, designLoop, type FeedbackChoice } from '../../lab/feedback/designs'
import { writeAtomically } from '../../store/files'
import { addBandOption } from '../band-option'
import {
  addUseOption,
  type MeasurementOptions,
  offerPair,
  readMeasurements,
  requireOut,
  selectRecipe,
} from '../measurement-options'
import { type OptionsOf, UsageError } from '../options'
import { addRigOptions } from '../rig-options'
import { addSetOption, settingsFrom } from '../setting-options'
import { print, table, terminalControl } from '../terminal'
import { readFileAs, requireNotAnInput, writePathsFile } from '../user-files'

const command = new Command('feedback')
  .description('design an H-infinity feedback controller, u = C(r − y), and check its loop')
  .argument('[plants...]', 'plant files; the first is the nominal head position')
  .option('--out <file>', 'the controller as JSON (needed with plant files)')
  .option('--mat <file>', 'the controller as a MAT file too')
  .option('--filters <file>', 'its nominal feed-forward equivalent, a filter set with no feedback')
  .option(
    '--weights <file>',
    'use the "weights" of this JSON file, such as an edited controller, instead of searching',
  )
addBandOption(command, 'the band that is scored, in Hz (default: 100 20000)')
addUseOption(command)
addRigOptions(command, 'design from the measured positions of this rig, and keep the design there')
addSetOption(command, feedbackSettings)
command.addHelpText('after', `\n${WHY_NO_SOUND_CARD}`)

type Options = OptionsOf<typeof command> & Omit<MeasurementOptions, 'weights'>

interface Outcome {
  readonly design: FeedbackDesign
  readonly names: readonly string[]
  readonly keptAs?: string
}

async function designFor(
  files: readonly string[],
  options: Options,
  choice: FeedbackChoice,
): Promise<Outcome> {
  const { rig, session, system, use } = options
  if (!rig) {
    const measurements = await readMeasurements(files, { use })
    offerPair(measurements.loudspeakers.length, 'Feedback control')
    return { design: await designLoop(measurements, choice, terminalControl()), names: files }
  }
  const { store, recipe } = await selectRecipe(rig, { session, system, use }, 'write')
  offerPair(recipe.loudspeakerIds.length, 'Feedback control')
  const { record, design } = await createFeedbackDesign(store, recipe, choice, terminalControl())
  const names = record.sources.map(({ name }) => `${name}${record.simulated ? ' (simulated)' : ''}`)
  return { design, names, keptAs: record.name }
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

async function run(files: string[], options: Options): Promise<void> {
  const { rig, session, system, out, mat, filters } = options
  if (rig ? files.length > 0 : files.length === 0 || (session ?? system))
    throw new UsageError('give either plant files, or --rig with the names of what is in it')
  const settings = settingsFrom(options, feedbackSettings)
  if (!rig) await requireOut(files, { out })
  for (const path of [out, mat, filters]) if (path) await requireNotAnInput(path, files)
  const weights = options.weights ? await readFileAs(options.weights, parseWeights) : undefined
  const { design, names, keptAs } = await designFor(files, options, { settings, weights })
  if (out) await writeAtomically(out, controllerJson(design.controller))
  if (mat) await writeAtomically(mat, controllerMat(design.controller))
  if (filters) await writePathsFile(filters, design.filters)

  const { report } = design
  for (const { severity, message } of report.notes)
    console.error(`${severity === 'info' ? 'note' : severity}: ${message}`)
  const { a, b, c, d, prefilter } = design.controller
  const shortcomings = shortcomingsOf(report)
  print({ ...report, curves: undefined, shortcomings, a, b, c, d, prefilter }, [
    ...summary(report, names),
    shortcomings.length > 0 && `This design is not fit for use. ${shortcomings.join(' ')}`,
    ...[out, mat].map((path) => path && `Wrote the controller to ${path}.`),
    filters && `Wrote ${filters}: the nominal feed-forward equivalent, which has no feedback.`,
    keptAs && `Kept in the rig as "${keptAs}".`,
    WHY_NO_SOUND_CARD,
  ])
}

export default command.action(run)
