import type { LiveReport, SeatingRequest } from '#shared/api/live'
import { NOMINAL_POSE, type Pose } from '#shared/geometry'
import { bandPowers, windowFrames } from '#shared/measurement/live/band-spectrum'
import { historyFrames, renderRound } from '#shared/measurement/live/repeated-chirps'
import { outputsOf } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { loudspeakersOf } from '#shared/rig/setup'
import { type Audio, peakOf } from '#shared/signal/audio'
import { gainToDb } from '#shared/signal/decibels'
import { listen } from '../../audio/streams'
import type { RigStore } from '../../store/rig-store'
import { connectionOf } from '../device'
import { microphonesFor } from '../measure/microphones'
import type { Control } from '../workers/pool'
import { followRounds, loadReference, systemToChirp } from './seating'

/** Successive windows then overlap by more than half, so that no sound falls between them. */
const REPORT_SECONDS = 0.1

/** Moves `history` on by what has been recorded, so that it always ends with the newest samples. */
function pushInto(history: Float64Array, recorded: Float32Array): void {
  const added = recorded.subarray(-history.length)
  history.copyWithin(0, added.length).set(added, history.length - added.length)
}

function movedBy(pose: Pose, { xM, yM, yawDeg }: SeatingRequest['simulatedOffset']): Pose {
  return { xM: pose.xM + xM, yM: pose.yM + yM, zM: pose.zM, yawDeg: pose.yawDeg + yawDeg }
}

/** Reports the ears' spectra until `signal` aborts. With `request` it plays chirps, and says where the head is. */
export async function watchEars(
  store: RigStore,
  systemId: string,
  request: SeatingRequest | null,
  { signal, report }: Control<LiveReport>,
): Promise<void> {
  const { rig } = store
  const { setup } = rig
  const selected = byId(setup.systems, systemId, 'system')
  const system = request ? systemToChirp(rig, selected, request.takeId) : selected
  const { inputs, curves } = microphonesFor(rig, 'plant')
  const reference = request && (await loadReference(store, system, request))
  const pose = request && reference ? movedBy(reference.seating.pose, request.simulatedOffset) : NOMINAL_POSE
  const temperatureC = request && store.get('takes', request.takeId).temperatureC
  const connection = await connectionOf(setup, { system, pose, temperatureC }, signal)

  const { sampleRateHz } = connection
  const spectrumFrames = windowFrames(sampleRateHz)
  const keptFrames = reference ? historyFrames(reference.round) : spectrumFrames
  const ears = inputs.map(() => new Float64Array(keptFrames))
  const latest = (frames: number): Audio => ({
    sampleRateHz,
    channels: ears.map((ear) => ear.slice(-frames)),
  })
  const seatingAt = reference && followRounds(reference, latest, signal)
  let recordedFrames = 0
  let reportedFrames = 0
  await listen({
    connection,
    inputs,
    signal,
    loop: reference && {
      speakers: outputsOf(loudspeakersOf(setup, system)),
      sound: renderRound(reference.round),
      ceilingDb: setup.levels.ceilingDb,
    },
    onRecorded(recorded) {
      ears.forEach((history, ear) => pushInto(history, recorded[ear]))
      recordedFrames += recorded[0].length
      const seating = seatingAt?.(recordedFrames) ?? 'waiting'
      const seconds = (recordedFrames - reportedFrames) / sampleRateHz
      // A window that is still partly empty would read low, and its edge would be held as a peak.
      if (seconds < REPORT_SECONDS || recordedFrames < spectrumFrames) return
      reportedFrames = recordedFrames
      const { channels } = latest(spectrumFrames)
      report({
        seconds,
        bandPowers: channels.map((samples, ear) =>
          bandPowers(samples, sampleRateHz, curves[ear]?.points ?? null),
        ),
        peakDb: channels.map(peakOf).map(gainToDb),
        seating,
      })
    },
  })
}
