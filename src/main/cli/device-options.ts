// The options with which commands choose a sound card.
import { type CommandUnknownOpts, Option } from 'commander'
import { type AudioApi, audioApiSchema, BUFFER_FRAMES } from '#shared/audio-device'
import { wholeNumberIn } from './options'

export interface DeviceOptions<Api = AudioApi> {
  readonly api?: Api
  readonly device?: string
  readonly inputDevice?: string
}

export const blockFrames = wholeNumberIn(BUFFER_FRAMES.min, BUFFER_FRAMES.max)

export const BUFFER_HELP = "the frames in each of the driver's blocks (default: about 40 ms)"

export function addDeviceOptions(command: CommandUnknownOpts, purpose: string, ...otherApis: string[]): void {
  const api = new Option('--api <name>', 'the audio API; "transaural devices" lists what there is')
  command
    .addOption(api.choices([...audioApiSchema.options, ...otherApis]))
    .option('--device <name>', `the device to ${purpose}`)
    .option('--input-device <name>', 'the device to record on, if it is another')
}
