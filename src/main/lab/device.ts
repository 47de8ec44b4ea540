import { parseAudioApi } from '#shared/audio-device'
import type { Pose } from '#shared/geometry'
import { Refusal } from '#shared/refusal'
import { type DeviceChoice, isSimulated, loudspeakersOf, type Setup, type System } from '#shared/rig/setup'
import { widestSystem } from '#shared/rig/systems'
import { selectLoudspeakers } from '#shared/signal/paths'
import { type Connection, type SimulatedConnection, simulationSpeed } from '../audio/connection'
import { type PlantRequest, simulateJob } from './measure/simulate.job'
import { runJob } from './workers/pool'

export function deviceOf({ device }: Setup): DeviceChoice {
  if (!device) throw new Refusal('This rig has no audio device yet. Choose one in the Rig step.')
  return device
}

export interface Placement {
  readonly system: System
  readonly pose: Pose
  /** The head is away, and one microphone stands at its centre. */
  readonly headAway?: boolean
  readonly temperatureC?: number | null
  /** Chooses the simulated microphones' noise. */
  readonly noiseSeed?: number
}

export function soundCardOf({ api, ...device }: DeviceChoice): Connection {
  return { kind: 'rtaudio', api: parseAudioApi(api), ...device }
}

export async function simulatedDevice(
  request: PlantRequest,
  seed: number,
  signal?: AbortSignal,
): Promise<SimulatedConnection> {
  const plant = await runJob(simulateJob, request, { signal })
  return { kind: 'simulated', sampleRateHz: request.sampleRateHz, plant, seed, speed: simulationSpeed() }
}

/** The rig's device. A simulated one needs to know which loudspeakers play and where the head is. */
export async function connectionOf(
  setup: Setup,
  { system, pose, headAway = false, temperatureC, noiseSeed = 0 }: Placement,
  signal?: AbortSignal,
): Promise<Connection> {
  const device = deviceOf(setup)
  if (!isSimulated(setup)) return soundCardOf(device)
  // The volume depends on the scene, and a loudspeaker must be as loud by itself as in a take of the widest system.
  const widest = widestSystem(setup, system)
  const scene = { environment: setup.environment, loudspeakers: loudspeakersOf(setup, widest), temperatureC }
  const request = { scene, pose, sampleRateHz: device.sampleRateHz, headAway }
  const connection = await simulatedDevice(request, noiseSeed, signal)
  const rows = system.loudspeakerIds.map((id) => widest.loudspeakerIds.indexOf(id))
  return { ...connection, plant: selectLoudspeakers(connection.plant, rows) }
}
