import { basename } from 'node:path'
import { Command, InvalidArgumentError, Option } from 'commander'
import { LIMITS } from '#shared/limits'
import { FIRST_AXES } from '#shared/import/channels'
import { statedLoudspeakers } from '#shared/import/options'
import type { Source } from '#shared/import/source'
import type { System } from '#shared/rig/setup'
import { firstArrivalSample } from '#shared/signal/gate'
import { lengthOf, loudspeakerCount, MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import type { ImportRequest } from '../../lab/import/import.job'
import { importIntoRig, importPlant, openSource } from '../../lab/import/imports'
import { storeCurves } from '../../lab/import/store-import'
import { listOf, numberIn, type OptionsOf, UsageError, wholeNumberIn } from '../options'
import { addRigOptions, type RigOptions } from '../rig-options'
import { type RigSelection, selectInRig } from '../rig-selection'
import { print, printWarnings } from '../terminal'
import { readInput, requireNotAnInput, writePathsFile } from '../user-files'

const LONG_LEAD_IN_MS = 100
const ONE_EACH = 'two values with a comma between them, and one for each further loudspeaker'
const ordinal = wholeNumberIn(1, 2 ** 21)

function channelList(text: string): (number | string)[] {
  const parts = text.split(',').map((part) => part.trim())
  const channels = parts.map((part) => (/^-?\d*$/.test(part) ? ordinal(part) : part))
  // Names may stand for a matrix, or hold for each of several files.
  const isComplete = parts.length >= 4 && parts.length % 2 === 0
  if (
    parts.length <= 2 * MOST_LOUDSPEAKERS &&
    (isComplete || channels.every((each) => typeof each === 'string'))
  )
    return channels
  throw new InvalidArgumentError(
    'Expected four channels with commas between them, and two for each further loudspeaker.',
  )
}

const command = new Command('import')
  .description("make a plant of impulse responses from other programs, keeping the paths' levels and timing")
  .argument(
    '<file...>',
    'the paths in the order LL, LR, RL, RR and so on: in one file, one for each loudspeaker or one for each path; or one SOFA or MAT file',
  )
  .addOption(new Option('--out <plant.wav>', 'the plant file to write').conflicts('rig'))
  .option(
    '--loudspeakers <count>',
    "how many loudspeakers the files hold (default: 2, or the rig's system)",
    wholeNumberIn(2, MOST_LOUDSPEAKERS),
  )
  .option(
    '--azimuths <left,right,...>',
    "SOFA: the loudspeakers' directions in degrees, positive to the left (default: 30,-30)",
    listOf(numberIn(-360, 360), 2, MOST_LOUDSPEAKERS, ONE_EACH),
  )
  .addOption(
    new Option('--emitters <left,right,...>', 'SOFA: the loudspeakers by number')
      .argParser(listOf(ordinal, 2, MOST_LOUDSPEAKERS, ONE_EACH))
      .conflicts('azimuths'),
  )
  .option(
    '--measurement <number>',
    'SOFA or MAT: the head position, counted from 1; with --rig, a list such as 1,2,3',
    listOf(ordinal),
  )
  .option(
    '--channels <LL,LR,RL,RR,...>',
    'the channels that become the paths, by number, or by a name that is looked up in one file after the other',
    channelList,
  )
  .addOption(
    new Option(
      '--first-axis <what>',
      'MAT: what the first axis counts in an array of 2 × 2 responses',
    ).choices(FIRST_AXES),
  )
  .option('--rate <hz>', 'the sample rate, for files that give none', numberIn(1, LIMITS.sampleRateHz))
  .option(
    '--lead-in <ms>',
    'cut all but this much before the first arrival (default: cut nothing)',
    numberIn(0, 10_000),
  )
  .option('--position <name>', 'with --rig: the head position (default: named after the files)')
  .option('--move-speakers', "SOFA: put the system's loudspeakers where the file has them")
addRigOptions(command, 'add the files to this rig instead; they may then be several positions, or curves')

type Options = OptionsOf<typeof command> & RigOptions

function requestOf(sources: readonly Source[], given: Options): ImportRequest {
  return {
    sources,
    options: {
      loudspeakers: given.loudspeakers,
      firstAxis: given.firstAxis,
      azimuthsDeg: given.azimuths,
      emitters: given.emitters,
      measurements: given.measurement,
      channels: given.channels,
      sampleRateHz: given.rate,
      leadInMs: given.leadIn,
    },
    remedies: {
      rate: 'Give it with --rate.',
      channels: 'Choose the paths with --channels, or give --loudspeakers.',
    },
  }
}

async function toFile(sources: readonly Source[], out: string, options: Options): Promise<void> {
  const imported = await importPlant(requestOf(sources, options))
  const { plant, origins } = imported.positions[0]
  await writePathsFile(out, plant)
  const warnings = [...imported.warnings, ...imported.positions[0].warnings]
  const { sampleRateHz } = plant
  const arrivalMs = (1000 * firstArrivalSample(plant)) / sampleRateHz
  printWarnings(warnings)
  const size = { sampleRateHz, channels: 2 * loudspeakerCount(plant), frames: lengthOf(plant) }
  print({ out, ...size, paths: origins, timeZeroSample: imported.timeZeroSample, warnings }, [
    ...Object.entries(origins).map(([path, origin]) => `${path}  ${origin}`),
    `Wrote ${out}: ${size.frames} samples at ${sampleRateHz} Hz.`,
    arrivalMs > LONG_LEAD_IN_MS &&
      `The first sound arrives after ${Math.round(arrivalMs)} ms. --lead-in cuts what comes before it.`,
  ])
}

async function toRig(files: readonly Source[], folder: string, options: Options): Promise<void> {
  const sources = files.map((source) => ({ ...source, name: basename(source.name) }))
  const selection = await selectInRig(folder, options, 'write')
  const curves = sources.filter((source) => source.kind === 'curve')
  if (curves.length < sources.length) return addPositions(sources, selection, options)
  const added = await storeCurves(selection.store, curves)
  const names = added.map(({ name }) => name)
  const warnings = added.flatMap((curve) => curve.warnings)
  printWarnings(warnings)
  const lines = names.map((name) => `Added the curve "${name}".`)
  print({ curves: names, warnings }, lines)
}

async function addPositions(
  sources: readonly Source[],
  { store, session, system: first }: RigSelection,
  options: Options,
): Promise<void> {
  const request = requestOf(sources, options)
  // Unless a system is named, the first that has this many loudspeakers is meant.
  const fits = ({ loudspeakerIds }: System): boolean =>
    loudspeakerIds.length === statedLoudspeakers(request.options)
  const system = options.system ? first : (store.rig.setup.systems.find(fits) ?? first)
  const { imported, positions } = await importIntoRig(store, request, {
    sessionId: session.id,
    systemId: system.id,
    positionName: options.position,
    moveSpeakers: options.moveSpeakers,
  })
  const warnings = [
    ...imported.warnings,
    ...imported.positions.flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`)),
  ]
  const aboutSpeakers = options.moveSpeakers
    ? `Moved the loudspeakers of "${system.name}" to where the file has them.`
    : `The file says where the loudspeakers stand. --move-speakers puts those of "${system.name}" there.`
  printWarnings(warnings)
  const { places = null } = imported
  const speakers = places && { left: places[0], right: places[1] }
  print({ session: session.name, system: system.name, positions, speakers, places, warnings }, [
    ...positions.map(({ name }) => `Added "${name}" to session "${session.name}".`),
    places && aboutSpeakers,
  ])
}

async function run(paths: string[], options: Options): Promise<void> {
  const { out, rig } = options
  if (!out && !rig) throw new UsageError('give --out or --rig')
  if (out && (options.session ?? options.system ?? options.position ?? options.moveSpeakers))
    throw new UsageError('--session, --system, --position and --move-speakers need --rig')
  if (out && (options.measurement?.length ?? 1) > 1)
    throw new UsageError('a plant file holds one measurement')
  const sources: Source[] = []
  for (const path of paths) sources.push(await openSource(await readInput(path, LIMITS.responseFrames)))
  if (out) await requireNotAnInput(out, paths)
  if (out) await toFile(sources, out, options)
  else if (rig) await toRig(sources, rig, options)
}

export default command.action(run)
