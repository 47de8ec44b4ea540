import type { rigCalls } from '#shared/api/rig'
import { byId } from '#shared/rig/queries'
import { makeRigFolder } from '../../store/library'
import type { Handlers } from '../handlers'
import { correctPlaces, correctPose, loadPlant } from '../takes'
import { copyRig, createRig } from './create'
import { addLoudspeaker, addSystem, changeLoudspeakers } from './loudspeakers'
import { addPhoto, loadPhoto } from './photos'
import { addPin, loadPinPoints } from './pins'
import { addPositions, addSession, changePositions, replacePositions } from './sessions'
import { restore, trashLoudspeaker, trashPosition, trashRecord, trashSystem } from './trash'

function patched<T extends { id: string }>(
  items: readonly T[],
  patch: Partial<T> & { id: string },
  what: string,
): T[] {
  const old = byId(items, patch.id, what)
  return items.map((item) => (item === old ? { ...old, ...patch } : item))
}

export const rigHandlers: Handlers<typeof rigCalls> = {
  async 'rigs.create'({ name, template, goal }, { lab }) {
    const store = await createRig(await makeRigFolder(lab.libraryFolder, name), name, template)
    if (goal) await store.updateSetup((setup) => ({ ...setup, goal }))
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
      const systems = setup.systems.map((system) => (rerouted ? { ...system, levelDb: null } : system))
      return { ...setup, ...patch, systems }
    }),
  'systems.add': (wanted, { lab }) => addSystem(lab.store, wanted),
  'systems.update': (patch, { lab }) =>
    changeLoudspeakers(lab.store, (setup) => ({
      ...setup,
      systems: patched(setup.systems, patch, 'system'),
    })),
  'loudspeakers.add': ({ systemId }, { lab }) => addLoudspeaker(lab.store, systemId),
  'loudspeakers.update': ({ changes }, { lab }) =>
    changeLoudspeakers(lab.store, (setup) => ({
      ...setup,
      loudspeakers: changes.reduce((all, change) => patched(all, change, 'loudspeaker'), setup.loudspeakers),
    })),

  'sessions.create': async ({ name, positions }, { lab }) =>
    (await addSession(lab.store, positions, name)).id,
  'sessions.update': (patch, { lab }) => lab.store.patch('sessions', patch.id, patch),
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

  'takes.correctPlaces': ({ sessionId }, { lab }) => correctPlaces(lab.store, sessionId),
  'takes.correctPose': ({ id }, { lab }) => correctPose(lab.store, id),
  'takes.annotate': ({ id, notes }, { lab }) => lab.store.patch('takes', id, { notes }),
  'photos.add': ({ file, ...owner }, { lab }) => addPhoto(lab.store, owner, file),
  'photos.rename': ({ id, name }, { lab }) => lab.store.patch('photos', id, { name }),
  'photos.bytes': ({ id }, { lab }) => loadPhoto(lab.store, id),

  'pins.add': ({ points, ...fields }, { lab }) => addPin(lab.store, fields, points),
  'pins.update': (patch, { lab }) => lab.store.patch('pins', patch.id, patch),
  'pins.points': ({ id }, { lab }) => loadPinPoints(lab.store, id),

  'trash.record': (reference, { lab }) => lab.store.inTurn((store) => trashRecord(store, reference)),
  'trash.position': ({ sessionId, id }, { lab }) =>
    lab.store.inTurn((store) => trashPosition(store, sessionId, id)),
  'trash.system': ({ id }, { lab }) => lab.store.inTurn((store) => trashSystem(store, id)),
  'trash.loudspeaker': ({ id }, { lab }) => lab.store.inTurn((store) => trashLoudspeaker(store, id)),
  'trash.restore': ({ id }, { lab }) => lab.store.inTurn((store) => restore(store, id)),
}
