// How `play` is told of a head tracker, and its key for a recentre.
import { spawnSync } from 'node:child_process'
import { type CommandUnknownOpts, Option } from 'commander'
import { messageOf, Refusal } from '#shared/refusal'
import type { Setup } from '#shared/rig/setup'
import {
  asPlayHearsIt,
  followingSettings,
  SCALE_RANGE,
  TRACKER_AXES,
  type TrackerProtocol,
  type TrackerReading,
  type TrackerSetup,
  trackerSetupSchema,
} from '#shared/rig/tracker'
import { parseSettings } from '#shared/settings'
import { parseAxes, usualCalibration, ZERO_READING } from '#shared/tracker/calibration'
import { recentreTracker } from '../lab/playback/tracker'
import { listOf, numberIn, wholeNumberIn } from './options'
import { addSetOption } from './setting-options'

export interface TrackerOptions {
  readonly track?: string
  readonly tracker?: TrackerProtocol | true
  readonly trackerPort?: number
  readonly trackerNetwork?: boolean
  readonly trackerAxes?: string
  readonly trackerOrigin?: number[]
  readonly trackerScale?: number
  readonly set?: Record<string, string>
}

export function addTrackerOptions(command: CommandUnknownOpts): void {
  command
    .addOption(
      new Option('--tracker [protocol]', "follow a head tracker (default protocol: the rig's)").choices([
        'osc',
        'opentrack',
      ]),
    )
    .option(
      '--tracker-port <n>',
      'its UDP port (default: 9000 for osc, 4242 for opentrack)',
      wholeNumberIn(1, 65535),
    )
    .option('--tracker-network', 'accept packets from other devices, and not only from this computer')
    .option('--tracker-axes <axes>', 'its axes for forward, left, up and a left turn, as in -z,x,y,-yaw')
    .option(
      '--tracker-origin <values>',
      'its x,y,z,yaw,pitch,roll at the nominal position, in metres and degrees',
      listOf(numberIn(-360, 360)),
    )
    .option(
      '--tracker-scale <n>',
      "it sends n times the real movement, as 2.5 with opentrack's own curves (default: the rig's, or 1)",
      numberIn(SCALE_RANGE.min, SCALE_RANGE.max),
    )
  addSetOption(command, followingSettings)
}

/** The rig's calibration holds only for the protocol that it was made with. */
export function trackerFor(options: TrackerOptions, setup?: Setup): TrackerSetup | undefined {
  const { tracker, trackerPort, trackerNetwork, trackerAxes, trackerOrigin, trackerScale, set } = options
  if (!tracker) {
    if (trackerPort ?? trackerNetwork ?? trackerAxes ?? trackerOrigin ?? trackerScale ?? set)
      throw new Refusal('The settings of a tracker need --tracker.')
    return undefined
  }
  if (options.track !== undefined) throw new Refusal('Give either --tracker or --track.')
  const own = setup?.tracker && asPlayHearsIt(setup.tracker)
  const protocol = tracker === true ? own?.input.protocol : tracker
  if (!protocol)
    throw new Refusal('Give --tracker a protocol, osc or opentrack, or a --rig whose tracker is set up.')
  const stored = own?.input.protocol === protocol ? own : trackerSetupSchema.parse({})
  const { axes, origin, scale } = stored.calibration ?? usualCalibration(protocol)
  if (trackerOrigin && trackerOrigin.length > TRACKER_AXES.length)
    throw new Refusal(`The origin has at most the values ${TRACKER_AXES.join(',')}.`)
  const given = trackerOrigin?.map((value, index) => [TRACKER_AXES[index], value])
  return {
    input: {
      protocol,
      port: trackerPort ?? stored.input.port,
      openToNetwork: trackerNetwork ?? false,
    },
    following: parseSettings(followingSettings, { ...stored.following, ...set }),
    calibration: {
      axes: trackerAxes === undefined ? axes : parseAxes(trackerAxes),
      origin: given ? ({ ...ZERO_READING, ...Object.fromEntries(given) } as TrackerReading) : origin,
      scale: trackerScale ?? scale,
    },
  }
}

/** The system stops a job in the background that reads its terminal, and the sound with it. */
function ownsTerminal(): boolean {
  if (process.platform === 'win32') return true
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-p', String(process.pid)], { encoding: 'utf8' })
  return Boolean(stdout?.includes('+'))
}

/** Standard input is left alone unless it is a terminal, since it may belong to a script. */
function recentreOnEnter(): void {
  const { stdin } = process
  if (!stdin.isTTY) return
  const readIfOwned = (): void => void (ownsTerminal() ? stdin.resume() : stdin.pause())
  stdin.pause().unref()
  stdin.on('error', () => undefined)
  stdin.on('data', () => {
    try {
      recentreTracker()
      console.error('Recentred: this is now the nominal pose.')
    } catch (error) {
      console.error(messageOf(error))
    }
  })
  process.on('SIGCONT', readIfOwned)
  readIfOwned()
  if (!stdin.isPaused()) console.error('Enter recentres the tracker.')
}

/** Offers the key for a recentre, and says so if opentrack's scale is only assumed. */
export function introduceTracker({ input, calibration }: TrackerSetup): void {
  if (input.protocol === 'opentrack' && calibration?.scale === undefined)
    console.error('opentrack is taken to send true distances. With its own curves, give --tracker-scale 2.5.')
  recentreOnEnter()
}
