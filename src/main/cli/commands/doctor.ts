import { type Command, Option } from 'commander'
import { type AudioApi, audioApiSchema, BUFFER_FRAMES } from '#shared/audio-device'
import { deviceToTest, diagnose, type TestedDevice } from '../../lab/doctor/diagnose'
import { loadSetup } from '../../store/load'
import { type JsonOption, print, terminalControl } from '../io'
import { numberIn } from '../options'

interface Options extends JsonOption {
  readonly rig?: string
  readonly api?: AudioApi
  readonly device?: string
  readonly inputDevice?: string
  readonly rate?: number
  readonly buffer?: number
}

const DEFAULT_RATE_HZ = 48000

async function chosenDevice(options: Options, command: Command): Promise<TestedDevice | null> {
  const { rig, api, device, inputDevice, rate, buffer } = options
  if (rig) return deviceToTest(await loadSetup(rig))
  if ([api, device, inputDevice, rate, buffer].every((value) => value === undefined)) return null
  if (!api || !device) command.error('error: give both --api and --device; "transaural devices" lists them.')
  return {
    connection: {
      kind: 'rtaudio',
      api,
      outputDevice: device,
      inputDevice: inputDevice ?? device,
      sampleRateHz: rate ?? DEFAULT_RATE_HZ,
      bufferFrames: buffer,
    },
  }
}

export function define(command: Command): void {
  command
    .description('say what works on this computer, without making a sound')
    .addOption(
      new Option('--api <name>', "try this audio API (default: each one's default device)").choices(
        audioApiSchema.options,
      ),
    )
    .option('--device <name>', 'the device to try')
    .option('--input-device <name>', 'the device to record on, if it is another')
    .option(
      '--rate <hz>',
      `the sample rate (default: ${DEFAULT_RATE_HZ})`,
      numberIn(8000, 192000, { integer: true }),
    )
    .option(
      '--buffer <frames>',
      "the frames in each of the driver's blocks (default: about 40 ms)",
      numberIn(BUFFER_FRAMES.min, BUFFER_FRAMES.max, { integer: true }),
    )
  for (const option of command.options) option.conflicts('rig')
  command.option('--rig <folder>', "try this rig's device and channels").action(async (options: Options) => {
    const chosen = await chosenDevice(options, command)
    const diagnosis = await diagnose(chosen, terminalControl())
    print(options, diagnosis, [diagnosis.text])
    if (!diagnosis.passed) process.exitCode = 1
  })
}
