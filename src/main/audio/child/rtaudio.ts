import { createRequire } from 'node:module'
import type { RtAudio } from 'audify'
import type { AudioApi } from '#shared/audio-device'
import { messageOf, Refusal } from '#shared/refusal'
import { audifyAdvice, BACK_ENDS } from '../back-ends'
import type { ListedDevice } from '../protocol'
import { type Block, deinterleave, interleaver } from './blocks'
import { watchPace } from './pace'
import {
  CLIENT_NAME,
  deviceFailure,
  type Direction,
  loudly,
  noSuchDevice,
  requireChannels,
  type Stream,
  type StreamFormat,
} from './stream'

// From RtAudio.h. audify declares its enums as `const enum`, and its error codes are out of step.
const FLOAT32 = 0x10
const WARNING = 1
/**
 * RtAudio only warns when an ALSA read or write fails, and its thread then spins. It does recover from an underrun,
 * and from a short transfer, which it calls an unknown error.
 */
const FAILED_TRANSFER = /callbackEvent: (audio (read|write) error, (?!underrun|Unknown error)|error)/

type Device = ReturnType<RtAudio['getDevices']>[number]

/** One direction of a stream. Channels count from 1. */
export interface Port {
  readonly device: string
  readonly channels: readonly number[]
}

/** Null when the back end was not compiled in, in which case RtAudio quietly picks another. */
function backEnd(api: AudioApi): RtAudio | null {
  let audify: typeof import('audify')
  try {
    audify = createRequire(import.meta.url)('audify')
  } catch (error) {
    const cause = messageOf(error)
      .split('\n')[0]
      .replace(/\.? Tried:$|\.$/, '')
    throw new Refusal(`The audio library audify could not be loaded (${cause}). ${audifyAdvice()}`)
  }
  const audio = new audify.RtAudio(BACK_ENDS[api].code)
  return audio.getApi() === BACK_ENDS[api].displayName ? audio : null
}

/** JACK lists every client as a device, our own streams among them. */
function devicesOf(audio: RtAudio): Device[] {
  return audio.getDevices().filter((device) => !device.name.startsWith(CLIENT_NAME))
}

export function listRtAudio(api: AudioApi): ListedDevice[] | null {
  const audio = backEnd(api)
  if (!audio) return null
  return devicesOf(audio).map((device) => ({
    api,
    name: device.name,
    inputChannels: device.inputChannels,
    outputChannels: device.outputChannels,
    sampleRatesHz: device.sampleRates,
    isDefaultInput: Boolean(device.isDefaultInput),
    isDefaultOutput: Boolean(device.isDefaultOutput),
    ...(api === 'wasapi' && { mixerRateHz: device.preferredSampleRate }),
  }))
}

function parameters(
  api: AudioApi,
  devices: readonly Device[],
  direction: Direction,
  { device: name, channels }: Port,
  sampleRateHz: number,
): { deviceId: number; nChannels: number } {
  const candidates = devices.filter((device) => device[`${direction}Channels`] > 0)
  const device = candidates.find((candidate) => candidate.name === name)
  if (!device)
    throw noSuchDevice(
      api,
      direction,
      name,
      candidates.map((candidate) => candidate.name),
    )
  const count = device[`${direction}Channels`]
  requireChannels(name, direction, channels, count)
  if (!device.sampleRates.includes(sampleRateHz)) {
    throw new Refusal(
      `"${name}" cannot run at ${sampleRateHz} Hz. It offers ${device.sampleRates.join(', ')} Hz.`,
    )
  }
  // A stream of one channel would be taken for mono, and be spread over a pair or mixed from one.
  return { deviceId: device.id, nChannels: Math.min(count, Math.max(2, ...channels)) }
}

function orRefusal<T>(action: () => T): T {
  try {
    return action()
  } catch (error) {
    const cause = /Message: '(.*?)\.?'$/s.exec(messageOf(error))?.[1] ?? messageOf(error)
    throw new Refusal(
      `The audio device could not be started (${cause}). Check that it is connected and that no other program holds it.`,
    )
  }
}

function onError(code: number, message: string): void {
  if (code <= WARNING && !FAILED_TRANSFER.test(message)) return
  throw deviceFailure(message.replace(/^RtApi\S*: |[.!]$/g, ''))
}

export function openRtAudio(
  api: AudioApi,
  ports: Readonly<Partial<Record<Direction, Port>>>,
  { sampleRateHz, blockFrames: wantedFrames }: StreamFormat,
): Stream {
  // Under PipeWire, JACK's blocks would change size as other programs come and go, and audify then falls silent.
  if (api === 'jack') process.env.PIPEWIRE_QUANTUM ??= `${wantedFrames}/${sampleRateHz}`
  const audio = backEnd(api)
  if (!audio) throw new Refusal(`audify was built without the audio API ${api}. ${audifyAdvice()}`)
  const devices = devicesOf(audio)
  const output = ports.output ? parameters(api, devices, 'output', ports.output, sampleRateHz) : null
  const input = ports.input ? parameters(api, devices, 'input', ports.input, sampleRateHz) : null

  let listener: (inputs: Block) => void
  const onInput = (bytes: Buffer): void =>
    listener(deinterleave(bytes, ports.input?.channels ?? [], input?.nChannels ?? 0))
  const blockFrames = orRefusal(() =>
    audio.openStream(
      output,
      input,
      FLOAT32,
      sampleRateHz,
      wantedFrames,
      CLIENT_NAME,
      loudly(onInput),
      input ? null : loudly(() => listener([])),
      0 as number,
      loudly(onError),
    ),
  )
  const interleave = interleaver(blockFrames, ports.output?.channels ?? [], output?.nChannels ?? 0)
  const pace = watchPace(blockFrames / sampleRateHz)
  const elapsedBlocks = (): number => Math.round((audio.streamTime * sampleRateHz) / blockFrames)
  const latencyFrames = audio.getStreamLatency()
  // A duplex stream declares the sum of both directions.
  const declaredSeconds = latencyFrames / (input ? 2 : 1) / sampleRateHz

  return {
    blockFrames,
    latencyFrames,
    write: (block) => audio.write(interleave(block)),
    start(onBlock) {
      const startMs = performance.now()
      listener = (inputs) => {
        if (!pace.isPlausible(elapsedBlocks(), (performance.now() - startMs) / 1000)) {
          throw deviceFailure('it runs faster than real time, so no sound card is behind it')
        }
        onBlock(inputs)
      }
      orRefusal(() => audio.start())
    },
    elapsedBlocks,
    dropouts: pace.dropouts,
    outputDelaySeconds: () => Math.max(declaredSeconds, pace.headStartSeconds()),
    silence: () => audio.clearOutputQueue(),
    close: () => audio.closeStream(),
  }
}
