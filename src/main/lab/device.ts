import { parseAudioApi } from '#shared/audio-device'
import type { Pose } from '#shared/geometry'
import { Refusal } from '#shared/refusal'
import { type DeviceChoice, isSimulated, loudspeakersOf, type Setup, type System } from '#shared/rig/setup'
import { randomInt } from 'node:crypto'
import { type Connection, simulationSpeed } from '../audio/connection'
import { simulateJob } from './measure/simulate.job'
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
}

/** The rig's device. A simulated one needs to know which loudspeakers play and where the head is. */
export async function connectionOf(
  setup: Setup,
  { system, pose, headAway = false, temperatureC }: Placement,
  signal?: AbortSignal,
): Promise<Connection> {
  const { api, ...device } = deviceOf(setup)
  if (!isSimulated(setup)) return { kind: 'rtaudio', api: parseAudioApi(api), ...device }
  const { sampleRateHz } = device
  const scene = { environment: setup.environment, loudspeakers: loudspeakersOf(setup, system), temperatureC }
  return {
    kind: 'simulated',
    sampleRateHz,
    plant: await runJob(simulateJob, { scene, pose, sampleRateHz, headAway }, { signal }),
    seed: randomInt(2 ** 31),
    speed: simulationSpeed(),
  }
}
