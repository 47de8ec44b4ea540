// The options with which design, bank, suggest and feedback choose what to design from.
import { Command, type CommandUnknownOpts, InvalidArgumentError, Option } from 'commander'
import { readCurve } from '#shared/formats/curve'
import { type Measurements, requireMeasurements, withLoudspeakers } from '#shared/scoring/measurements'
import { Refusal } from '#shared/refusal'
import { byName, measuredPositions } from '#shared/rig/queries'
import { type Recipe, type RecipeChoices, recipeFor } from '#shared/rig/recipe'
import { parseDecimal } from '#shared/settings'
import { whyOnlyAPair } from '#shared/signal/pair'
import { loudspeakerCount } from '#shared/signal/paths'
import type { Band } from '#shared/signal/spectrum'
import type { RigStore } from '../store/rig-store'
import { addBandOption } from './band-option'
import {
  addObservationOptions,
  describedBy,
  loudspeakerIndex,
  type ObservationOptions,
  readObservations,
} from './observation-files'
import { type CommandWith, UsageError } from './options'
import { addRigOptions, type RigOptions } from './rig-options'
import { acceptedPositions, selectInRig } from './rig-selection'
import type { SettingOptions } from './setting-options'
import { printWarnings } from './terminal'
import { readFileAs, readPathsFile, requireNotAnInput } from './user-files'

export interface MeasurementOptions extends RigOptions, ObservationOptions, SettingOptions {
  readonly use?: readonly string[]
  readonly weights?: readonly number[]
  readonly target?: string
  readonly reference?: string
  readonly out?: string
}

export function addUseOption(command: CommandUnknownOpts): void {
  command.option(
    '--use <a,b,...>',
    'use only these loudspeakers, by number or with --rig also by name; of like ones, the first two play plain stereo',
    (text) => {
      const chosen = text.split(',').map((part) => part.trim())
      if (chosen.length >= 2 && new Set(chosen).size === chosen.length) return chosen
      throw new InvalidArgumentError('Expected two or more different loudspeakers, as in 3,4.')
    },
  )
}

/** What design, bank and suggest start from. */
export function designingCommand(
  name: string,
  rigPurpose: string,
  defaultBoost = '12',
): CommandWith<MeasurementOptions> {
  const ofUsableBand =
    'with files: drive loudspeaker N only from LOW to HIGH Hz, as in 3=400-8000 or 3=400-; may be repeated'
  const command = new Command(name)
    .argument(
      '[plant...]',
      'WAV files with two channels for each loudspeaker; the first is the nominal head position',
    )
    .option('--max-boost <db>', `the filters’ highest gain at equal loudness (default: ${defaultBoost})`)
    .option('--target <curve>', 'the response wanted at the ears: a curve file, or with --rig a curve’s name')
    .addOption(new Option('--usable-band <N=LOW-HIGH>', ofUsableBand).argParser(usableBand).conflicts('rig'))
  addBandOption(command, 'where to cancel, in Hz (default: 200 12000, less at low rates)')
  addUseOption(command)
  addObservationOptions(command)
  addRigOptions(command, rigPurpose)
  return command.hook('preAction', () => {
    const hasFiles = command.args.length > 0
    if (hasFiles === Boolean(command.getOptionValue('rig')))
      throw new UsageError('give either plant files or --rig.')
  })
}

function usableBand(text: string, earlier: Record<string, Band> = {}): Record<string, Band> {
  const [, number, low, high] = /^(\d+)=([^-]*)-([^-]*)$/.exec(text) ?? []
  const band = { lowHz: low ? parseDecimal(low) : 0, highHz: high ? parseDecimal(high) : Infinity }
  if (number && band.lowHz < band.highHz) return { ...earlier, [number]: band }
  throw new InvalidArgumentError(
    'Expected a loudspeaker’s number and two rising frequencies, as in 3=400-8000.',
  )
}

/** Refuses more than a pair for what exists only for one, and says how to choose it. */
export function offerPair(count: number, what: string): void {
  if (count !== 2) throw new Refusal(`${whyOnlyAPair(what, count)} --use 1,2 takes the first pair.`)
}

/** Without a rig nothing else keeps the result, so `--out` is needed. */
export async function requireOut(paths: readonly string[], options: MeasurementOptions): Promise<void> {
  const { out, target, reference, poses, places } = options
  if (!out) throw new UsageError("required option '--out <file>' not specified")
  await requireNotAnInput(out, [...paths, target, reference, poses, places])
}

function requireWeights({ weights }: MeasurementOptions, positions: number): void {
  if (weights && weights.length !== positions) {
    throw new UsageError(
      `--weights needs one value for each of the ${positions} positions; found ${weights.length}.`,
    )
  }
}

export async function readMeasurements(
  paths: readonly string[],
  options: MeasurementOptions,
): Promise<Measurements> {
  requireWeights(options, paths.length)
  const weights = options.weights ?? paths.map(() => 1)
  const observations = await readObservations(paths, options)
  const loudspeakers = describedBy(options, loudspeakerCount(observations[0].plant))
  const curve = options.target ? await readFileAs(options.target, readCurve) : undefined
  printWarnings(curve?.warnings ?? [])
  const reference = options.reference ? await readPathsFile(options.reference, 'plant') : undefined
  const measurements = { observations, weights, loudspeakers, target: curve?.points, reference }
  requireMeasurements(measurements)
  const used = options.use?.map((number) => loudspeakerIndex(number, loudspeakers.length))
  return used ? withLoudspeakers(measurements, used) : measurements
}

/** Opens the rig, and finds the recipe for the accepted takes of its chosen session and loudspeakers. */
export async function selectRecipe(
  folder: string,
  options: MeasurementOptions,
  access: 'read' | 'write',
  choices: (positions: number) => RecipeChoices = () => ({}),
): Promise<{ store: RigStore; recipe: Required<Recipe> }> {
  const selection = await selectInRig(folder, options, access)
  const { store, session, system } = selection
  const { rig } = store
  const { loudspeakers } = rig.setup
  const ids =
    options.use?.map((each) =>
      /^\d+$/.test(each)
        ? loudspeakers[loudspeakerIndex(each, loudspeakers.length)].id
        : byName(loudspeakers, each, 'loudspeaker').id,
    ) ?? system.loudspeakerIds
  if (new Set(ids).size < ids.length) throw new UsageError('--use names one loudspeaker twice.')
  const measured = options.use ? measuredPositions(rig, session, ids) : acceptedPositions(selection)
  const recipe = recipeFor(rig, session, ids, {
    ...choices(measured.length),
    weights: new Map(measured.map(({ position }, index) => [position.id, options.weights?.[index] ?? 1])),
    targetId: options.target ? byName(rig.curves, options.target, 'curve').id : null,
  })
  if (!recipe) {
    throw new Refusal(
      `Session "${session.name}" has no accepted take that swept all of these loudspeakers. Takes from separate ` +
        'streams have no common time base and cannot be combined, so measure them in one take.',
    )
  }
  requireWeights(options, measured.length)
  return { store, recipe }
}
