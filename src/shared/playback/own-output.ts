import type { DeviceInfo } from '../audio-device'
import { Refusal } from '../refusal'

/** What the desktop calls the output whose sound goes through the filters. */
export const OWN_OUTPUT_NAME = 'transaural'

/** Windows and macOS let no program make an output, so a virtual cable stands in. These are the usual ones' names. */
const CABLES = {
  wasapi: {
    names: [/VB-Audio.* Cable/i, /Virtual Audio Cable/i],
    remedy: 'Install the free VB-CABLE from https://vb-audio.com/Cable/',
  },
  coreaudio: {
    names: [/BlackHole/i, /VB-Cable/i, /Loopback Audio/i, /Soundflower/i],
    remedy: 'Install the free BlackHole 2ch from https://existential.audio/blackhole/',
  },
} as const

/** The two ends of a virtual cable among one API's devices. A cable that the filters play on would make a loop. */
export function findCable(
  api: keyof typeof CABLES,
  devices: readonly Pick<DeviceInfo, 'name' | 'inputChannels' | 'outputChannels'>[],
  outputDevice: string,
): { readonly playsOn: string; readonly inputDevice: string } {
  const { names, remedy } = CABLES[api]
  for (const input of devices) {
    const isCable = input.inputChannels >= 2 && names.some((pattern) => pattern.test(input.name))
    // On Windows the ends differ in name, but share the driver's, which stands in brackets.
    const driverOf = (name: string): string => /\(.*\)$/.exec(name)?.[0] ?? name
    const ends = devices.filter(
      ({ name, outputChannels }) => outputChannels >= 2 && driverOf(name) === driverOf(input.name),
    )
    if (isCable && ends.length > 0 && ends.every(({ name }) => name !== outputDevice))
      return { playsOn: ends[0].name, inputDevice: input.name }
  }
  throw new Refusal(`Other programs' sound needs a virtual cable, and none is free. ${remedy} and try again.`)
}
