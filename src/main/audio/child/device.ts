import { setTimeout as sleep } from 'node:timers/promises'
import type { AudioApi } from '#shared/audio-device'
import { Refusal } from '#shared/refusal'
import { isAlsaPlugIn } from '../back-ends'
import type { RtAudioConnection } from '../connection'
import type { ListedDevice } from '../protocol'
import { joinStreams } from './join'
import { listRtAudio, openRtAudio, type Port } from './rtaudio'
import { type Direction, noSuchDevice, requireChannels, type Stream, type StreamFormat } from './stream'

/** A plug-in passes a stereo stream on as it is, but may fold more channels into fewer. */
const PLUG_IN_CHANNELS = 2
/** ALSA buffers four blocks, so a stream that has taken more than these is being played. */
const TRIAL_BLOCKS = 6
const TRIAL_BLOCK_FRAMES = 512
/** A busy server may list a stream a little after it has begun to play it. */
const TRIAL_WAITS_MS = [0, 50, 250]

/** Null when audify was built without that back end. */
export async function listDevicesOf(api: AudioApi): Promise<ListedDevice[] | null> {
  // The PulseAudio client can be loaded only where processes have a user id.
  return api === 'pulse' ? (await import('./pulse-server')).listPulse() : listRtAudio(api)
}

async function openPulse(direction: Direction, port: Port, format: StreamFormat): Promise<Stream> {
  const { connectToPulse, pulseDevices } = await import('./pulse-server')
  const { openPulseInput, openPulseOutput } = await import('./pulse')
  const server = await connectToPulse()
  const devices = server ? await pulseDevices(server, direction) : []
  const device = devices.find(({ description }) => description === port.device)
  if (!server || !device) {
    throw noSuchDevice(
      'pulse',
      direction,
      port.device,
      devices.map(({ description }) => description),
    )
  }
  requireChannels(port.device, direction, port.channels, device.channelMap.length)
  return (direction === 'output' ? openPulseOutput : openPulseInput)(server, device, port.channels, format)
}

/** Runs the plug-in for a moment, in silence, and asks the sound server whether that has reached one of its devices. */
async function serverDeviceBehind(
  plugIn: string,
  direction: Direction,
  sampleRateHz: number,
): Promise<string | null> {
  const { connectToPulse, deviceOfOwnStream } = await import('./pulse-server')
  const server = await connectToPulse()
  if (!server) return null
  const port = { device: plugIn, channels: [1] }
  const stream = openRtAudio('alsa', { [direction]: port }, { sampleRateHz, blockFrames: TRIAL_BLOCK_FRAMES })
  try {
    // PipeWire shows a stream only once it runs. The watchdog ends the wait for one that never does.
    stream.start(() => {})
    while (stream.elapsedBlocks() < TRIAL_BLOCKS) await sleep(5)
    for (const waitMs of TRIAL_WAITS_MS) {
      await sleep(waitMs)
      const device = await deviceOfOwnStream(server, direction)
      if (device) return device.description
    }
    return null
  } finally {
    stream.close()
    await server.disconnect()
  }
}

/** The sound server would remix a plug-in's stream, or move it, so the device behind it is used directly. */
async function openAlsaPlugIn(direction: Direction, port: Port, format: StreamFormat): Promise<Stream> {
  const device = await serverDeviceBehind(port.device, direction, format.sampleRateHz)
  if (device !== null) return openPulse(direction, { ...port, device }, format)
  if (Math.max(...port.channels) <= PLUG_IN_CHANNELS)
    return openRtAudio('alsa', { [direction]: port }, format)
  throw new Refusal(
    `"${port.device}" may mix ${direction}s above ${PLUG_IN_CHANNELS} into others. Choose the sound card's own ALSA device, or JACK.`,
  )
}

function openOneWay(
  api: AudioApi,
  direction: Direction,
  port: Port,
  format: StreamFormat,
): Promise<Stream> | Stream {
  if (api === 'pulse') return openPulse(direction, port, format)
  if (isAlsaPlugIn(api, port.device)) return openAlsaPlugIn(direction, port, format)
  return openRtAudio(api, { [direction]: port }, format)
}

/** Whether one stream serves both directions. ASIO can open no other kind. */
export function isDuplex({ api, outputDevice, inputDevice }: RtAudioConnection): boolean {
  const isOneCard = outputDevice === inputDevice && api !== 'pulse' && !isAlsaPlugIn(api, outputDevice)
  return isOneCard || api === 'jack' || api === 'asio'
}

/** Opens one duplex stream where both directions are known to share a clock, and otherwise a stream for each. */
export async function openDevice(
  connection: RtAudioConnection,
  outputs: readonly number[],
  inputs: readonly number[],
  blockSeconds: number,
): Promise<Stream> {
  const { api, outputDevice, inputDevice, sampleRateHz, bufferFrames } = connection
  const blockFrames = bufferFrames ?? 2 ** Math.round(Math.log2(blockSeconds * sampleRateHz))
  const format = { sampleRateHz, blockFrames }
  const output = { device: outputDevice, channels: outputs }
  const input = { device: inputDevice, channels: inputs }
  if (inputs.length === 0) return openOneWay(api, 'output', output, format)
  if (outputs.length === 0) return openOneWay(api, 'input', input, format)
  if (api === 'asio' && outputDevice !== inputDevice) {
    throw new Refusal('ASIO needs one device for both directions. Choose the same input and output device.')
  }
  if (isDuplex(connection)) return openRtAudio(api, { output, input }, format)
  return joinStreams(
    await openOneWay(api, 'output', output, format),
    await openOneWay(api, 'input', input, format),
    sampleRateHz,
  )
}
