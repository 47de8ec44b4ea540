import { open } from 'node:fs/promises'
import type { Command } from 'commander'
import { parseAudioApi } from '#shared/audio-device'
import { counted } from '#shared/counted'
import { OWN_OUTPUT_NAME } from '#shared/playback/own-output'
import { playbackSettings } from '#shared/playback/settings'
import { loudspeakerCount } from '#shared/signal/paths'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import { describeDropped, doubtAbout, FOLLOWING } from '#shared/tracker/remarks'
import { trackWarnings } from '#shared/tracker/track'
import { Refusal } from '#shared/refusal'
import { idsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { isSimulated, levelSettings, type Setup } from '#shared/rig/setup'
import { parseSettings } from '#shared/settings'
import { streamSound } from '../../lab/playback/sound-stream'
import { type Installation, type InstallationStatus, playInstallation } from '../../lab/playback/standalone'
import { failedTo } from '../../store/files'
import type { SimulatedConnection } from '../../audio/connection'
import { connectionOf } from '../../lab/device'
import { addDeviceOptions, blockFrames, type DeviceOptions } from '../device-options'
import { interruptSignal, type JsonOption, print } from '../io'
import { asUsage, channel, listOf, numberIn, wholeNumberIn } from '../options'
import { addPlayableOptions, type Chosen, chosenPlayable, type PlayableOptions } from '../playable-options'
import { addTrackerOptions, introduceTracker, trackerFor, type TrackerOptions } from '../tracker-options'
import { printable, printWarnings } from '../warnings'

interface Options extends JsonOption, TrackerOptions, PlayableOptions, DeviceOptions {
  readonly speakers?: number[]
  readonly input?: number[]
  readonly rate?: number
  readonly volume?: string
  readonly ceiling?: string
  readonly buffer?: string
  readonly block?: number
  readonly seconds?: number
  readonly asOutput?: boolean
  readonly makeDefault?: boolean
  readonly keepGoing?: boolean
}

const DEFAULTS = { ...playbackSettings.parse({}), ...levelSettings.parse({}) }
/** A head that rocks at the bank's edge would otherwise fill the log. */
const LEAST_SECONDS_BETWEEN_LINES = 1
/** By then the queue has followed a change of the buffer. */
const SETTLING_SECONDS = 5

function deviceFor(command: Command, options: Options, setup?: Setup): Installation['device'] {
  const own = setup && !isSimulated(setup) && !options.api && !options.device ? setup.device : null
  const api = options.api ?? (own && parseAudioApi(own.api))
  const outputDevice = options.device ?? own?.outputDevice
  if (!api || outputDevice === undefined)
    command.error(
      'error: give --api and --device, or a --rig with a device; "transaural devices" lists them.',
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

/** It holds no counts, so that a fault which goes on does not fill the log. The summary has them. */
function stateOf(
  { tracker, head, underruns, dropouts, sourceGaps }: InstallationStatus,
  poses?: readonly Pose[],
): string {
  const parts = [
    tracker && (doubtAbout(tracker, poses) ?? (!head?.isBeyondEdge && FOLLOWING)),
    head?.isBeyondEdge && 'The head is beyond the measured poses, so the nearest edge is held.',
    underruns > 0 && 'The player has had underruns, because the computer is busy; its buffer grows.',
    dropouts > 0 && "The device itself has had dropouts; lengthen --block, or the JACK server's period.",
    sourceGaps > 0 && 'The source has come too late at times; the buffer grows.',
  ]
  return parts.filter(Boolean).join(' ')
}

function describeDelay({ delayMs, inputDelayMs, head }: InstallationStatus): string {
  const delays = [
    head && `${delayMs.toFixed(0)} ms from the pose`,
    inputDelayMs !== null && `${inputDelayMs.toFixed(0)} ms from the input`,
  ].filter(Boolean)
  return `The delay to the sound is ${delays.join(' and ') || `${delayMs.toFixed(0)} ms`}, beyond the filters' own.`
}

async function play(file: string | undefined, options: Options, command: Command): Promise<void> {
  if (file !== undefined && options.input) command.error('error: give either a file or --input.')
  if (options.asOutput && (file !== undefined || options.input || options.inputDevice))
    command.error('error: --as-output plays what other programs play, so it takes no file and no input.')
  if (options.makeDefault && !options.asOutput) command.error('error: --make-default needs --as-output.')
  if (options.input && options.input.length > 2) command.error('error: --input takes one channel or two.')
  const { design, track, fromRig } = await chosenPlayable(command, options)
  const setup = fromRig?.setup
  const tracker = asUsage(command, () => trackerFor(options, setup))
  if (tracker && !design.bank) command.error('error: --tracker needs a bank; fixed filters follow no head')
  const outputs =
    options.speakers ??
    fromRig?.record.loudspeakers.map(
      ({ id }) => byId(fromRig.setup.loudspeakers, id, 'loudspeaker').output,
    ) ??
    Array.from({ length: loudspeakerCount(design.filters) }, (_, index) => index + 1)
  const inputs = options.input ?? [1, 2]
  const device = (await simulatedDeviceFor(options, fromRig)) ?? deviceFor(command, options, setup)
  // Other programs' sound goes with pictures, and so can wait no more than a head.
  const isUrgent = tracker !== undefined || options.asOutput === true
  const levels = asUsage(command, () => levelsFor(options, isUrgent, setup))
  const handle = file === undefined ? undefined : await open(file).catch(failedTo('read', file))
  const sound = handle && streamSound(handle, String(file))
  if (track) printWarnings(trackWarnings(track, sound?.seconds))
  const programs = options.asOutput && { makeDefault: options.makeDefault ?? false }
  const source = sound ? { sound } : programs ? { programs } : { inputs }
  const say = (line: string): void => console.error(printable(line))
  let waitingFor: string | null = null
  const onWaiting = (reason: string): void => {
    if (reason !== waitingFor) say(`Waiting: ${reason}`)
    waitingFor = reason
  }
  const installation: Installation = {
    design,
    track,
    tracker,
    outputs,
    device,
    ...levels,
    source,
    ...(options.keepGoing && { onWaiting }),
  }

  const { volumeDb, ceilingDb } = levels
  const done = new AbortController()
  if (tracker) introduceTracker(tracker)
  let last: InstallationStatus | undefined
  let said = { state: '', atSeconds: -Infinity }
  let delaySaid = { bufferMs: 0, atSeconds: 0 }
  let limitingDb = 0
  await playInstallation(installation, AbortSignal.any([interruptSignal(), done.signal]), (status) => {
    if (!last || waitingFor !== null) {
      const what = sound ? 'the file' : programs ? "other programs' sound" : `inputs ${inputs}`
      say(
        `Playing ${what} on outputs ${outputs} at ${status.sampleRateHz} Hz, with a volume of ${volumeDb} dB and a ceiling of ${ceilingDb} dBFS; Ctrl-C stops.`,
      )
      const canOfferDefault = process.platform === 'linux' && !options.makeDefault
      if (status.advice) say(`${status.advice}${canOfferDefault ? ' --make-default does that for you.' : ''}`)
      printWarnings(status.remarks)
      waitingFor = null
    }
    // The delay is told once it has settled after each change of the buffer.
    if (status.bufferMs !== last?.bufferMs) delaySaid.atSeconds = status.playedSeconds + SETTLING_SECONDS
    if (status.bufferMs !== delaySaid.bufferMs && status.playedSeconds >= delaySaid.atSeconds) {
      say(`Playing with a buffer of ${status.bufferMs.toFixed(0)} ms. ${describeDelay(status)}`)
      delaySaid = { ...delaySaid, bufferMs: status.bufferMs }
    }
    last = status
    limitingDb = Math.max(limitingDb, status.limitingDb)
    const state = stateOf(status, design.bank?.measuredPoses)
    if (state !== said.state && status.playedSeconds - said.atSeconds >= LEAST_SECONDS_BETWEEN_LINES) {
      console.error(state || 'The head is among the measured poses again.')
      said = { state, atSeconds: status.playedSeconds }
    }
    if (status.playedSeconds >= (options.seconds ?? Infinity)) done.abort()
  }).finally(() => handle?.close())
  const { playedSeconds = 0, underruns = 0, dropouts = 0, sourceGaps = 0, sampleRateHz = null } = last ?? {}
  const { bufferMs = null, delayMs = null, inputDelayMs = null, remarks = [] } = last ?? {}
  const reception = last?.tracker ?? null
  const packets = reception && { accepted: reception.accepted, dropped: reception.dropped }
  const totals = { playedSeconds, sampleRateHz, underruns, dropouts, sourceGaps, limitingDb, packets }
  const lateSource = sourceGaps > 0 ? ` The source was late ${counted(sourceGaps, 'time')}.` : ''
  print(options, { ...totals, bufferMs, delayMs, inputDelayMs, remarks }, [
    `Played ${playedSeconds.toFixed(1)} s with ${counted(underruns, 'underrun')} and ${counted(dropouts, 'dropout')} of the device.${lateSource} The limiter took at most ${limitingDb.toFixed(1)} dB.`,
    ...(last ? [describeDelay(last)] : []),
    ...(reception ? [`Used ${reception.accepted} packets. ${describeDropped(reception)}`] : []),
  ])
}

export function define(command: Command): void {
  addPlayableOptions(command, "take the design, device, outputs, ceiling and tracker's set-up from this rig")
    .description('play a file or the live input through filters or a head-tracked bank, until interrupted')
    .argument('[file]', 'a mono or stereo sound file, which repeats (default: the live input)')
  addDeviceOptions(command, 'play on')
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
  addTrackerOptions(command).action(play)
}
