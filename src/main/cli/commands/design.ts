import { Option } from 'commander'
import { defaultMethod, METHOD_NAMES, type MethodName, METHODS } from '#shared/design/methods'
import { isLimited } from '#shared/design/plants/usable-bands'
import { TONES } from '#shared/evaluation/target'
import { tryLongerFilters } from '#shared/scoring/longer-filters'
import {
  type AssessedDesign,
  designAndAssess,
  isDesignData,
  type Measurements,
  type MethodChoice,
} from '#shared/scoring/measurements'
import { EVIDENCE_LABELS } from '#shared/rig/queries'
import { seatedLines } from '#shared/scoring/seated-text'
import { lengthOf } from '#shared/signal/paths'
import { createDesign } from '../../lab/design/recipes'
import { dbText, figureTable, widthLine } from '../figures'
import {
  designingCommand,
  offerPair,
  readMeasurements,
  requireOut,
  selectRecipe,
} from '../measurement-options'
import { listOf, numberIn, type OptionsOf, UsageError } from '../options'
import { addSetOption, settingsFrom, settingsHelp } from '../setting-options'
import { print, printNotes } from '../terminal'
import { writePathsFile } from '../user-files'

const command = designingCommand(
  'design',
  'design from this rig’s accepted takes, and store the design there',
  '12; none for smoothed, least-squares and exact',
)
  .description('design crosstalk-cancellation filters')
  .addOption(
    new Option('--method <name>', 'default: robust for several plants, else regularised').choices(
      METHOD_NAMES,
    ),
  )
  .option('--preset <name>', 'start from one of the method’s presets, such as front or back')
  .option('--taps <n>', 'the length of each filter')
  .option(
    '--weights <w1,w2,...>',
    'how much each position counts in seated and robust',
    listOf(numberIn(0.001, 1000)),
  )
  .addOption(
    new Option('--reference <file>', 'for symmetric: the take of the free-field microphone').conflicts('rig'),
  )
  .option(
    '--out <file>',
    'the filters to write: a WAV file of the left input to each loudspeaker, then the right',
  )
  .option('--name <name>', 'with --rig: what to call the design')
addSetOption(command, methodsHelp)

type Options = OptionsOf<typeof command>

interface Outcome extends AssessedDesign {
  readonly method: MethodName
  readonly measurements: Measurements
  readonly stored?: string
}

/** The method and its settings: a preset, then the flags, then `--set`. */
function choose(options: Options, positions: number): MethodChoice {
  const method = options.method ?? defaultMethod(positions)
  const { presets = {}, settings: schema } = METHODS[method]
  const preset = Object.keys(presets).find((name) => name.toLowerCase() === options.preset?.toLowerCase())
  if (options.preset && !preset) {
    throw new UsageError(
      `${method} has no preset "${options.preset}". It has: ${Object.keys(presets).join(', ') || 'none'}.`,
    )
  }
  const settings = settingsFrom(options, schema, preset ? presets[preset] : {})
  return { method, settings }
}

function checkPair(method: MethodName, loudspeakers: number): void {
  if (METHODS[method].pairOnly) offerPair(loudspeakers, `The ${method} method`)
}

async function fromFiles(paths: readonly string[], options: Options): Promise<Outcome> {
  const choice = choose(options, paths.length)
  await requireOut(paths, options)
  const measurements = await readMeasurements(paths, options)
  checkPair(choice.method, measurements.loudspeakers.length)
  return { ...designAndAssess(measurements, choice), method: choice.method, measurements }
}

async function fromRig(folder: string, options: Options): Promise<Outcome> {
  const { store, recipe } = await selectRecipe(folder, options, 'write', (positions) =>
    choose(options, positions),
  )
  const { method } = recipe
  checkPair(method, recipe.loudspeakerIds.length)
  const name = options.name?.trim() || METHODS[method].label
  const { record, ...outcome } = await createDesign(store, name, recipe)
  const system = store.rig.setup.systems.find(({ id }) => id === record.systemId)?.name
  return { ...outcome, method, stored: `Stored the design as "${record.name}", for system "${system}"` }
}

async function run(paths: string[], options: Options): Promise<void> {
  const { method, design, measurements, seated, indices, width, headroomDb, spectrum, stored } =
    await (options.rig ? fromRig(options.rig, options) : fromFiles(paths, options))
  const { filters, settings, resolved, band, gateMs, latencySamples } = design
  const longer =
    seated &&
    tryLongerFilters({ measurements, choice: { method, settings }, resolved, seatedDb: seated.effectiveDb })
  const notes = [...design.notes, ...(longer ? [{ severity: 'info', message: longer.message } as const] : [])]
  if (options.out) await writePathsFile(options.out, filters)

  const { sampleRateHz } = filters
  const taps = lengthOf(filters)
  const rows = measurements.observations.map(({ name, usableSeparationDb }, index) => {
    const evidence = isDesignData(measurements, method, index) ? 'design' : 'left-out'
    const position = { name, ...indices[index], usableSeparationDb, evidence }
    return { name, indices: indices[index], note: EVIDENCE_LABELS[evidence], position }
  })
  const positions = rows.map(({ position }) => position)
  const loudspeakers = measurements.loudspeakers.map(({ name }, index) => ({
    name,
    role: design.roles[index],
    usableBand: design.usableBands[index],
  }))
  const limited = loudspeakers.filter(({ usableBand }) => isLimited(usableBand, sampleRateHz))
  const playing = loudspeakers.flatMap(({ name, role }) => (role === 'neither' ? [] : `${name} (${role})`))
  const facts = { method, settings, resolved, sampleRateHz, taps, band, gateMs, latencySamples }
  print({ ...facts, seated, headroomDb, width, loudspeakers, notes, positions, spectrum }, [
    `${METHODS[method].label}: ${loudspeakers.length} loudspeakers, ${taps} taps at ${sampleRateHz} Hz, ${band.lowHz} to ${band.highHz} Hz, latency ${((1000 * latencySamples) / sampleRateHz).toFixed(1)} ms`,
    ...seatedLines(seated),
    seated && !options.method && 'For the most seated separation, add --method seated.',
    loudspeakers.length > 2 && `Plain stereo plays on ${playing.join(', ')}.`,
    `The tone is ${design.target.tone}, for ${TONES[design.target.tone].toLowerCase()}.`,
    ...limited.map(
      ({ name, usableBand }) => `${name} is driven from ${usableBand.lowHz} to ${usableBand.highHz} Hz.`,
    ),
    ...printNotes(notes),
    ...figureTable(rows),
    width && widthLine(width),
    headroomDb !== null && `Headroom needed: ${dbText(headroomDb)}`,
    stored,
    options.out && `Wrote the filters to ${options.out}`,
  ])
}

/** A setting that the first method has in the same form is only named. */
function methodsHelp(): string[] {
  const [first] = METHOD_NAMES
  const common = settingsHelp(METHODS[first].settings)
  return METHOD_NAMES.flatMap((name) => {
    const all = settingsHelp(METHODS[name].settings)
    const own = all.filter((line) => name === first || !common.includes(line))
    const keys = all.filter((line) => !own.includes(line)).map((line) => line.trim().split(':')[0])
    const others = keys.length > 0 ? [`    as for ${first}: ${keys.join(', ')}`] : []
    return [`  ${name}: ${METHODS[name].summary}`, ...own, ...others]
  })
}

export default command.action(run)
