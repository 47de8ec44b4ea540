import { access, constants, mkdir, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { type Command, Option } from 'commander'
import { audioApiSchema, type AudioApi } from '#shared/audio-device'
import { NOMINAL_POSE } from '#shared/geometry'
import { analyse } from '#shared/measurement/analyse'
import { planStimulus, renderStimulus, sweepSettings } from '#shared/measurement/stimulus'
import { Refusal } from '#shared/refusal'
import { levelSettings, SIMULATED_API } from '#shared/rig/setup'
import { parseSettings } from '#shared/settings'
import { simulatePlant } from '#shared/simulation/plant'
import {
  type EnvironmentName,
  environmentSchema,
  sceneOfPairs,
  SPEAKER_PRESETS,
} from '#shared/simulation/scenes'
import { type Connection, simulationSpeed } from '../../audio/connection'
import { playAndRecord } from '../../audio/streams'
import { loadKemar } from '../../kemar'
import { measureTake } from '../../lab/measure/measure'
import { acceptTake, addTake } from '../../lab/takes'
import { fileError } from '../../store/files'
import { interruptSignal, type JsonOption, progressPrinter, writePathsFile } from '../io'
import { asUsage, channel, numberIn, pairOf } from '../options'
import { reportAnalysis } from '../report-analysis'
import { addRigOptions, type RigOptions, selectInRig, selectPosition } from '../rig-options'

interface Options extends JsonOption, RigOptions {
  readonly position?: string
  readonly api?: AudioApi | typeof SIMULATED_API
  readonly device?: string
  readonly inputDevice?: string
  readonly speakers: [number, number]
  readonly ears: [number, number]
  readonly loopback?: number
  readonly rate: number
  readonly sweep?: string
  readonly averages?: string
  readonly length?: string
  readonly level?: string
  readonly ceiling?: string
  readonly environment: EnvironmentName
  readonly placement: keyof typeof SPEAKER_PRESETS
  readonly out?: string
}

const SWEEP = sweepSettings.parse({})
const LEVELS = levelSettings.parse({})

async function connectionOf(options: Options, command: Command): Promise<Connection> {
  const { api, device, inputDevice, rate: sampleRateHz } = options
  if (!api) command.error('error: give --api, or --rig to use a rig’s device.')
  if (api === SIMULATED_API) {
    const scene = sceneOfPairs(options.environment, options.placement)
    const plant = simulatePlant(await loadKemar(), scene, NOMINAL_POSE, sampleRateHz)
    return { kind: 'simulated', sampleRateHz, plant, seed: 1, speed: simulationSpeed() }
  }
  if (device === undefined) command.error('error: --device is needed; "transaural devices" lists them.')
  return { kind: 'rtaudio', api, outputDevice: device, inputDevice: inputDevice ?? device, sampleRateHz }
}

/** As the wizard does it: with the rig's device, channels, countdown and level check. A good take is accepted. */
async function measureInRig(folder: string, options: Options): Promise<void> {
  const selection = await selectInRig(folder, options, 'write')
  const { store, session, system } = selection
  const position = selectPosition(selection, options.position)
  if (options.out) await requireWritable(options.out)
  const request = {
    sessionId: session.id,
    systemId: system.id,
    positionId: position.id,
    kind: 'plant',
    designId: null,
  } as const
  const take = await measureTake(store, request, { signal: interruptSignal(), report: progressPrinter() })
  const { plant, fields } = take
  const { id } = await addTake(store, take)
  if (plant) await acceptTake(store, id)
  if (plant && options.out) await writePathsFile(options.out, plant)
  const simulated = fields.origin === 'simulated'
  const analysis = {
    plant,
    driftPpm: fields.driftPpm ?? null,
    findings: fields.findings ?? [],
    quality: null,
  }
  reportAnalysis(
    options,
    analysis,
    [`Added the ${simulated ? 'simulated ' : ''}take to position "${position.name}"`],
    { simulated },
  )
}

async function measure(options: Options, command: Command): Promise<void> {
  if (options.rig) return measureInRig(options.rig, options)
  const { sweep, averages, length, level, ceiling, ears, loopback, out } = options
  if (!out) command.error('error: give --out, or --rig to store the take in a rig.')
  const { ceilingDb, ...settings } = asUsage(command, () => ({
    ...parseSettings(sweepSettings, { sweepSeconds: sweep, averages, lengthSeconds: length }),
    ...parseSettings(levelSettings, { levelDb: level, ceilingDb: ceiling }),
  }))
  const levelDb = level === undefined ? Math.min(settings.levelDb, ceilingDb) : settings.levelDb
  const plan = planStimulus({ ...settings, levelDb, sampleRateHz: options.rate })
  const connection = await connectionOf(options, command)
  const simulated = connection.kind === 'simulated'
  await requireWritable(out)

  const report = progressPrinter()
  const { sampleRateHz, channels } = await playAndRecord({
    connection,
    routing: { speakers: options.speakers, inputs: loopback ? [...ears, loopback] : ears },
    stimulus: renderStimulus(plan),
    ceilingDb,
    signal: interruptSignal(),
    onProgress: (fraction) =>
      report({
        fraction,
        message: `${simulated ? 'Simulating' : 'Playing'} sweeps at ${levelDb} dBFS; Ctrl-C stops`,
      }),
  })
  const analysis = analyse({
    plan,
    recording: { sampleRateHz, channels: channels.slice(0, 2) },
    loopback: channels[2],
  })

  if (analysis.plant) await writePathsFile(out, analysis.plant)
  reportAnalysis(options, analysis, [`Wrote the ${simulated ? 'simulated ' : ''}plant to ${out}`], {
    simulated,
  })
}

/** Finds out before the sweeps, rather than after them, that their result could not be kept. */
async function requireWritable(path: string): Promise<void> {
  if ((await stat(path).catch(() => null))?.isDirectory())
    throw new Refusal(`Cannot write ${path}: it is a folder.`)
  try {
    await mkdir(dirname(path), { recursive: true })
    await access(dirname(path), constants.W_OK)
  } catch (error) {
    throw fileError('write', path, error)
  }
}

function pairOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser(pairOf(channel)).default([1, 2], '1,2')
}

