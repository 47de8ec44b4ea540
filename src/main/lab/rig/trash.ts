import { Refusal } from '#shared/refusal'
import { COLLECTION_NAMES, COLLECTIONS, type RecordReference, type Rig, type TrashEntry } from '#shared/rig'
import { idsOf } from '#shared/rig/loudspeakers'
import { byId, covers } from '#shared/rig/queries'
import type { Take } from '#shared/rig/records'
import { loudspeakersOf } from '#shared/rig/setup'
import { MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import type { RigStore } from '../../store/rig-store'
import { changeLoudspeakers } from './loudspeakers'
import { changePositions } from './sessions'

/** The field by which a record belongs to one of these, and so goes to the trash with it. */
const OWNER_FIELDS: Partial<Record<RecordReference['collection'], string>> = {
  sessions: 'sessionId',
  takes: 'takeId',
  studies: 'studyId',
}

/** The records whose `field` is `id`. */
function recordsWith(rig: Rig, field: string, id: string): RecordReference[] {
  // A design belongs to the rig, and only names the session in which it was made.
  const collections = COLLECTION_NAMES.filter((name) => name !== 'designs' || field !== 'sessionId')
  return collections.flatMap((collection) =>
    rig[collection]
      .filter((record) => Reflect.get(record, field) === id)
      .map((record) => ({ collection, id: record.id })),
  )
}

/** These records and all that belongs to them, each once, and each before its owner. */
function withBelongings(rig: Rig, references: readonly RecordReference[]): RecordReference[] {
  const all = references.flatMap((reference) => {
    const field = OWNER_FIELDS[reference.collection]
    return [...(field ? withBelongings(rig, recordsWith(rig, field, reference.id)) : []), reference]
  })
  return [...new Map(all.map((each) => [`${each.collection}/${each.id}`, each])).values()]
}

export function trashRecord(store: RigStore, reference: RecordReference): Promise<TrashEntry> {
  const record = store.get(reference.collection, reference.id)
  const kind = COLLECTIONS[reference.collection].file.replace('.json', '')
  const which =
    'name' in record ? `“${record.name}”` : `of ${new Date(record.createdAt).toLocaleString('sv-SE')}`
  return store.moveToTrash({ label: `${kind} ${which}`, records: withBelongings(store.rig, [reference]) })
}

export async function trashPosition(store: RigStore, sessionId: string, id: string): Promise<TrashEntry> {
  const { positions } = store.get('sessions', sessionId)
  const value = byId(positions, id, 'position')
  const entry = await store.moveToTrash({
    label: `position “${value.name}”`,
    records: withBelongings(store.rig, recordsWith(store.rig, 'positionId', id)),
    position: { sessionId, index: positions.indexOf(value), value },
  })
  await changePositions(store, sessionId, (all) => all.filter((position) => position.id !== id))
  return entry
}

/** A system's designs, studies and verifications go with it, and so do the takes and loudspeakers that nothing else uses. */
export async function trashSystem(store: RigStore, id: string): Promise<TrashEntry> {
  const { rig } = store
  const { systems } = rig.setup
  const value = byId(systems, id, 'system')
  const others = systems.filter((system) => system !== value)
  if (others.length === 0) throw new Refusal('A rig needs at least one loudspeaker system.')
  const sourceIds = rig.designs
    .filter(({ systemId }) => systemId !== id)
    .flatMap(({ sources, referenceTakeId }) => [referenceTakeId, ...sources.map(({ takeId }) => takeId)])
  const isStillUsed = (take: Take): boolean =>
    take.kind !== 'verification' &&
    (sourceIds.includes(take.id) || others.some(({ loudspeakerIds }) => covers(take, loudspeakerIds)))
  // A take that was measured for a system which has gone since is this one's if it serves it.
  const isOwn = (take: Take): boolean =>
    take.systemId === id || (take.kind !== 'verification' && covers(take, value.loudspeakerIds))
  const takeIds = idsOf(rig.takes.filter((take) => isOwn(take) && !isStillUsed(take)))
  const entry = await store.moveToTrash({
    label: `system “${value.name}”`,
    records: withBelongings(rig, [
      ...recordsWith(rig, 'systemId', id).filter(({ collection }) => collection !== 'takes'),
      ...takeIds.map((takeId) => ({ collection: 'takes', id: takeId }) as const),
    ]),
    system: { index: systems.indexOf(value), value, loudspeakers: loudspeakersOf(rig.setup, value) },
  })
  const shared = others.flatMap(({ loudspeakerIds }) => loudspeakerIds)
  await store.updateSetup((setup) => ({
    ...setup,
    systems: setup.systems.filter((system) => system.id !== id),
    loudspeakers: setup.loudspeakers.filter(
      (each) => shared.includes(each.id) || !value.loudspeakerIds.includes(each.id),
    ),
  }))
  return entry
}

/** Takes and designs keep their own record of a loudspeaker, so they stay. */
export async function trashLoudspeaker(store: RigStore, id: string): Promise<TrashEntry> {
  const { loudspeakers, systems } = store.rig.setup
  const value = byId(loudspeakers, id, 'loudspeaker')
  const users = systems.filter(({ loudspeakerIds }) => loudspeakerIds.includes(id))
  const pair = users.find(({ loudspeakerIds }) => loudspeakerIds.length === 2)
  if (pair) {
    throw new Refusal(
      `“${pair.name}” would be left with one loudspeaker. Give that system another, or delete it, before “${value.name}”.`,
    )
  }
  const entry = await store.moveToTrash({
    label: `loudspeaker “${value.name}”`,
    records: [],
    loudspeaker: {
      index: loudspeakers.indexOf(value),
      value,
      systems: users.map((system) => ({ id: system.id, index: system.loudspeakerIds.indexOf(id) })),
    },
  })
  await store.updateSetup((setup) => ({
    ...setup,
    loudspeakers: setup.loudspeakers.filter((each) => each.id !== id),
    systems: setup.systems.map((system) => ({
      ...system,
      loudspeakerIds: system.loudspeakerIds.filter((each) => each !== id),
    })),
  }))
  return entry
}

export async function restore(store: RigStore, entryId: string): Promise<void> {
  const entry = store.rig.trash.find(({ id }) => id === entryId)
  if (!entry) throw new Refusal('That is no longer in the trash.')
  const { position, system, loudspeaker } = entry
  if (position) await changePositions(store, position.sessionId, (positions) => putBack(positions, position))
  if (system) {
    await store.updateSetup((setup) => {
      const gone = system.loudspeakers.filter(({ id }) => !idsOf(setup.loudspeakers).includes(id))
      // Its loudspeakers may have been given other outputs meanwhile, at which its level could be too loud.
      const isRerouted = system.loudspeakers.some(({ id, output }) =>
        setup.loudspeakers.some((each) => each.id === id && each.output !== output),
      )
      const value = isRerouted ? { ...system.value, levelDb: null } : system.value
      return {
        ...setup,
        loudspeakers: [...setup.loudspeakers, ...gone],
        systems: putBack(setup.systems, { ...system, value }),
      }
    })
  }
  if (loudspeaker) {
    const { id } = loudspeaker.value
    await changeLoudspeakers(store, (setup) => ({
      ...setup,
      loudspeakers: putBack(setup.loudspeakers, loudspeaker),
      systems: setup.systems.map((each) => {
        const index = loudspeaker.systems.find((user) => user.id === each.id)?.index
        const ids = each.loudspeakerIds
        const fits = index !== undefined && !ids.includes(id) && ids.length < MOST_LOUDSPEAKERS
        return fits ? { ...each, loudspeakerIds: ids.toSpliced(index, 0, id) } : each
      }),
    }))
  }
  await store.restoreFromTrash(entry)
}

function putBack<T extends { id: string }>(
  items: readonly T[],
  { index, value }: { index: number; value: T },
): T[] {
  return items.filter(({ id }) => id !== value.id).toSpliced(index, 0, value)
}
