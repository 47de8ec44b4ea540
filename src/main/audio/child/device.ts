import type { AudioApi } from '#shared/audio-device'
import { Refusal } from '#shared/refusal'
import type { RtAudioConnection } from '../connection'
import type { ListedDevice } from '../protocol'
import { joinStreams } from './join'
import { listRtAudio, openRtAudio, type Port } from './rtaudio'
import { type Direction, noSuchDevice, requireChannels, type Stream, type StreamFormat } from './stream'

/** RtAudio's names for the two ALSA devices that are plug-ins. On a desktop both lead to the sound server. */
const ALSA_PLUG_INS = ['Default ALSA Device', 'PulseAudio Sound Server']
/** A plug-in passes a stereo stream on as it is, but may fold more channels into fewer. */
const PLUG_IN_CHANNELS = 2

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

/** Opens the plug-in, in silence, to see where it leads. If that is the sound server, its device is used directly. */
async function openAlsaPlugIn(direction: Direction, port: Port, format: StreamFormat): Promise<Stream> {
  const { connectToPulse, deviceOfOwnStream } = await import('./pulse-server')
  const isPair = Math.max(...port.channels) <= PLUG_IN_CHANNELS
  const stream = openRtAudio('alsa', { [direction]: isPair ? port : { ...port, channels: [1] } }, format)
  const server = await connectToPulse()
  const device = server && (await deviceOfOwnStream(server, direction))
  await server?.disconnect()
  if (!device && isPair) return stream
  stream.close()
  if (device) return openPulse(direction, { ...port, device: device.description }, format)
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
  if (isAlsaPlugIn(api, port)) return openAlsaPlugIn(direction, port, format)
  return openRtAudio(api, { [direction]: port }, format)
}

function isAlsaPlugIn(api: AudioApi, { device }: Port): boolean {
  return api === 'alsa' && ALSA_PLUG_INS.includes(device)
}

/** Opens one duplex stream where both directions are known to share a clock, and otherwise a stream for each. */
export async function openDevice(
  { api, outputDevice, inputDevice, sampleRateHz, bufferFrames }: RtAudioConnection,
  outputs: readonly number[],
  inputs: readonly number[],
  blockSeconds: number,
): Promise<Stream> {
  const blockFrames = bufferFrames ?? 2 ** Math.round(Math.log2(blockSeconds * sampleRateHz))
  const format = { sampleRateHz, blockFrames }
  const output = { device: outputDevice, channels: outputs }
  const input = { device: inputDevice, channels: inputs }
  if (inputs.length === 0) return openOneWay(api, 'output', output, format)
  if (outputs.length === 0) return openOneWay(api, 'input', input, format)
  const isOneCard = outputDevice === inputDevice && api !== 'pulse' && !isAlsaPlugIn(api, output)
  if (isOneCard || api === 'jack') return openRtAudio(api, { output, input }, format)
  if (api === 'asio') {
    throw new Refusal('ASIO needs one device for both directions. Choose the same input and output device.')
  }
  return joinStreams(
    await openOneWay(api, 'output', output, format),
    await openOneWay(api, 'input', input, format),
    sampleRateHz,
  )
}
