import { open } from 'node:fs/promises'
import { Command } from 'commander'
import { parseAudioApi } from '#shared/audio-device'
import { OWN_OUTPUT_NAME } from '#shared/playback/own-output'
import { playbackSettings } from '#shared/playback/settings'
import { loudspeakerCount } from '#shared/signal/paths'
import { NOMINAL_POSE } from '#shared/geometry'
import { trackWarnings } from '#shared/tracker/track'
import { Refusal } from '#shared/refusal'
import { idsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { isSimulated, levelSettings, type Setup } from '#shared/rig/setup'
import { parseSettings } from '#shared/settings'
import { streamSound } from '../../lab/playback/sound-stream'
import { type Installation, playInstallation } from '../../lab/playback/standalone'
import { failedTo } from '../../store/files'
import type { SimulatedConnection } from '../../audio/connection'
import { keepHeapSmall } from '../../audio/small-heap'
import { connectionOf } from '../../lab/device'
import { addDeviceOptions, blockFrames, type DeviceOptions } from '../device-options'
import { asUsage, channel, listOf, numberIn, type OptionsOf, UsageError, wholeNumberIn } from '../options'
import { createPlayLog } from '../play-log'
import { addPlayableOptions, type Chosen, chosenPlayable, type PlayableOptions } from '../playable-options'
import { interruptSignal, print, printWarnings } from '../terminal'
import { addTrackerOptions, introduceTracker, trackerFor, type TrackerOptions } from '../tracker-options'

const DEFAULTS = { ...playbackSettings.parse({}), ...levelSettings.parse({}) }

const command = new Command('play')
  .description('play a file or the live input through filters or a head-tracked bank, until interrupted')
  .argument('[file]', 'a mono or stereo sound file, which repeats (default: the live input)')
  .option('--speakers <outputs>', "the loudspeakers' outputs (default: 1,2 and so on)", listOf(channel))
  .option('--input <inputs>', 'the live input, one channel or two (default: 1,2)', listOf(channel))
  .option(
    '--rate <hz>',
    "the sample rate (default: the filters', if the device has it); a system's mixer keeps its own",
    wholeNumberIn(8000, 384000),
  )
  .option('--volume <dB>', `the gain before the limiter (default: ${DEFAULTS.volumeDb})`)
  .option('--ceiling <dbfs>', `the limiter keeps every sample under this (default: ${DEFAULTS.ceilingDb})`)
  .option(
    '--buffer <ms>',
    `the sound kept in hand, which grows by itself (default: ${DEFAULTS.bufferMs}, or ${DEFAULTS.trackedBufferMs} with a tracker or --as-output)`,
  )
  .option(
    '--block <frames>',
    "the frames in each of the driver's blocks (default: about 10 ms, or 5 ms with a bank)",
    blockFrames,
  )
  .option(
    '--as-output',
    `make a sound output named "${OWN_OUTPUT_NAME}", and filter what programs play on it`,
  )
  .option('--make-default', 'make that the default output until this ends')
  .option('--keep-going', 'wait for a device, server or tracker that has gone, and play on when it is back')
  .option('--seconds <s>', 'stop after this long', numberIn(0, 1e9))
addPlayableOptions(command, "take the design, device, outputs, ceiling and tracker's set-up from this rig")
addDeviceOptions(command, 'play on')
addTrackerOptions(command)

type Options = OptionsOf<typeof command> & TrackerOptions & PlayableOptions & DeviceOptions

function deviceFor(options: Options, setup?: Setup): Installation['device'] {
  const own = setup && !isSimulated(setup) && !options.api && !options.device ? setup.device : null
  const api = options.api ?? (own && parseAudioApi(own.api))
  const outputDevice = options.device ?? own?.outputDevice
  if (!api || outputDevice === undefined)
    throw new UsageError(
      'give --api and --device, or a --rig with a device; "transaural devices" lists them.',
    )
  const inputDevice = options.inputDevice ?? own?.inputDevice ?? outputDevice
  return {
    ...own,
    api,
    outputDevice,
    inputDevice,
    sampleRateHz: options.rate ?? own?.sampleRateHz,
    // The rig's block is for takes, and far too long to follow a head with.
    bufferFrames: options.block,
  }
}

/** A simulated rig plays on its own device, as in the window, unless a real one is named. */
async function simulatedDeviceFor(
  options: Options,
  fromRig: Chosen['fromRig'],
): Promise<SimulatedConnection | null> {
  if (!fromRig || !isSimulated(fromRig.setup) || options.api || options.device) return null
  const { setup, record } = fromRig
  const system = { id: record.systemId, name: '', loudspeakerIds: idsOf(record.loudspeakers), levelDb: null }
  const connection = await connectionOf(setup, { system, pose: NOMINAL_POSE })
  printWarnings([
    'This rig is simulated, so nothing is audible. Give --api and --device to play on a sound card.',
  ])
  return connection.kind === 'simulated' ? { ...connection, speed: 1 } : null
}

function levelsFor(
  options: Options,
  isUrgent: boolean,
  setup?: Setup,
): Pick<Installation, 'volumeDb' | 'ceilingDb' | 'bufferMs'> {
  const buffer = isUrgent ? 'trackedBufferMs' : 'bufferMs'
  const settings = parseSettings(playbackSettings, { volumeDb: options.volume, [buffer]: options.buffer })
  const { ceilingDb } = parseSettings(levelSettings, {
    ceilingDb: options.ceiling ?? setup?.levels.ceilingDb,
  })
  if (setup && ceilingDb > setup.levels.ceilingDb)
    throw new Refusal(`--ceiling can only lower the rig's ceiling of ${setup.levels.ceilingDb} dBFS.`)
  return { volumeDb: settings.volumeDb, ceilingDb, bufferMs: settings[buffer] }
}

async function play(file: string | undefined, options: Options): Promise<void> {
  if (file !== undefined && options.input) throw new UsageError('give either a file or --input.')
  if (options.asOutput && (file !== undefined || options.input || options.inputDevice))
    throw new UsageError('--as-output plays what other programs play, so it takes no file and no input.')
  if (options.makeDefault && !options.asOutput) throw new UsageError('--make-default needs --as-output.')
  if (options.input && options.input.length > 2) throw new UsageError('--input takes one channel or two.')
  const { design, track, fromRig } = await chosenPlayable(options)
  const setup = fromRig?.setup
  const tracker = asUsage(() => trackerFor(options, setup))
  if (tracker && !design.bank) throw new UsageError('--tracker needs a bank; fixed filters follow no head')
  const outputs =
    options.speakers ??
    fromRig?.record.loudspeakers.map(
      ({ id }) => byId(fromRig.setup.loudspeakers, id, 'loudspeaker').output,
    ) ??
    Array.from({ length: loudspeakerCount(design.filters) }, (_, index) => index + 1)
  const inputs = options.input ?? [1, 2]
  const device = (await simulatedDeviceFor(options, fromRig)) ?? deviceFor(options, setup)
  // Other programs' sound goes with pictures, and so can wait no more than a head.
  const isUrgent = tracker !== undefined || options.asOutput === true
  const levels = asUsage(() => levelsFor(options, isUrgent, setup))
  const handle = file === undefined ? undefined : await open(file).catch(failedTo('read', file))
  const sound = handle && streamSound(handle, String(file))
  if (track) printWarnings(trackWarnings(track, sound?.seconds))
  const programs = options.asOutput && { makeDefault: options.makeDefault ?? false }
  const source = sound ? { sound } : programs ? { programs } : { inputs }
  const installation: Installation = { design, track, tracker, outputs, device, ...levels, source }

  keepHeapSmall()
  const log = createPlayLog(installation)
  const done = new AbortController()
  if (tracker) introduceTracker(tracker)
  await playInstallation(installation, {
    signal: AbortSignal.any([interruptSignal(), done.signal]),
    report(status) {
      log.playing(status)
      if (status.playedSeconds >= (options.seconds ?? Infinity)) done.abort()
    },
    onWaiting: options.keepGoing ? log.waiting : undefined,
  }).finally(() => handle?.close())
  const { result, lines } = log.summary()
  print(result, lines)
}

export default command.action(play)
