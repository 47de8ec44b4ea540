import { samePose } from '#shared/geometry'
import { unusedName } from '#shared/rig/common'
import type { NamedPose } from '#shared/rig/position-presets'
import type { Position, Session } from '#shared/rig/records'
import { newRecord, shortId } from '../../store/ids'
import type { RigStore } from '../../store/rig-store'

/** `existing`, followed by `poses` under names that are not yet in use. */
export function withPoses(existing: readonly Position[], poses: readonly NamedPose[]): Position[] {
  const positions = [...existing]
  for (const pose of poses) positions.push({ ...pose, id: shortId(), name: unusedName(pose.name, positions) })
  return positions
}

/** It is not stored yet. */
export function emptySession({ rig }: RigStore, name: string): Session {
  const defaults = { positions: [], gateMs: null, temperatureC: null, person: null, notes: '' }
  return { ...newRecord(), name: unusedName(name, rig.sessions), ...defaults }
}

/** With no name, the session is called after today's date. */
export async function addSession(
  store: RigStore,
  poses: readonly NamedPose[],
  name?: string,
): Promise<Session> {
  const today = new Date().toLocaleDateString('sv-SE') // Swedish dates are ISO dates, in local time.
  const session = { ...emptySession(store, name ?? today), positions: withPoses([], poses) }
  await store.add('sessions', session)
  return session
}

export function changePositions(
  store: RigStore,
  sessionId: string,
  change: (positions: readonly Position[]) => Position[],
): Promise<void> {
  return store.update('sessions', sessionId, (session) => ({
    ...session,
    positions: change(session.positions),
  }))
}

/** Answers with the new positions, in the order of `poses`. */
export async function addPositions(
  store: RigStore,
  sessionId: string,
  poses: readonly NamedPose[],
): Promise<Position[]> {
  let added: Position[] = []
  await changePositions(store, sessionId, (existing) => {
    const positions = withPoses(existing, poses)
    added = positions.slice(existing.length)
    return positions
  })
  return added
}

/** Positions that have takes stay, and stand in for any of `poses` at the same place. */
export function replacePositions(
  store: RigStore,
  sessionId: string,
  poses: readonly NamedPose[],
): Promise<void> {
  return changePositions(store, sessionId, (positions) => {
    const kept = positions.filter(({ id }) => store.rig.takes.some((take) => take.positionId === id))
    const missing = poses.filter((pose) => !kept.some((position) => samePose(position, pose)))
    return withPoses(kept, missing)
  })
}
