import type { Rig } from '#shared/rig'
import { type Loudspeaker, outputsOf } from '#shared/rig/loudspeakers'
import { loudspeakersOf } from '#shared/rig/setup'
import type { Audio } from '#shared/signal/audio'
import type { Connection } from '../../audio/connection'
import { playAndRecord } from '../../audio/streams'
import { connectionOf, type Placement } from '../device'
import { microphonesFor } from './microphones'

/** A way out to the loudspeakers and back from the microphones. */
export interface RoundTrip {
  readonly connection: Connection
  readonly loudspeakers: readonly Pick<Loudspeaker, 'name' | 'output' | 'role'>[]
  readonly inputs: readonly number[]
  readonly ceilingDb: number
  readonly signal: AbortSignal
}

/** The rig's device and channels for one system. */
export async function roundTripOf(rig: Rig, placement: Placement, signal: AbortSignal): Promise<RoundTrip> {
  const { inputs } = microphonesFor(rig, placement.headAway ? 'reference' : 'plant')
  // Each simulated take has noise of its own, and the same steps on a rig always give the same takes.
  const noiseSeed = rig.takes.length + 1
  return {
    connection: await connectionOf(rig.setup, { ...placement, noiseSeed }, signal),
    loudspeakers: loudspeakersOf(rig.setup, placement.system),
    inputs,
    ceilingDb: rig.setup.levels.ceilingDb,
    signal,
  }
}

/** Plays a channel on each loudspeaker, and answers with what the inputs heard. */
export function playOn(
  { loudspeakers, inputs, ...trip }: RoundTrip,
  stimulus: Audio,
  onProgress?: (fraction: number, peakDb: readonly number[]) => void,
): Promise<Audio> {
  const routing = { speakers: outputsOf(loudspeakers), inputs }
  return playAndRecord({ ...trip, routing, stimulus, onProgress })
}
