import { simulatedListener } from '#shared/ears/simulated-listener'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import type { System } from '#shared/rig/setup'
import type { TrackerReading } from '#shared/rig/tracker'
import { simulationSpeed } from '../../audio/connection'
import type { RigStore } from '../../store/rig-store'
import { type RoundTrip, roundTripOf } from '../measure/round-trip'
import { trackerStatus } from '../playback/tracker'

/** Whoever is in the seat, as the lab sees and hears them. */
export interface Sitter {
  /** That of the tracker. */
  readonly protocol: string
  /** How many times faster than real time the sitter moves. */
  readonly speed: number
  ask(mark: Pose): void
  /** What the tracker sends, `seconds` after the last call. Null while it has no head. */
  read(seconds: number): TrackerReading | null
  /** The way to the ears for sweeps that last `seconds`, or with 0 for any other sound. */
  tripFor(system: System, seconds: number, signal: AbortSignal): Promise<RoundTrip>
}

/** A person gets the prompts from the screen and the tones, and is seen by the tracker that is being listened to. */
export function personInSeat(store: RigStore): Sitter {
  return {
    protocol: store.rig.setup.tracker?.input.protocol ?? 'opentrack',
    speed: 1,
    ask: () => undefined,
    read() {
      const status = trackerStatus()
      return status?.state === 'tracking' ? status.reading : null
    },
    tripFor: (system, _, signal) => roundTripOf(store.rig, { system, pose: NOMINAL_POSE }, signal),
  }
}

export function simulatedSitter(store: RigStore): Sitter {
  // Each listener of a rig misses the marks in another way, and the same steps on a rig always give the same takes.
  const listener = simulatedListener(store.rig.takes.length + 1)
  let latest: RoundTrip | undefined
  return {
    ...listener,
    protocol: 'simulated',
    speed: simulationSpeed(),
    async tripFor(system, seconds, signal) {
      if (seconds === 0 && latest) return { ...latest, signal }
      if (seconds > 0) listener.hearSweeps()
      // The device holds one plant, so each loudspeaker's paths are those of the moment at which its turn comes.
      const { length } = system.loudspeakerIds
      const paths = []
      for (let turn = 0; ; turn++) {
        const pose = listener.poseIn(((turn + 0.5) * seconds) / length)
        const { connection, ...trip } = await roundTripOf(store.rig, { system, pose }, signal)
        if (connection.kind !== 'simulated')
          throw new Error('A simulated listener needs the simulated device')
        paths.push(connection.plant.paths[turn])
        if (paths.length === length)
          return (latest = { ...trip, connection: { ...connection, plant: { ...connection.plant, paths } } })
      }
    },
  }
}
