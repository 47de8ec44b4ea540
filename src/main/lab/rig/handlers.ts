import type { rigCalls } from '#shared/api/rig'
import { unusedName } from '#shared/rig/common'
import { idsOf, outputsOf, pairNames } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { loudspeakersOf } from '#shared/rig/setup'
import { shortId } from '../../store/ids'
import { makeRigFolder } from '../../store/library'
import { loadFilters } from '../designs'
import type { Handlers } from '../handlers'
import { loadPlant } from '../takes'
import { copyRig, createRig } from './create'
import { addPhoto, loadPhoto } from './photos'
import { addPin, loadPinPoints } from './pins'
import { addPositions, addSession, changePositions, replacePositions } from './sessions'
import { inTurn, restore, trashPosition, trashRecord, trashSystem } from './trash'

function patched<T extends { id: string }>(
  items: readonly T[],
  patch: Partial<T> & { id: string },
  what: string,
): T[] {
  const old = byId(items, patch.id, what)
  return items.map((item) => (item === old ? { ...old, ...patch } : item))
}

export const rigHandlers: Handlers<typeof rigCalls> = {
  async 'rigs.create'({ name, template }, { lab }) {
    const store = await createRig(await makeRigFolder(lab.libraryFolder, name), name, template)
    await store.close()
    await lab.open(store.rig.folder)
  },
  async 'rigs.copy'({ name }, { lab }) {
    const { rig } = lab.store
    const store = await copyRig(await makeRigFolder(lab.libraryFolder, name), name, rig)
    await store.close()
    await lab.open(store.rig.folder)
  },
  'rigs.open': ({ folder }, { lab }) => lab.open(folder),
  'rigs.close': (_, { lab }) => lab.close(),

  'setup.update': (patch, { lab }) =>
    lab.store.updateSetup((setup) => {
      // A level that was right for one device may be far too loud on another.
      const rerouted = patch.device !== undefined && patch.device?.outputDevice !== setup.device?.outputDevice
      return {
        ...setup,
        ...patch,
        systems: setup.systems.map((system) => (rerouted ? { ...system, levelDb: null } : system)),
      }
    }),
  async 'systems.add'(_, { lab }) {
    const id = shortId()
    await lab.store.updateSetup((setup) => {
      const { systems } = setup
      const highest = Math.min(254, Math.max(...outputsOf(setup.loudspeakers)))
      const name = unusedName('New system', systems)
      const added = pairNames(name).map((loudspeakerName, side) => ({
        id: shortId(),
        name: loudspeakerName,
        output: highest + 1 + side,
        place: loudspeakersOf(setup, systems[0])[side].place,
        band: null,
      }))
      return {
        ...setup,
        loudspeakers: [...setup.loudspeakers, ...added],
        systems: [...systems, { id, name, loudspeakerIds: idsOf(added), levelDb: null }],
      }
    })
    return id
  },
  'systems.update': (patch, { lab }) =>
    lab.store.updateSetup((setup) => ({ ...setup, systems: patched(setup.systems, patch, 'system') })),
  'loudspeakers.update': ({ changes }, { lab }) =>
    lab.store.updateSetup((setup) => {
      // A level that was right for one output may be far too loud on another.
      const rerouted = idsOf(changes.filter(({ output }) => output !== undefined))
      return {
        ...setup,
        loudspeakers: changes.reduce(
          (all, change) => patched(all, change, 'loudspeaker'),
          setup.loudspeakers,
        ),
        systems: setup.systems.map((system) =>
          system.loudspeakerIds.some((id) => rerouted.includes(id)) ? { ...system, levelDb: null } : system,
        ),
      }
    }),

  'sessions.create': async ({ name, positions }, { lab }) =>
    (await addSession(lab.store, positions, name)).id,
  'sessions.update': (patch, { lab }) =>
    lab.store.update('sessions', patch.id, (session) => ({ ...session, ...patch })),
  async 'positions.add'({ sessionId, positions }, { lab }) {
    await addPositions(lab.store, sessionId, positions)
  },
  'positions.update': ({ sessionId, ...patch }, { lab }) =>
    changePositions(lab.store, sessionId, (positions) => patched(positions, patch, 'position')),
  'positions.move': ({ sessionId, id, toIndex }, { lab }) =>
    changePositions(lab.store, sessionId, (positions) =>
      positions
        .filter((position) => position.id !== id)
        .toSpliced(toIndex, 0, byId(positions, id, 'position')),
    ),
  'positions.replace': ({ sessionId, positions }, { lab }) =>
    replacePositions(lab.store, sessionId, positions),

  'takes.plant': ({ id, loudspeakerIds }, { lab }) => loadPlant(lab.store, id, loudspeakerIds),
  'designs.filters': ({ id }, { lab }) => loadFilters(lab.store, id),

  'takes.annotate': ({ id, notes }, { lab }) => lab.store.update('takes', id, (take) => ({ ...take, notes })),
  'photos.add': ({ file, ...owner }, { lab }) => addPhoto(lab.store, owner, file),
  'photos.rename': ({ id, name }, { lab }) => lab.store.update('photos', id, (photo) => ({ ...photo, name })),
  'photos.bytes': ({ id }, { lab }) => loadPhoto(lab.store, id),

  'pins.add': ({ points, ...fields }, { lab }) => addPin(lab.store, fields, points),
  'pins.update': (patch, { lab }) => lab.store.update('pins', patch.id, (pin) => ({ ...pin, ...patch })),
  'pins.points': ({ id }, { lab }) => loadPinPoints(lab.store, id),

  'trash.record': (reference, { lab }) => inTurn(() => trashRecord(lab.store, reference)),
  'trash.position': ({ sessionId, id }, { lab }) => inTurn(() => trashPosition(lab.store, sessionId, id)),
  'trash.system': ({ id }, { lab }) => inTurn(() => trashSystem(lab.store, id)),
  'trash.restore': ({ id }, { lab }) => inTurn(() => restore(lab.store, id)),
}
