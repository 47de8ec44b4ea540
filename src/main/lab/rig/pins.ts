import { FORMAT_VERSION } from '#shared/rig'
import { type StoredRecord, unusedName } from '#shared/rig/common'
import { type Pin, type PinPoints, pinPointsSchema } from '#shared/rig/pins'
import { newRecord } from '../../store/ids'
import { readJson } from '../../store/json'
import type { RigStore } from '../../store/rig-store'

const POINTS_FILE = 'points.json'

export async function addPin(
  store: RigStore,
  fields: Omit<Pin, keyof StoredRecord>,
  points: PinPoints,
): Promise<string> {
  const pin = { ...newRecord(), ...fields, name: unusedName(fields.name, store.rig.pins) }
  // On one line, since indenting would give each of its many numbers a line.
  const json = JSON.stringify({ formatVersion: FORMAT_VERSION, ...points })
  await store.add('pins', pin, { [POINTS_FILE]: json })
  return pin.id
}

export function loadPinPoints(store: RigStore, id: string): Promise<PinPoints> {
  return readJson(store.pathOf('pins', id, POINTS_FILE), pinPointsSchema)
}
