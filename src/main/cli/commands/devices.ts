import { Command } from 'commander'
import { SIMULATED_API } from '#shared/rig/setup'
import { SIMULATED_DEVICE } from '#shared/simulated-device'
import { listDevices } from '../../audio/devices'
import { print } from '../terminal'

const SIMULATED = {
  ...SIMULATED_DEVICE,
  api: SIMULATED_API,
  apiName: 'Simulator',
  sampleRatesHz: [44100, 48000, 88200, 96000, 176400, 192000],
  isDefaultInput: false,
  isDefaultOutput: false,
}

async function run(): Promise<void> {
  const found = await listDevices()
  const devices = [...found.devices, SIMULATED]
  if (found.problem) console.error(found.problem)
  print(
    { devices, problem: found.problem },
    devices.flatMap(({ api, name, inputChannels, outputChannels, sampleRatesHz }) => [
      `--api ${api} --device ${JSON.stringify(name)}`,
      `    ${inputChannels} in, ${outputChannels} out, at ${sampleRatesHz.join(', ')} Hz`,
    ]),
  )
}

export default new Command('devices').description('list the audio devices').action(run)
