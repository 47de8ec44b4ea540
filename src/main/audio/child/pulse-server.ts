// PulseAudio, and PipeWire in its place, are spoken to directly. RtAudio uses their simple API, which takes no
// channel map and cannot forbid a move: the server would remix channels, and play on elsewhere after an unplugging.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { PulseAudio } from 'pulseaudio.js'
import type { ListedDevice } from '../protocol'
import { CLIENT_NAME, type Direction } from './stream'

const TCP_PORT = 4713
/** The server resamples, so every device offers these. */
const SAMPLE_RATES_HZ = [8000, 16000, 22050, 32000, 44100, 48000, 88200, 96000, 176400, 192000]

/** A sink or a source, as the server describes it. */
export interface PulseDevice {
  readonly index: number
  readonly name: string
  readonly description: string
  readonly channelMap: readonly number[]
  readonly sampleSpec: { readonly rate: number }
  readonly volume: { readonly current: readonly number[] }
  readonly mute: boolean
  readonly module: number
  readonly driver: string
  /** A sink's monitor, or the sink that a source is the monitor of. */
  readonly monitor: { readonly name: string | null }
  readonly properties: Readonly<Record<string, unknown>>
}

type Address = string | { readonly host: string; readonly port: number }

/** One entry of PULSE_SERVER, such as `unix:/run/pulse/native` or `{machine}tcp:studio:4713`. */
function parseAddress(entry: string): Address {
  const address = entry.replace(/^\{.*?\}/, '').replace(/^(unix|tcp[46]?):/, '')
  if (address.startsWith('/')) return address
  const [, host, port] = /^\[?(.*?)\]?(?::(\d+))?$/.exec(address) ?? []
  return { host, port: Number(port ?? TCP_PORT) }
}

/** Where PulseAudio's own library looks, in its order. */
function addresses(): Address[] {
  const { PULSE_SERVER, PULSE_RUNTIME_PATH, XDG_RUNTIME_DIR, XDG_CONFIG_HOME } = process.env
  if (PULSE_SERVER?.trim()) return PULSE_SERVER.trim().split(/\s+/).map(parseAddress)
  const sockets = (...folders: string[]): string[] => folders.map((folder) => join(folder, 'native'))
  const systemWide = '/var/run/pulse'
  if (PULSE_RUNTIME_PATH) return sockets(PULSE_RUNTIME_PATH, systemWide)
  if (XDG_RUNTIME_DIR) return sockets(join(XDG_RUNTIME_DIR, 'pulse'), systemWide)
  const config = join(XDG_CONFIG_HOME ?? join(homedir(), '.config'), 'pulse')
  const links = existsSync(config) ? readdirSync(config).filter((name) => name.endsWith('-runtime')) : []
  return sockets(...links.map((name) => join(config, name)), systemWide)
}

/** Null if no server answers. */
export async function connectToPulse(name = CLIENT_NAME): Promise<PulseAudio | null> {
  const { PULSE_COOKIE } = process.env
  const cookie = PULSE_COOKIE && existsSync(PULSE_COOKIE) ? readFileSync(PULSE_COOKIE) : undefined
  for (const address of addresses()) {
    // The library hands its path to `net.createConnection`, which takes a host and a port as well.
    const server = new PulseAudio({ name }, cookie, address as string)
    // A lost connection also reaches each stream and each pending request, which is where it is dealt with.
    server.on('error', () => {})
    try {
      await server.connect()
      return server
    } catch {
      server.sock?.destroy()
    }
  }
  return null
}

/** Devices go by their descriptions, so two of the same model get their unique names added. */
export async function pulseDevices(server: PulseAudio, direction: Direction): Promise<PulseDevice[]> {
  const found = await (direction === 'output' ? server.getAllSinks() : server.getAllSources())
  const devices = found as unknown as PulseDevice[]
  return devices.map((device) =>
    devices.some((other) => other !== device && other.description === device.description)
      ? { ...device, description: `${device.description} (${device.name})` }
      : device,
  )
}

/** A sink and a source with one description are listed as one device. */
export async function listPulse(): Promise<ListedDevice[]> {
  const server = await connectToPulse()
  if (!server) return []
  const { defaultSink, defaultSource } = await server.getServerInfo()
  const sinks = await pulseDevices(server, 'output')
  const sources = await pulseDevices(server, 'input')
  return [...new Set([...sinks, ...sources].map(({ description }) => description))].map((name) => {
    const [sink, source] = [sinks, sources].map((devices) =>
      devices.find((each) => each.description === name),
    )
    return {
      api: 'pulse',
      name,
      inputChannels: source?.channelMap.length ?? 0,
      outputChannels: sink?.channelMap.length ?? 0,
      sampleRatesHz: SAMPLE_RATES_HZ,
      isDefaultInput: source !== undefined && source.name === defaultSource,
      isDefaultOutput: sink !== undefined && sink.name === defaultSink,
      sinkName: sink?.name,
      mixerRateHz: sink?.sampleSpec.rate,
    }
  })
}

export interface Client {
  readonly index: number
  readonly name: string
  readonly properties: { readonly application?: { readonly process?: { readonly id?: string } } }
}

interface ClientStream {
  readonly client: number
  readonly sink?: number
  readonly source?: number
}

/** The device to which the server has connected a stream that this process runs through ALSA, if there is one. */
export async function deviceOfOwnStream(
  server: PulseAudio,
  direction: Direction,
): Promise<PulseDevice | null> {
  // PipeWire gives the process id of a client, but not of its streams.
  const ownClients = ((await server.getClients()) as unknown as Client[])
    .filter(({ properties }) => properties.application?.process?.id === String(process.pid))
    .map(({ index }) => index)
  const streams = await (direction === 'output' ? server.getSinkInputList() : server.getSourceOutputList())
  const own = (streams as unknown as ClientStream[]).find(({ client }) => ownClients.includes(client))
  const devices = await pulseDevices(server, direction)
  return devices.find(({ index }) => index === (own?.sink ?? own?.source)) ?? null
}
