import { type Command, Option } from 'commander'
import {
  defaultMethod,
  type Design,
  designFilters,
  METHOD_NAMES,
  type MethodName,
  METHODS,
} from '#shared/design/methods'
import { evaluate } from '#shared/evaluation/indices'
import { readCurve } from '#shared/formats/curve'
import { EVIDENCE_LABELS, referenceTake } from '#shared/rig/queries'
import { parseSettings, type SettingValues } from '#shared/settings'
import { lengthOf, type Plant } from '#shared/signal/paths'
import type { Band } from '#shared/signal/spectrum'
import { createDesign } from '../../lab/design/recipes'
import { loadPlant } from '../../lab/takes'
import { acceptedPositions } from '../accepted-positions'
import { addBandOption } from '../band-option'
import { figureTable } from '../figures'
import { type JsonOption, print, readFileAs, readPathsFile, writePathsFile } from '../io'
import { assignment, asUsage, numberIn } from '../options'
import { requireNotAnInput } from '../own-input'
import { addRigOptions, byName, type RigOptions, selectInRig } from '../rig-options'
import { settingsHelp } from '../settings-help'
import { printWarnings } from '../warnings'

interface Options extends JsonOption, RigOptions {
  readonly method?: MethodName
  readonly preset?: string
  readonly band?: Band
  readonly taps?: string
  readonly maxBoost?: string
  readonly set?: Record<string, string>
  readonly weights?: number[]
  readonly target?: string
  readonly reference?: string
  readonly name?: string
  readonly out?: string
}

interface Outcome {
  readonly method: MethodName
  readonly design: Design
  readonly positions: readonly { readonly name: string; readonly plant: Plant }[]
  readonly storedAs?: string
}

/** The method and its settings: a preset, then the flags, then `--set`. */
function choose(
  options: Options,
  positions: number,
  command: Command,
  base: SettingValues = {},
): { method: MethodName; settings: SettingValues } {
  const method = options.method ?? defaultMethod(positions)
  const { presets = {}, settings: schema } = METHODS[method]
  const preset = Object.keys(presets).find((name) => name.toLowerCase() === options.preset?.toLowerCase())
  if (options.preset && !preset) {
    command.error(
      `error: ${method} has no preset "${options.preset}". It has: ${Object.keys(presets).join(', ') || 'none'}.`,
    )
  }
  if (options.weights && options.weights.length !== positions) {
    command.error(
      `error: --weights needs one value for each of the ${positions} positions; found ${options.weights.length}.`,
    )
  }
  const flags = Object.entries({ ...options.band, taps: options.taps, maxBoostDb: options.maxBoost }).filter(
    ([, value]) => value !== undefined,
  )
  const values = { ...base, ...(preset && presets[preset]), ...Object.fromEntries(flags), ...options.set }
  return { method, settings: asUsage(command, () => parseSettings(schema, values) as SettingValues) }
}

async function fromFiles(paths: readonly string[], options: Options, command: Command): Promise<Outcome> {
  if (!options.out) command.error("error: required option '--out <file>' not specified")
  const { method, settings } = choose(options, paths.length, command)
  await requireNotAnInput(options.out, [...paths, options.target, options.reference])
  const plants = await Promise.all(paths.map((path) => readPathsFile(path, 'plant')))
  const curve = options.target ? await readFileAs(options.target, readCurve) : undefined
  printWarnings(curve?.warnings ?? [])
  const reference = options.reference ? await readPathsFile(options.reference, 'plant') : undefined
  const design = designFilters({
    method,
    settings,
    plants,
    weights: options.weights,
    target: curve?.points,
    reference,
  })
  return { method, design, positions: plants.map((plant, index) => ({ name: paths[index], plant })) }
}

async function fromRig(folder: string, options: Options, command: Command): Promise<Outcome> {
  const selection = await selectInRig(folder, options, 'write')
  const { store, session, system } = selection
  const measured = acceptedPositions(selection)
  const { method, settings } = choose(options, measured.length, command, { gateMs: session.gateMs })
  const { record, design } = await createDesign(store, options.name?.trim() || METHODS[method].label, {
    method,
    settings,
    sources: measured.map(({ take }, index) => ({ takeId: take.id, weight: options.weights?.[index] ?? 1 })),
    targetId: options.target ? byName(store.rig.curves, options.target, 'curve').id : null,
    referenceTakeId: referenceTake(store.rig, session, system.id)?.id ?? null,
  })
  const positions = await Promise.all(
    measured.map(async ({ position, take }) => ({
      name: position.name,
      plant: await loadPlant(store, take.id),
    })),
  )
  return { method, design, positions, storedAs: record.name }
}

