import {
  cpSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { selectInRig } from '#main/cli/rig-selection'
import { createRig } from '#main/lab/rig/create'
import { restore, trashPosition, trashRecord, trashSystem } from '#main/lab/rig/trash'
import { addTake, loadPlant } from '#main/lab/takes'
import { makeRigFolder } from '#main/store/library'
import { RigStore } from '#main/store/rig-store'
import { scratchFolder, transaural } from '#test/cli'
import { startLab } from '#test/lab'
import { asymmetricPaths, worstPathErrorDb } from '#test/signals'

// Tests often run as root, whom no permission stops, so the disk's refusals are staged.
const disk = vi.hoisted(() => ({ refusal: null, readOnlyFolder: null }))
vi.mock('node:fs/promises', async (original) => {
  const fs = await original()
  const writeFile = (...args) =>
    disk.refusal
      ? Promise.reject(Object.assign(new Error(disk.refusal), { code: disk.refusal }))
      : fs.writeFile(...args)
  const access = (path, mode) =>
    path === disk.readOnlyFolder
      ? Promise.reject(Object.assign(new Error('EACCES'), { code: 'EACCES' }))
      : fs.access(path, mode)
  return { ...fs, writeFile, access }
})

async function rigWithTakes(folder = scratchFolder()) {
  const store = await createRig(folder, 'Rig', 'simulated-car')
  const [session] = store.rig.sessions
  for (const [seed, position] of session.positions.slice(0, 3).entries()) {
    const place = {
      sessionId: session.id,
      positionId: position.id,
      systemId: store.rig.setup.systems[seed % 2].id,
    }
    await addTake(store, {
      fields: { ...place, origin: 'imported', status: 'accepted', sampleRateHz: 48000 },
      plant: asymmetricPaths({ seed }),
    })
  }
  return store
}

const snapshot = (folder) =>
  readdirSync(folder, { recursive: true })
    .sort()
    .map((name) => [name, statSync(join(folder, name)).mtimeMs])

test('a rig is the same after it is opened again', async () => {
  const store = await rigWithTakes()
  await store.close()
  const again = await RigStore.open(store.rig.folder, 'write')
  expect(again.rig).toEqual(store.rig)
  expect(
    worstPathErrorDb(await loadPlant(again, again.rig.takes[2].id), asymmetricPaths({ seed: 2 })),
  ).toBeLessThan(-140)
  await again.close()
})

test('changes that overlap in time all arrive', async () => {
  const store = await rigWithTakes()
  await Promise.all(
    ['a', 'b', 'c'].map((letter) =>
      store.updateSetup((setup) => ({ ...setup, notes: setup.notes + letter })),
    ),
  )
  expect((await RigStore.open(store.rig.folder, 'read')).rig.setup.notes).toBe('abc')
})

test('a second writer is refused while readers and copies are not', async () => {
  const store = await rigWithTakes()
  const { folder } = store.rig
  const second = await transaural(['design', '--rig', folder])
  expect(second).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`another Transaural Lab (process ${process.pid})`),
  })
  expect((await RigStore.open(folder, 'read')).rig.takes).toHaveLength(3)
  const copy = scratchFolder()
  cpSync(folder, copy, { recursive: true })
  await (await RigStore.open(copy, 'write')).close()
  await store.close()
  expect((await transaural(['design', '--rig', folder])).code).toBe(0)
})

test('a newer format is refused, and nothing in its folder changes', async () => {
  const store = await rigWithTakes()
  await store.close()
  const { folder, setup } = store.rig
  writeFileSync(join(folder, 'rig.json'), JSON.stringify({ ...setup, formatVersion: 4 }))
  const before = [statSync(folder).mtimeMs, snapshot(folder)]
  await expect(RigStore.open(folder, 'write')).rejects.toThrow(/format version 4.*Update Transaural Lab/)
  expect([statSync(folder).mtimeMs, snapshot(folder)]).toEqual(before)
})

test.each(['', '{"formatVersion": 1, "id": 5}', 'null', '\0\0\0'])(
  'any one JSON file damaged to %j costs at most its own take',
  async (damage) => {
    const store = await rigWithTakes()
    const { folder } = store.rig
    const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.json'))
    expect(files).toHaveLength(5)
    for (const name of files) {
      const whole = readFileSync(join(folder, name))
      writeFileSync(join(folder, name), damage)
      const { rig } = await RigStore.open(folder, 'read')
      const takes = store.rig.takes.filter(({ id }) => !name.includes(id))
      expect(rig).toEqual({ ...store.rig, takes, damage: [expect.stringContaining(name)] })
      writeFileSync(join(folder, name), whole)
    }
  },
)

test('a damaged plant is named, and the others still load', async () => {
  const store = await rigWithTakes()
  const [first, second] = store.rig.takes
  writeFileSync(store.pathOf('takes', first.id, 'plant.wav'), 'RIFF')
  await expect(loadPlant(store, first.id)).rejects.toThrow(/plant\.wav is damaged/)
  expect((await loadPlant(store, second.id)).sampleRateHz).toBe(48000)
})

test('a cut plant costs its own take, and the session can still be designed for', async () => {
  const store = await rigWithTakes()
  await store.close()
  const { folder, takes } = store.rig
  truncateSync(store.pathOf('takes', takes[2].id, 'plant.wav'), 1000)
  expect((await RigStore.open(folder, 'read')).rig.takes).toEqual(takes.slice(0, 2))
  expect(await transaural(['design', '--rig', folder, '--taps', 1024])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/plant\.wav.*cut short.*Its take is left out/),
  })
})

