import { basename } from 'node:path'
import { type Command, InvalidArgumentError, Option } from 'commander'
import { LIMITS } from '#shared/limits'
import type { Source } from '#shared/import/source'
import { firstArrivalSample } from '#shared/signal/gate'
import { PATH_NAMES } from '#shared/signal/pair'
import { lengthOf } from '#shared/signal/paths'
import type { ImportRequest } from '../../lab/import/import.job'
import { importIntoRig, importPlant } from '../../lab/import/imports'
import { storeCurves } from '../../lab/import/store-import'
import { type JsonOption, print, writePathsFile } from '../io'
import { numberIn, pairOf } from '../options'
import { readSourceFile } from '../read-source'
import { addRigOptions, type RigOptions, type RigSelection, selectInRig } from '../rig-options'
import { printWarnings } from '../warnings'
import { requireNotAnInput } from '../own-input'

interface Options extends JsonOption, RigOptions {
  readonly out?: string
  readonly position?: string
  readonly azimuths?: [number, number]
  readonly emitters?: [number, number]
  readonly measurement?: number[]
  readonly channels?: (number | string)[]
  readonly rate?: number
  readonly leadIn?: number
  readonly moveSpeakers?: boolean
}

const LONG_LEAD_IN_MS = 100
const ordinal = numberIn(1, 2 ** 21, { integer: true })

function fourChannels(text: string): (number | string)[] {
  const parts = text.split(',').map((part) => part.trim())
  if (parts.length !== 4) throw new InvalidArgumentError('Expected four channels with commas between them.')
  return parts.map((part) => (/^-?\d*$/.test(part) ? ordinal(part) : part))
}

export function define(command: Command): void {
  command
    .description(
      "make a plant of impulse responses from other programs, keeping the paths' levels and timing",
    )
    .argument(
      '<file...>',
      'one four-channel file, two two-ear files (left loudspeaker first), four paths (LL, LR, RL, RR), or one SOFA or MAT file',
    )
    .addOption(new Option('--out <plant.wav>', 'the plant file to write').conflicts('rig'))
    .option(
      '--azimuths <left,right>',
      "SOFA: the loudspeakers' directions in degrees, positive to the left (default: 30,-30)",
      pairOf(numberIn(-360, 360)),
    )
    .addOption(
      new Option('--emitters <left,right>', 'SOFA: the loudspeakers by number')
        .argParser(pairOf(ordinal))
        .conflicts('azimuths'),
    )
    .option(
      '--measurement <number>',
      'SOFA or MAT: the head position, counted from 1; with --rig, a list such as 1,2,3',
      (text) => text.split(',').map(ordinal),
    )
    .option(
      '--channels <LL,LR,RL,RR>',
      'the channels that become the paths, by number or MAT variable',
      fourChannels,
    )
    .option('--rate <hz>', 'the sample rate, for files that give none', numberIn(1, LIMITS.sampleRateHz))
    .option(
      '--lead-in <ms>',
      'cut all but this much before the first arrival (default: cut nothing)',
      numberIn(0, 10_000),
    )
  addRigOptions(command, 'add the files to this rig instead; they may then be several positions, or curves')
    .option('--position <name>', "the rig's head position (default: named after the files)")
    .option('--move-speakers', "SOFA: put the system's loudspeakers where the file has them")
    .action(async (paths: string[], options: Options) => {
      const { out, rig } = options
      if (!out && !rig) command.error('error: give --out or --rig')
      if (out && (options.session ?? options.system ?? options.position ?? options.moveSpeakers))
        command.error('error: --session, --system, --position and --move-speakers need --rig')
      if (out && (options.measurement?.length ?? 1) > 1)
        command.error('error: a plant file holds one measurement')
      const sources: Source[] = []
      for (const path of paths) sources.push(await readSourceFile(path, LIMITS.responseFrames))
      if (out) await toFile(sources, out, options)
      else if (rig)
        await toRig(
          sources.map((source) => ({ ...source, name: basename(source.name) })),
          rig,
          options,
        )
    })
}

function requestOf(sources: readonly Source[], given: Options): ImportRequest {
  return {
    sources,
    options: {
      azimuthsDeg: given.azimuths,
      emitters: given.emitters,
      measurements: given.measurement,
      channels: given.channels,
      sampleRateHz: given.rate,
      leadInMs: given.leadIn,
    },
    remedies: { rate: 'Give it with --rate.', channels: 'Choose four with --channels.' },
  }
}

async function toFile(sources: readonly Source[], out: string, options: Options): Promise<void> {
  await requireNotAnInput(
    out,
    sources.map(({ name }) => name),
  )
  const imported = await importPlant(requestOf(sources, options))
  const { plant, origins } = imported.positions[0]
  await writePathsFile(out, plant)
  const warnings = [...imported.warnings, ...imported.positions[0].warnings]
  const { sampleRateHz } = plant
  const arrivalMs = (1000 * firstArrivalSample(plant)) / sampleRateHz
  printWarnings(warnings)
  print(
    options,
    {
      out,
      sampleRateHz,
      channels: 4,
      frames: lengthOf(plant),
      paths: origins,
      timeZeroSample: imported.timeZeroSample,
      warnings,
    },
    [
      ...PATH_NAMES.map((name) => `${name}  ${origins[name]}`),
      `Wrote ${out}: ${lengthOf(plant)} samples at ${sampleRateHz} Hz.`,
      ...(arrivalMs > LONG_LEAD_IN_MS
        ? [`The first sound arrives after ${Math.round(arrivalMs)} ms. --lead-in cuts what comes before it.`]
        : []),
    ],
  )
}

async function toRig(sources: readonly Source[], folder: string, options: Options): Promise<void> {
  const selection = await selectInRig(folder, options, 'write')
  const { store } = selection
  try {
    const curves = sources.filter((source) => source.kind === 'curve')
    if (curves.length < sources.length) return await addPositions(sources, selection, options)
    const added = await storeCurves(store, curves)
    const names = added.map(({ name }) => name)
    const warnings = added.flatMap((curve) => curve.warnings)
    printWarnings(warnings)
    print(
      options,
      { curves: names, warnings },
      names.map((name) => `Added the curve "${name}".`),
    )
  } finally {
    await store.close()
  }
}

async function addPositions(
  sources: readonly Source[],
  { store, session, system }: RigSelection,
  options: Options,
): Promise<void> {
  const { imported, positions } = await importIntoRig(store, requestOf(sources, options), {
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
  print(options, { session: session.name, positions, speakers: imported.speakers ?? null, warnings }, [
    ...positions.map(({ name }) => `Added "${name}" to session "${session.name}".`),
    ...(imported.speakers ? [aboutSpeakers] : []),
  ])
}
