import { z } from 'zod'
import { Refusal } from './refusal'

/** RtAudio's back ends, by the key that rigs and the command line use. */
export const AUDIO_API_NAMES = {
  coreaudio: 'Core Audio',
  asio: 'ASIO',
  wasapi: 'WASAPI',
  directsound: 'DirectSound',
  jack: 'JACK',
  alsa: 'ALSA',
  pulse: 'PulseAudio',
} as const
export type AudioApi = keyof typeof AUDIO_API_NAMES
export const audioApiSchema = z.enum(Object.keys(AUDIO_API_NAMES) as AudioApi[])

export interface DeviceInfo {
  readonly api: AudioApi
  readonly apiName: string
  /** Devices are known by name, as their numbers change between runs. */
  readonly name: string
  readonly inputChannels: number
  readonly outputChannels: number
  readonly sampleRatesHz: readonly number[]
  readonly isDefaultInput: boolean
  readonly isDefaultOutput: boolean
}

export interface DeviceList {
  readonly devices: readonly DeviceInfo[]
  /** Why there are no devices, or why some may be missing, with the remedy. */
  readonly problem: string | null
}

export const channelSchema = z.number().int().min(1).max(256)

/** The sizes of the driver's blocks that a user may choose. Otherwise takes use about 40 ms, and playback less. */
export const BUFFER_FRAMES = { min: 32, max: 8192 } as const
export const bufferFramesSchema = z.number().int().min(BUFFER_FRAMES.min).max(BUFFER_FRAMES.max)

/** Channels count from 1. A recording has one channel for each of `inputs`, in that order. */
export interface Routing {
  /** One output for each loudspeaker, in the order of the sound's channels. */
  readonly speakers: readonly number[]
  readonly inputs: readonly number[]
}

/** Core Audio lists some interfaces twice under one name, once for each direction. */
export function findDevice(
  devices: readonly DeviceInfo[],
  api: string | undefined,
  direction: 'input' | 'output',
  name: string | undefined,
): DeviceInfo | undefined {
  return devices.find((each) => each.api === api && each.name === name && each[`${direction}Channels`] > 0)
}

export function parseAudioApi(text: string): AudioApi {
  const api = audioApiSchema.safeParse(text.toLowerCase())
  if (api.success) return api.data
  throw new Refusal(`There is no audio API "${text}". There are: ${audioApiSchema.options.join(', ')}.`)
}