export function define(command: Command): void {
  command
    .description('measure the four paths from two loudspeakers to two ears')
    .addOption(
      new Option('--api <name>', 'the audio API; "transaural devices" lists what there is').choices([
        ...audioApiSchema.options,
        SIMULATED_API,
      ]),
    )
    .option('--device <name>', 'the device to play and record on')
    .option('--input-device <name>', 'the device to record on, if it is another')
    .addOption(pairOption('--speakers <left,right>', "the loudspeakers' outputs"))
    .addOption(pairOption('--ears <left,right>', "the ears' inputs"))
    .option('--loopback <input>', 'an input that is wired to the outputs', channel)
    .option('--rate <hz>', 'the sample rate', numberIn(8000, 192000, { integer: true }), 48000)
    .option('--sweep <seconds>', `the duration of each sweep (default: ${SWEEP.sweepSeconds})`)
    .option('--averages <n>', `sweeps per loudspeaker (default: ${SWEEP.averages})`)
    .option('--length <seconds>', `how much of each response to keep (default: ${SWEEP.lengthSeconds})`)
    .option('--level <dbfs>', `the sweeps' peak level (default: ${LEVELS.levelDb})`)
    .option('--ceiling <dbfs>', `a level above this is refused (default: ${LEVELS.ceilingDb})`)
    .addOption(
      new Option('--environment <name>', 'with --api simulated: what surrounds the head')
        .choices(environmentSchema.options)
        .default('room'),
    )
    .addOption(
      new Option('--placement <name>', 'with --api simulated: where the loudspeakers are')
        .choices(Object.keys(SPEAKER_PRESETS))
        .default('stereo'),
    )

  for (const option of command.options) option.conflicts('rig')
  addRigOptions(command, 'measure with this rig’s own settings, and store the take there')
    .option('--position <name>', "the rig's head position (default: the first)")
    .option('--out <file>', 'the plant to write: a WAV file of LL, LR, RL and RR')
    .action(measure)
}
