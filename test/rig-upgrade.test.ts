import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { restore, trashSystem } from '#main/lab/rig/trash'
import { loadRig } from '#main/store/load'
import { RigStore } from '#main/store/rig-store'
import { scratchFolder, transauralJson } from '#test/cli'

/** After `renamesLeft` renames, every further one fails, as it would never come in a killed process. */
const disk = vi.hoisted(() => ({ renamesLeft: Infinity }))
vi.mock('node:fs/promises', async (original) => {
  const fs = await original()
  const rename = (...paths) =>
    disk.renamesLeft-- > 0 ? fs.rename(...paths) : Promise.reject(new Error('Killed'))
  return { ...fs, rename }
})

function copyOfVersion1() {
  const folder = scratchFolder()
  cpSync(join(import.meta.dirname, 'fixtures', 'rig-v1'), folder, { recursive: true })
  return folder
}

const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name), 'latin1')]),
  )

const moveFirstLoudspeaker = (setup) => ({
  ...setup,
  loudspeakers: setup.loudspeakers.with(0, {
    ...setup.loudspeakers[0],
    output: 7,
    place: { xM: 1, yM: 1, zM: 0 },
  }),
})

test('the pairs of a version 1 rig become named loudspeakers, which its takes and designs keep', async () => {
  const { setup, takes, designs } = await loadRig(copyOfVersion1())
  expect(setup.loudspeakers.map(({ name, output, place }) => [name, output, place.xM, place.yM])).toEqual([
    ['Front left', 1, 0.35, 0.075],
    ['Front right', 2, 0.35, -0.075],
    ['Back left', 3, -0.14, 0.09],
    ['Back right', 4, -0.14, -0.09],
  ])
  for (const { systemId, loudspeakers } of [...takes, ...designs])
    expect(loudspeakers.map(({ id }) => id)).toEqual(
      setup.systems.find(({ id }) => id === systemId).loudspeakerIds,
    )
  // The third position was in the trash by then.
  expect(designs[0].sources.map(({ pose }) => pose?.yM)).toEqual([0, 0.03, undefined])
})

test('opening and scoring it change no file', async () => {
  const folder = copyOfVersion1()
  const before = filesIn(folder)
  await (await RigStore.open(folder, 'write')).close()
  await transauralJson(['evaluate', '--rig', folder, '--design', 'Wide'])
  expect(filesIn(folder)).toEqual(before)
})

test('the first edit stores the upgrade, so that it cannot rewrite earlier takes or touch their audio', async () => {
  const folder = copyOfVersion1()
  const [files, { takes, designs }] = [filesIn(folder), await loadRig(folder)]
  const store = await RigStore.open(folder, 'write')
  await store.updateSetup(moveFirstLoudspeaker)
  await store.close()
  const outdated = []
  expect(await loadRig(folder, outdated)).toMatchObject({ takes, designs, damage: [] })
  expect(outdated).toEqual([])
  const stored = filesIn(folder)
  for (const name of Object.keys(files).filter((name) => !name.includes('.json')))
    expect(stored[name]).toBe(files[name])
  expect(JSON.parse(stored['rig.json'])).toMatchObject({
    formatVersion: 3,
    systems: [{ outputs: [7, 2] }, { outputs: [3, 4] }],
  })
})

test('cut off at any step of the first write, the rig reads as before', async () => {
  let [steps, isDone] = [0, false]
  for (; !isDone; steps++) {
    const folder = copyOfVersion1()
    const before = await loadRig(folder)
    const store = await RigStore.open(folder, 'write')
    disk.renamesLeft = steps
    isDone = await store.updateSetup(moveFirstLoudspeaker).then(
      () => true,
      () => false,
    )
    disk.renamesLeft = Infinity
    await store.close()
    const setup = isDone ? moveFirstLoudspeaker(before.setup) : before.setup
    expect(await loadRig(folder), `after ${steps} renames`).toEqual({ ...before, setup })
  }
  expect(steps).toBeGreaterThan(15)
})

test('a deleted system comes back with its loudspeakers', async () => {
  const store = await RigStore.open(copyOfVersion1(), 'write')
  const { setup } = store.rig
  const entry = await trashSystem(store, setup.systems[1].id)
  expect(store.rig.setup.loudspeakers).toHaveLength(2)
  await restore(store, entry.id)
  expect(store.rig.setup).toEqual(setup)
  await store.close()
})
