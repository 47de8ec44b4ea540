import { Refusal } from '#shared/refusal'
import { COLLECTION_NAMES, COLLECTIONS, type RecordReference, type Rig, type TrashEntry } from '#shared/rig'
import { byId } from '#shared/rig/queries'
import { loudspeakersOf } from '#shared/rig/setup'
import type { RigStore } from '../../store/rig-store'
import { changePositions } from './sessions'

/** The field by which a record belongs to one of these, and so goes to the trash with it. */
const OWNER_FIELDS: Partial<Record<RecordReference['collection'], string>> = {
  sessions: 'sessionId',
  takes: 'takeId',
  studies: 'studyId',
}

function recordsWith(rig: Rig, field: string, id: string): RecordReference[] {
  // A design belongs to the rig, and only names the session in which it was made.
  const collections = COLLECTION_NAMES.filter((name) => name !== 'designs' || field !== 'sessionId')
  const records = collections.flatMap((collection) =>
    rig[collection]
      .filter((record) => Reflect.get(record, field) === id)
      .map((record) => ({ collection, id: record.id })),
  )
  const photos = rig.photos
    .filter(({ takeId }) => field !== 'sessionId' && records.some((record) => record.id === takeId))
    .map((photo): RecordReference => ({ collection: 'photos', id: photo.id }))
  return [...photos, ...records]
}

let lastChange: Promise<unknown> = Promise.resolve()

/**
 * Deleting and restoring take several writes each, and must not interleave: a position that was deleted twice at
 * once would make two entries, of which one had none of its takes.
 */
export function inTurn<T>(change: () => Promise<T>): Promise<T> {
  const result = lastChange.then(change)
  lastChange = result.catch(() => undefined)
  return result
}

export function trashRecord(store: RigStore, reference: RecordReference): Promise<TrashEntry> {
  const record = store.get(reference.collection, reference.id)
  const kind = COLLECTIONS[reference.collection].file.replace('.json', '')
  const field = OWNER_FIELDS[reference.collection]
  return store.moveToTrash({
    label:
      'name' in record
        ? `${kind} “${record.name}”`
        : `${kind} of ${new Date(record.createdAt).toLocaleString('sv-SE')}`,
    records: [...(field ? recordsWith(store.rig, field, record.id) : []), reference],
  })
}

export async function trashPosition(store: RigStore, sessionId: string, id: string): Promise<TrashEntry> {
  const { positions } = store.get('sessions', sessionId)
  const value = byId(positions, id, 'position')
  const entry = await store.moveToTrash({
    label: `position “${value.name}”`,
    records: recordsWith(store.rig, 'positionId', id),
    position: { sessionId, index: positions.indexOf(value), value },
  })
  await changePositions(store, sessionId, (all) => all.filter((position) => position.id !== id))
  return entry
}

export async function trashSystem(store: RigStore, id: string): Promise<TrashEntry> {
  const { systems } = store.rig.setup
  const value = byId(systems, id, 'system')
  if (systems.length === 1) throw new Refusal('A rig needs at least one loudspeaker system.')
  const entry = await store.moveToTrash({
    label: `system “${value.name}”`,
    records: recordsWith(store.rig, 'systemId', id),
    system: { index: systems.indexOf(value), value, loudspeakers: loudspeakersOf(store.rig.setup, value) },
  })
  await store.updateSetup((setup) => {
    const others = setup.systems.filter((system) => system.id !== id)
    const inUse = others.flatMap(({ loudspeakerIds }) => loudspeakerIds)
    return {
      ...setup,
      systems: others,
      loudspeakers: setup.loudspeakers.filter((each) => inUse.includes(each.id)),
    }
  })
  return entry
}

export async function restore(store: RigStore, entryId: string): Promise<void> {
  const entry = store.rig.trash.find(({ id }) => id === entryId)
  if (!entry) throw new Refusal('That is no longer in the trash.')
  const { position, system } = entry
  if (position) await changePositions(store, position.sessionId, (positions) => putBack(positions, position))
  if (system) {
    await store.updateSetup((setup) => {
      const gone = system.loudspeakers.filter(({ id }) => !setup.loudspeakers.some((each) => each.id === id))
      return {
        ...setup,
        loudspeakers: [...setup.loudspeakers, ...gone],
        systems: putBack(setup.systems, system),
      }
    })
  }
  await store.restoreFromTrash(entry)
}

function putBack<T extends { id: string }>(
  items: readonly T[],
  { index, value }: { index: number; value: T },
): T[] {
  return items.filter(({ id }) => id !== value.id).toSpliced(index, 0, value)
}