async function run(paths: string[], options: Options, command: Command): Promise<void> {
  if (paths.length > 0 === Boolean(options.rig)) command.error('error: give either plant files or --rig.')
  const { method, design, positions, storedAs } = await (options.rig
    ? fromRig(options.rig, options, command)
    : fromFiles(paths, options, command))
  const { filters, settings, band, gateMs, latencySamples, notes } = design
  const rows = positions.map(({ name, plant }, index) => {
    const evidence = index === 0 || METHODS[method].usesAllPositions ? 'design' : 'left-out'
    return { name, indices: evaluate(filters, plant, band), evidence, note: EVIDENCE_LABELS[evidence] }
  })
  if (options.out) await writePathsFile(options.out, filters)

  const { sampleRateHz } = filters
  const taps = lengthOf(filters)
  printWarnings(notes.filter(({ severity }) => severity === 'warning').map(({ message }) => message))
  const scores = rows.map(({ name, indices, evidence }) => ({ name, ...indices, evidence }))
  print(
    options,
    { method, settings, sampleRateHz, taps, band, gateMs, latencySamples, notes, positions: scores },
    [
      `${METHODS[method].label}: ${taps} taps at ${sampleRateHz} Hz, ${band.lowHz} to ${band.highHz} Hz, latency ${((1000 * latencySamples) / sampleRateHz).toFixed(1)} ms`,
      ...notes.filter(({ severity }) => severity === 'info').map(({ message }) => message),
      ...figureTable(rows),
      ...(storedAs ? [`Stored the design as "${storedAs}"`] : []),
      ...(options.out ? [`Wrote the filters to ${options.out}`] : []),
    ],
  )
}

/** A setting that the first method has in the same form is only named. */
function methodsHelp(): string {
  const [first] = METHOD_NAMES
  const common = settingsHelp(METHODS[first].settings)
  const lines = METHOD_NAMES.flatMap((name) => {
    const all = settingsHelp(METHODS[name].settings)
    const own = all.filter((line) => name === first || !common.includes(line))
    const keys = all.filter((line) => !own.includes(line)).map((line) => line.trim().split(':')[0])
    const others = keys.length > 0 ? [`    as for ${first}: ${keys.join(', ')}`] : []
    return [`  ${name}: ${METHODS[name].summary}`, ...own, ...others]
  })
  return ['', 'Methods and their settings:', ...lines].join('\n')
}

export function define(command: Command): void {
  command
    .description('design crosstalk-cancellation filters')
    .argument('[plant...]', 'four-channel WAV files (LL, LR, RL, RR); the first is the nominal head position')
    .addOption(
      new Option('--method <name>', 'default: robust for several plants, else regularised').choices(
        METHOD_NAMES,
      ),
    )
    .option('--preset <name>', 'start from one of the method’s presets, such as front or back')
  addBandOption(command, 'where to cancel, in Hz (default: 200 12000, less at low rates)')
    .option('--taps <n>', 'the length of each filter')
    .option(
      '--max-boost <db>',
      'the most headroom that the filters may cost (default: 12; none for smoothed, least-squares and exact)',
    )
    .option('--set <key=value>', 'any other setting of the method; may be repeated', assignment)
    .option('--weights <w1,w2,...>', 'how much each position counts in robust', (text) =>
      text.split(',').map(numberIn(0.001, 1000)),
    )
    .option('--target <curve>', 'the response wanted at the ears: a curve file, or with --rig a curve’s name')
    .addOption(
      new Option('--reference <file>', 'for symmetric: the take of the free-field microphone').conflicts(
        'rig',
      ),
    )
    .option('--out <file>', 'the filters to write: a WAV file of LL, LR, RL and RR')
  addRigOptions(command, 'design from this rig’s accepted takes, and store the design there')
    .option('--name <name>', 'with --rig: what to call the design')
    .addHelpText('after', methodsHelp)
    .action(run)
}
