import type { Command } from 'commander'
import { deviceToTest, diagnose, type TestedDevice } from '../../lab/doctor/diagnose'
import { loadSetup } from '../../store/load'
import { addDeviceOptions, blockFrames, BUFFER_HELP, type DeviceOptions } from '../device-options'
import { type JsonOption, print, terminalControl } from '../io'
import { sampleRate } from '../options'

interface Options extends JsonOption, DeviceOptions {
  readonly rig?: string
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
  addDeviceOptions(command, "try (default: each API's default device)")
    .description('say what works on this computer, without making a sound')
    .option('--rate <hz>', `the sample rate (default: ${DEFAULT_RATE_HZ})`, sampleRate)
    .option('--buffer <frames>', BUFFER_HELP, blockFrames)
  for (const option of command.options) option.conflicts('rig')
  command.option('--rig <folder>', "try this rig's device and channels").action(async (options: Options) => {
    const chosen = await chosenDevice(options, command)
    const diagnosis = await diagnose(chosen, terminalControl())
    print(options, diagnosis, [diagnosis.text])
    if (!diagnosis.passed) process.exitCode = 1
  })
}