test.each([
  ['rig-v1', 'cut'],
  ['rig-v2', 'cut'],
  ['rig-v1', 'missing'],
  ['rig-v2', 'missing'],
])('each attachment of %s that is %s is listed', async (name, fault) => {
  const folder = scratchFolder()
  cpSync(join(import.meta.dirname, 'fixtures', name), folder, { recursive: true })
  const attachment =
    /^(?!trash).*((plant|recording|filters|sound)\.wav|\.mat|(report|controller|feedback|points)\.json)$/
  const files = readdirSync(folder, { recursive: true })
    .filter((path) => attachment.test(path))
    .map((path) => join(folder, path))
  expect(files.length).toBeGreaterThan(5)
  for (const path of files) {
    if (fault === 'missing') rmSync(path)
    else truncateSync(path, statSync(path).size - 9)
  }
  const { damage } = (await RigStore.open(folder, 'read')).rig
  expect(files.filter((path) => !damage.some((sentence) => sentence.includes(path)))).toEqual([])
  expect(damage).toHaveLength(files.length)
})

test('any name is kept as text, in a folder of its own inside the library', async () => {
  const library = scratchFolder()
  const names = ['../x', 'CON', 'Förarsäte', '<b>', 'Volvo', 'VOLVO', '..', '车', 'a'.repeat(120)]
  const folders = []
  for (const name of names) {
    const store = await createRig(await makeRigFolder(library, name), name, 'room')
    await store.close()
    expect((await RigStore.open(store.rig.folder, 'read')).rig.setup.name).toBe(name)
    expect(dirname(store.rig.folder)).toBe(library)
    folders.push(basename(store.rig.folder))
  }
  expect(folders).toEqual([
    'x',
    'rig-con',
    'forarsate',
    'b',
    'volvo',
    'volvo-2',
    'rig',
    'rig-2',
    'a'.repeat(48),
  ])
})

describe('the trash gives back', () => {
  test.each([
    ['a take', (store) => trashRecord(store, { collection: 'takes', id: store.rig.takes[1].id }), 2],
    ['a session', (store) => trashRecord(store, { collection: 'sessions', id: store.rig.sessions[0].id }), 0],
    [
      'a position',
      (store) => trashPosition(store, store.rig.sessions[0].id, store.rig.takes[1].positionId),
      2,
    ],
    ['a system', (store) => trashSystem(store, store.rig.setup.systems[0].id), 1],
  ])('%s with its takes, also after a restart', async (_, remove, takesLeft) => {
    const store = await rigWithTakes()
    const before = store.rig
    const entry = await remove(store)
    expect(store.rig.takes).toHaveLength(takesLeft)
    await store.close()
    const again = await RigStore.open(before.folder, 'write')
    await restore(again, entry.id)
    expect(again.rig).toEqual(before)
  })
})

test.each([
  ['ENOSPC', /the disk is full/],
  ['EROFS', /read-only/],
  ['EACCES', /permission is denied/],
])('on %s the take waits in memory, and is stored on a retry', async (code, message) => {
  const { lab, call, place } = await startLab()
  await call('systems.update', { id: place.systemId, levelDb: -20 })
  disk.refusal = code
  await expect(call('takes.measure', { ...place, kind: 'plant', designId: null })).rejects.toThrow(message)
  await expect(call('takes.storeUnsaved')).rejects.toThrow(message)
  await expect(call('rigs.close')).rejects.toThrow('not stored yet')
  disk.refusal = null
  expect(lab.state).toMatchObject({ unsavedTakes: 1, rig: { takes: [] } })
  await call('takes.storeUnsaved')
  expect(lab.state).toMatchObject({ unsavedTakes: 0, rig: { takes: [{ status: 'pending' }] } })
  expect(readdirSync(join(lab.store.rig.folder, 'takes'))).toEqual([lab.store.rig.takes[0].id])
})

test('a command that would write is refused a rig that it cannot write to', async () => {
  const store = await rigWithTakes()
  await store.close()
  const { folder } = store.rig
  disk.refusal = 'ENOSPC'
  await expect(selectInRig(folder, {}, 'write')).rejects.toThrow('the disk is full')
  Object.assign(disk, { refusal: null, readOnlyFolder: join(folder, 'takes') })
  await expect(selectInRig(folder, {}, 'write')).rejects.toThrow(/takes: permission is denied/)
  expect((await selectInRig(folder, {}, 'read')).store.rig).toEqual(store.rig)
})

test('the next writer clears unfinished files from the records too', async () => {
  const store = await rigWithTakes()
  await store.close()
  const { folder, takes } = store.rig
  const names = () => readdirSync(folder, { recursive: true }).sort()
  const before = names()
  for (const inside of [folder, store.pathOf('takes', takes[0].id)])
    writeFileSync(join(inside, '.partial-0a1b2c3d-take.json'), '{')
  await (await RigStore.open(folder, 'write')).close()
  expect(names()).toEqual(before)
})

test('a rig on a read-only disk opens, and takes changes once the disk does', async () => {
  const first = await rigWithTakes()
  await first.close()
  disk.refusal = 'EROFS'
  const store = await RigStore.open(first.rig.folder, 'write-if-possible')
  const rename = () => store.updateSetup((setup) => ({ ...setup, name: 'Other' }))
  await expect(rename()).rejects.toThrow(/read-only/)
  disk.refusal = null
  expect(store.rig).toEqual(first.rig)
  await rename()
  expect(store.rig.setup.name).toBe('Other')
})

test('a rig whose folder went away is not begun again in its place', async () => {
  const store = await rigWithTakes(join(scratchFolder(), 'rig'))
  const { folder } = store.rig
  renameSync(folder, `${folder}-moved`)
  await expect(store.updateSetup((setup) => setup)).rejects.toThrow(/no longer there/)
  expect(() => rmSync(folder, { recursive: true })).toThrow(/ENOENT|no such file/)
})
