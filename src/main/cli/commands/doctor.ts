import { Command } from 'commander'
import { deviceToTest, diagnose, type TestedDevice } from '../../lab/doctor/diagnose'
import { loadSetup } from '../../store/load'
import { addDeviceOptions, blockFrames, BUFFER_HELP, type DeviceOptions } from '../device-options'
import { type OptionsOf, sampleRate, UsageError } from '../options'
import type { RigOptions } from '../rig-options'
import { print, terminalControl } from '../terminal'

const DEFAULT_RATE_HZ = 48000

const command = new Command('doctor')
  .description('say what works on this computer, without making a sound')
  .option('--rate <hz>', `the sample rate (default: ${DEFAULT_RATE_HZ})`, sampleRate)
  .option('--buffer <frames>', BUFFER_HELP, blockFrames)
addDeviceOptions(command, "try (default: each API's default device)")
for (const option of command.options) option.conflicts('rig')
command.option('--rig <folder>', "try this rig's device and channels")

type Options = OptionsOf<typeof command> & DeviceOptions & Pick<RigOptions, 'rig'>

async function chosenDevice(options: Options): Promise<TestedDevice | null> {
  const { rig, api, device, inputDevice, rate, buffer } = options
  if (rig) return deviceToTest(await loadSetup(rig))
  if ([api, device, inputDevice, rate, buffer].every((value) => value === undefined)) return null
  if (!api || !device) throw new UsageError('give both --api and --device; "transaural devices" lists them.')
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

async function run(options: Options): Promise<void> {
  const chosen = await chosenDevice(options)
  const diagnosis = await diagnose(chosen, terminalControl())
  print(diagnosis, [diagnosis.text])
  if (!diagnosis.passed) process.exitCode = 1
}

export default command.action(run)
