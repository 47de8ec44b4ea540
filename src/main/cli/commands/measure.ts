import { Command, Option } from 'commander'
import type { AudioApi } from '#shared/audio-device'
import { NOMINAL_POSE, TEMPERATURE_RANGE_C } from '#shared/geometry'
import { levelSettings, SIMULATED_API } from '#shared/rig/setup'
import { parseSettings } from '#shared/settings'
import { MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import {
  environmentSchema,
  type PlacedLoudspeaker,
  type PresetName,
  sceneOfPairs,
  SPEAKER_PRESETS,
} from '#shared/simulation/scenes'
import { sparePlace } from '#shared/simulation/spare-place'
import type { Connection } from '../../audio/connection'
import { simulatedDevice, soundCardOf } from '../../lab/device'
import { measureTake } from '../../lab/measure/measure'
import { measureSweeps } from '../../lab/measure/sweeps'
import { acceptTake, addTake } from '../../lab/takes'
import { addDeviceOptions, blockFrames, BUFFER_HELP, type DeviceOptions } from '../device-options'
import {
  asUsage,
  channel,
  channelPair,
  listOf,
  numberIn,
  type OptionsOf,
  sampleRate,
  UsageError,
} from '../options'
import { reportAnalysis } from '../report-analysis'
import { addRigOptions, type RigOptions } from '../rig-options'
import { placeOf, selectInRig, selectPosition } from '../rig-selection'
import { addSweepOptions, DEFAULT_SWEEPS, type SweepOptions, sweepsFrom } from '../sweep-options'
import { terminalControl } from '../terminal'
import { requireWritableFile, writePathsFile } from '../user-files'

const LEVELS = levelSettings.parse({})

const withoutRig = new Command('measure')
  .description('measure the paths from each loudspeaker to two ears, in one stream')
  .addOption(
    new Option(
      '--speakers <outputs>',
      `the outputs of 2 to ${MOST_LOUDSPEAKERS} loudspeakers, main left and right first`,
    )
      .argParser(listOf(channel, 2, MOST_LOUDSPEAKERS))
      .default([1, 2], '1,2'),
  )
  .addOption(
    new Option('--ears <left,right>', "the ears' inputs").argParser(channelPair).default([1, 2], '1,2'),
  )
  .option('--loopback <input>', 'an input that is wired to the outputs', channel)
  .option('--rate <hz>', 'the sample rate', sampleRate, 48000)
  .option('--buffer <frames>', BUFFER_HELP, blockFrames)
  .option(
    '--length <seconds>',
    `how much of each response to keep (default: ${DEFAULT_SWEEPS.lengthSeconds})`,
  )
  .option('--lead-in <seconds>', 'soft noise first, to wake a head unit or an amplifier (default: none)')
  .option('--level <dbfs>', `the sweeps' peak level (default: ${LEVELS.levelDb})`)
  .option('--ceiling <dbfs>', `a level above this is refused (default: ${LEVELS.ceilingDb})`)
  .addOption(
    new Option('--environment <name>', 'with --api simulated: what surrounds the head')
      .choices(environmentSchema.options)
      .default('room'),
  )
  .addOption(
    new Option('--placement <name>', 'with --api simulated: where the main pair is; more take usual places')
      .choices(Object.keys(SPEAKER_PRESETS) as PresetName[])
      .default('stereo'),
  )
addDeviceOptions(withoutRig, 'play and record on', SIMULATED_API)
for (const option of withoutRig.options) option.conflicts('rig')

const command = withoutRig
  .option('--position <name>', 'with --rig: the head position (default: the first)')
  .option(
    '--temperature <celsius>',
    "of the air; a rig's session and the take keep it, and the simulator follows it",
    numberIn(TEMPERATURE_RANGE_C.min, TEMPERATURE_RANGE_C.max),
  )
  .option(
    '--out <file>',
    'the plant to write: a WAV file with the left and the right ear of each loudspeaker',
  )
addSweepOptions(command)
addRigOptions(command, 'measure with this rig’s own settings, and store the take there')

type Options = OptionsOf<typeof command> &
  RigOptions &
  DeviceOptions<AudioApi | typeof SIMULATED_API> &
  SweepOptions

/** With no rig to name them, a pair is left and right, and more go by their numbers. */
function namesOf({ speakers }: Options): string[] {
  return speakers.length === 2 ? ['Left', 'Right'] : speakers.map((_, index) => `Loudspeaker ${index + 1}`)
}

async function connectionOf(options: Options, signal: AbortSignal): Promise<Connection> {
  const { api, device, inputDevice, environment, rate: sampleRateHz } = options
  if (!api) throw new UsageError('give --api, or --rig to use a rig’s device.')
  if (api === SIMULATED_API) {
    const pair = sceneOfPairs(environment, options.placement).loudspeakers
    const loudspeakers: PlacedLoudspeaker[] = []
    for (const [index, name] of namesOf(options).entries()) {
      loudspeakers.push({ name, place: pair.at(index)?.place ?? sparePlace(environment, loudspeakers) })
    }
    const scene = { environment, loudspeakers, temperatureC: options.temperature }
    // The noise has a fixed seed, so that a script gets the same plant each time.
    return simulatedDevice({ scene, pose: NOMINAL_POSE, sampleRateHz }, 1, signal)
  }
  if (device === undefined) throw new UsageError('--device is needed; "transaural devices" lists them.')
  const devices = { outputDevice: device, inputDevice: inputDevice ?? device }
  return soundCardOf({ api, ...devices, sampleRateHz, bufferFrames: options.buffer })
}

/** As the wizard does it: with the rig's device, channels, countdown and level check. A good take is accepted. */
async function measureInRig(folder: string, options: Options): Promise<void> {
  const selection = await selectInRig(folder, options, 'write')
  const { store, session } = selection
  const position = selectPosition(selection, options.position)
  if (options.out) await requireWritableFile(options.out)
  const { temperature: temperatureC } = options
  if (temperatureC !== undefined) await store.patch('sessions', session.id, { temperatureC })
  const request = { ...placeOf(selection, position), designId: null, quick: options.quick }
  const measured = await measureTake(store, { ...request, kind: 'plant' }, terminalControl())
  const { plant } = measured
  const take = await addTake(store, measured)
  if (plant) await acceptTake(store, take.id)
  if (plant && options.out) await writePathsFile(options.out, plant)
  const simulated = take.origin === 'simulated'
  reportAnalysis(
    { ...take, plant },
    [`Added the ${simulated ? 'simulated ' : ''}take to position "${position.name}"`],
    { simulated, temperatureC: take.temperatureC },
  )
}

async function run(options: Options): Promise<void> {
  if (options.rig) return measureInRig(options.rig, options)
  const { level, ceiling, out } = options
  if (!out) throw new UsageError('give --out, or --rig to store the take in a rig.')
  const sweeps = sweepsFrom(options, options.speakers.length)
  const levels = asUsage(() => parseSettings(levelSettings, { levelDb: level, ceilingDb: ceiling }))
  const { ceilingDb } = levels
  const levelDb = level === undefined ? Math.min(levels.levelDb, ceilingDb) : levels.levelDb
  const { signal, report } = terminalControl()
  const connection = await connectionOf(options, signal)
  const simulated = connection.kind === 'simulated'
  await requireWritableFile(out)

  const loudspeakers = namesOf(options).map((name, index) => ({ name, output: options.speakers[index] }))
  const doing = `${simulated ? 'Simulating' : 'Playing'} at ${levelDb} dBFS (Ctrl-C stops)`
  const { analysis } = await measureSweeps(
    { connection, loudspeakers, inputs: options.ears, ceilingDb, signal },
    { ...sweeps, levelDb, loopbackInput: options.loopback ?? null },
    ({ fraction, message, peakDb }) =>
      report({ fraction, message: peakDb ? `${doing}: ${message}` : message }),
  )
  if (analysis.plant) await writePathsFile(out, analysis.plant)
  reportAnalysis(analysis, [`Wrote the ${simulated ? 'simulated ' : ''}plant to ${out}`], {
    simulated,
    temperatureC: options.temperature ?? null,
  })
}

export default command.action(run)
