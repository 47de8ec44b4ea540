import type { Command } from 'commander'
import { parseAudioApi } from '#shared/audio-device'
import { counted } from '#shared/counted'
import { readClip } from '#shared/playback/clip'
import { playbackSettings } from '#shared/playback/settings'
import { loudspeakerCount } from '#shared/signal/paths'
import type { Pose } from '#shared/geometry'
import { describeDropped, describeReception } from '#shared/tracker/remarks'
import { trackWarnings } from '#shared/tracker/track'
import { Refusal } from '#shared/refusal'
import { byId } from '#shared/rig/queries'
import { isSimulated, levelSettings, type Setup } from '#shared/rig/setup'
import { parseSettings } from '#shared/settings'
import { type Installation, type InstallationStatus, playInstallation } from '../../lab/playback/standalone'
import { addDeviceOptions, blockFrames, type DeviceOptions } from '../device-options'
import { interruptSignal, type JsonOption, print, readFileAs } from '../io'
import { asUsage, channel, listOf, numberIn, wholeNumberIn } from '../options'
import { addPlayableOptions, chosenPlayable, type PlayableOptions } from '../playable-options'
import { addTrackerOptions, recentreOnEnter, trackerFor, type TrackerOptions } from '../tracker-options'
import { printWarnings } from '../warnings'

interface Options extends JsonOption, TrackerOptions, PlayableOptions, DeviceOptions {
  readonly speakers?: number[]
  readonly input?: number[]
  readonly rate?: number
  readonly volume?: string
  readonly ceiling?: string
  readonly buffer?: string
  readonly block?: number
  readonly seconds?: number
}

const DEFAULTS = { ...playbackSettings.parse({}), ...levelSettings.parse({}) }
/** A head that rocks at the bank's edge would otherwise fill the log. */
const LEAST_SECONDS_BETWEEN_LINES = 1

function deviceFor(command: Command, options: Options, setup?: Setup): Installation['device'] {
  const own = setup && !isSimulated(setup) && !options.api && !options.device ? setup.device : null
  const api = options.api ?? (own && parseAudioApi(own.api))
  const outputDevice = options.device ?? own?.outputDevice
  if (!api || outputDevice === undefined)
    command.error(
      'error: give --api and --device, or a --rig with a real device; "transaural devices" lists them.',
    )
  const inputDevice = options.inputDevice ?? own?.inputDevice ?? outputDevice
  return {
    ...own,
    api,
    outputDevice,
    inputDevice,
    sampleRateHz: options.rate ?? own?.sampleRateHz,
    bufferFrames: options.block ?? own?.bufferFrames,
  }
}

function levelsFor(
  options: Options,
  isTracked: boolean,
  setup?: Setup,
): Pick<Installation, 'volumeDb' | 'ceilingDb' | 'bufferMs'> {
  const buffer = isTracked ? 'trackedBufferMs' : 'bufferMs'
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
  { tracker, head, underruns, dropouts }: InstallationStatus,
  poses?: readonly Pose[],
): string {
  const parts = [
    tracker && describeReception(tracker, poses),
    head?.isBeyondEdge && 'The head is beyond the measured poses, so the nearest edge is held.',
    underruns > 0 && 'The player has had underruns; lengthen --buffer.',
    dropouts > 0 && "The device itself has had dropouts; lengthen --block, or the JACK server's period.",
  ]
  return parts.filter(Boolean).join(' ')
}

async function play(file: string | undefined, options: Options, command: Command): Promise<void> {
  if (file !== undefined && options.input) command.error('error: give either a file or --input.')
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
  const device = deviceFor(command, options, setup)
  const levels = asUsage(command, () => levelsFor(options, tracker !== undefined, setup))
  const clip = file === undefined ? undefined : await readFileAs(file, readClip)
  if (track) printWarnings(trackWarnings(track, clip && clip.channels[0].length / clip.sampleRateHz))
  const source = clip ? { clip } : { inputs }
  const installation: Installation = { design, track, tracker, outputs, device, ...levels, source }

  const { volumeDb, ceilingDb } = levels
  const done = new AbortController()
  if (tracker) recentreOnEnter()
  let last: InstallationStatus | undefined
  let said = { state: '', atSeconds: -Infinity }
  let limitingDb = 0
  await playInstallation(installation, AbortSignal.any([interruptSignal(), done.signal]), (status) => {
    if (!last) {
      console.error(
        `Playing ${file === undefined ? `inputs ${inputs}` : 'the file'} on outputs ${outputs} at ${status.sampleRateHz} Hz, with a volume of ${volumeDb} dB and a ceiling of ${ceilingDb} dBFS; Ctrl-C stops.`,
      )
    }
    last = status
    limitingDb = Math.max(limitingDb, status.limitingDb)
    const state = stateOf(status, design.bank?.measuredPoses)
    if (state !== said.state && status.playedSeconds - said.atSeconds >= LEAST_SECONDS_BETWEEN_LINES) {
      console.error(state || 'The head is among the measured poses again.')
      said = { state, atSeconds: status.playedSeconds }
    }
    if (status.playedSeconds >= (options.seconds ?? Infinity)) done.abort()
  })
  const { playedSeconds = 0, underruns = 0, dropouts = 0, sampleRateHz = null } = last ?? {}
  const reception = last?.tracker ?? null
  const packets = reception && { accepted: reception.accepted, dropped: reception.dropped }
  print(options, { playedSeconds, sampleRateHz, underruns, dropouts, limitingDb, packets }, [
    `Played ${playedSeconds.toFixed(1)} s with ${counted(underruns, 'underrun')} and ${counted(dropouts, 'dropout')} of the device. The limiter took at most ${limitingDb.toFixed(1)} dB.`,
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
      "the sample rate (default: the filters', if the device has it)",
      wholeNumberIn(8000, 384000),
    )
    .option('--volume <dB>', `the gain before the limiter (default: ${DEFAULTS.volumeDb})`)
    .option('--ceiling <dbfs>', `the limiter keeps every sample under this (default: ${DEFAULTS.ceilingDb})`)
    .option(
      '--buffer <ms>',
      `the sound kept in hand (default: ${DEFAULTS.bufferMs}, or ${DEFAULTS.trackedBufferMs} with a tracker)`,
    )
    .option(
      '--block <frames>',
      "the frames in each of the driver's blocks (default: about 10 ms, or 5 ms with a bank)",
      blockFrames,
    )
    .option('--seconds <s>', 'stop after this long', numberIn(0, 1e9))
  addTrackerOptions(command).action(play)
}
