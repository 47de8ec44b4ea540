import type { LiveReport, SeatingRequest } from '#shared/api/live'
import type { Pose } from '#shared/geometry'
import { historyFrames, roundFrames } from '#shared/measurement/live/repeated-chirps'
import { Refusal } from '#shared/refusal'
import type { Rig } from '#shared/rig'
import { idsOf } from '#shared/rig/loudspeakers'
import { byId, covers, placesIn } from '#shared/rig/queries'
import { sweepLevelDb, type System } from '#shared/rig/setup'
import { widestSystem } from '#shared/rig/systems'
import { heldAt } from '#shared/scoring/loaded-design'
import type { Audio } from '#shared/signal/audio'
import { resamplePaths } from '#shared/signal/resample'
import type { RigStore } from '../../store/rig-store'
import { loadDesign } from '../designs'
import { deviceOf } from '../device'
import { calibrationOf, microphonesFor } from '../measure/microphones'
import { listingOf, loadPlant } from '../takes'
import { runJob } from '../workers/pool'
import { type SeatingDesign, type SeatingInput, seatingJob } from './seating.job'

/** Somebody is close to the loudspeakers while the chirps play, so they are this much quieter than the sweeps. */
const QUIETER_DB = 10
/** The clocks' drift is the median over this many rounds, so the head may move during nearly half of them. */
const DRIFT_ROUNDS = 31
/** Two rounds are needed, and a device may be slow to start. */
const PATIENT_ROUNDS = 4
const RETRY_SECONDS = 0.3
/** A round is looked for this long after it is due, which allows for a head that has moved. */
const GRACE_SECONDS = 0.01

/** What every round of chirps is compared with. */
export type Reference = Omit<SeatingInput, 'recording' | 'drifts'>

async function designFor(
  store: RigStore,
  system: System,
  designId: string,
  pose: Pose,
): Promise<SeatingDesign> {
  const { name, loudspeakers, band } = store.get('designs', designId)
  const rows = idsOf(loudspeakers).map((id) => system.loudspeakerIds.indexOf(id))
  if (rows.includes(-1)) {
    throw new Refusal(
      `“${name}” drives loudspeakers that “${system.name}” does not have. Choose another design.`,
    )
  }
  return { ...heldAt(await loadDesign(store, designId), pose), band, rows }
}

/** More loudspeakers show more of the head's movement, so the chirps use all that the sweeps of that take did. */
export function systemToChirp({ setup, takes }: Rig, system: System, takeId: string): System {
  const widest = widestSystem(setup, system)
  return covers(byId(takes, takeId, 'take'), widest.loudspeakerIds) ? widest : system
}

export async function loadReference(
  store: RigStore,
  system: System,
  { takeId, designId }: SeatingRequest,
): Promise<Reference> {
  const { rig } = store
  const { sampleRateHz } = deviceOf(rig.setup)
  const { take, pose } = listingOf(store, takeId)
  if (take.kind !== 'plant')
    throw new Refusal('The head can only be compared with a take of the plant itself.')
  const stored = resamplePaths(await loadPlant(store, takeId, system.loudspeakerIds), sampleRateHz)
  const places = placesIn(take, system.loudspeakerIds)
  const levelDb = sweepLevelDb(rig.setup, system) - QUIETER_DB
  return {
    round: { sampleRateHz, levelDb, loudspeakers: places.length },
    stored,
    seating: { pose, places },
    calibration: calibrationOf(microphonesFor(rig, 'plant').curves),
    design: designId === null ? null : await designFor(store, system, designId, pose),
  }
}

/**
 * Returns the function to call whenever more has been recorded. It starts the analysis of each round as soon as that
 * is complete and no other is running, and answers with the latest reading.
 */
export function followRounds(
  reference: Reference,
  latest: (frames: number) => Audio,
  signal: AbortSignal,
): (recordedFrames: number) => LiveReport['seating'] {
  const { round } = reference
  const period = roundFrames(round)
  let state: LiveReport['seating'] = 'waiting'
  let failure: { readonly error: unknown } | undefined
  let drifts: number[] = []
  let dueAt = 2 * period
  let heardAt = 0

  async function analyse(recordedFrames: number): Promise<void> {
    dueAt = Infinity
    const recording = latest(historyFrames(round))
    const result = await runJob(seatingJob, { ...reference, recording, drifts }, { signal })
    if (result) {
      state = result.reading
      drifts = [...drifts, result.drift].slice(-DRIFT_ROUNDS)
      heardAt = recordedFrames
      dueAt = recordedFrames - result.framesSince + period + GRACE_SECONDS * round.sampleRateHz
    } else {
      state = recordedFrames - heardAt > PATIENT_ROUNDS * period ? 'unheard' : 'waiting'
      dueAt = recordedFrames + RETRY_SECONDS * round.sampleRateHz
    }
  }

  return (recordedFrames) => {
    if (failure) throw failure.error
    if (recordedFrames >= dueAt) analyse(recordedFrames).catch((error: unknown) => (failure = { error }))
    return state
  }
}
