import { cpSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { readFilesJob } from '#main/lab/import/import.job'
import { storeCurves, storeImport } from '#main/lab/import/store-import'
import { runOnFiles } from '#main/lab/import/time-limit'
import { createRig } from '#main/lab/rig/create'
import { loadPlant } from '#main/lab/takes'
import { RigStore } from '#main/store/rig-store'
import { wavHeader, writeWav } from '#shared/formats/wav'
import { NOMINAL_POSE } from '#shared/geometry'
import { assemble, offerOf } from '#shared/import/plants'
import { readSource } from '#shared/import/source'
import type { Rig } from '#shared/rig'
import { measuredPositions } from '#shared/rig/queries'
import { RIG_TEMPLATE_NAMES } from '#shared/rig/templates'
import { pairPaths } from '#shared/signal/pair'
import { readPaths, scratchFolder, transaural, transauralJson, writePaths } from '#test/cli'
import { fixture } from '#test/damage'
import { startLab } from '#test/lab'
import { asymmetricPaths, differentPaths, worstPathErrorDb } from '#test/signals'

const TRUE = asymmetricPaths()

function folderWith(files: Record<string, Uint8Array | string>) {
  const cwd = scratchFolder()
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content)
  return { cwd }
}
const twoEars = (...channels: Float64Array[]) => writeWav({ sampleRateHz: 48000, channels })

test('inspect gives the size of responses and the points of a curve', async () => {
  const here = folderWith({ a: fixture('emitters-fir-e.sofa'), b: 'Hz;dB\n20;-1,5\n1000;0\n' })
  expect(await transauralJson(['inspect', 'a'], here)).toMatchObject({
    kind: 'sofa',
    sampleRateHz: 48000,
    channels: 2,
    frames: 16,
  })
  expect(await transauralJson(['inspect', 'b'], here)).toMatchObject({
    kind: 'curve',
    points: [
      [20, -1.5],
      [1000, 0],
    ],
  })
})

test('import writes the plant and says where each path came from', async () => {
  const { LL, LR, RL, RR } = pairPaths(TRUE)
  const here = folderWith({ 'l.wav': twoEars(LR, LL), 'r.wav': twoEars(RR, RL) })
  const result = await transauralJson(
    ['import', 'l.wav', 'r.wav', '--channels', '2,1,4,3', '--out', 'p.wav'],
    here,
  )
  expect(result).toMatchObject({ frames: 512, warnings: [], paths: { RL: 'r.wav, channel 2' } })
  expect(worstPathErrorDb(readPaths(join(here.cwd, 'p.wav')), TRUE)).toBeLessThan(-140)
})

test.each([
  [['matrix.mat'], 1, /no sample rate.*--rate/],
  [['room.sofa', '--measurement', '9'], 1, /no measurement/],
  [['room.sofa', '--azimuths', '30'], 2, /two values/],
  [['long.wav'], 1, /20,000,000 samples in each channel; the limit is 8,388,608/],
  [['plant.wav'], 1, /one of the command's inputs/],
])('import %j fails and leaves the old plant alone', async (args, code, message) => {
  const header = wavHeader({ sampleRateHz: 48000, channelCount: 4, frames: 2e7 })
  const here = folderWith({
    'matrix.mat': fixture('matrix.mat'),
    'room.sofa': fixture('room.sofa'),
    'long.wav': header,
  })
  truncateSync(join(here.cwd, 'long.wav'), header.length + 16 * 2e7)
  const before = readFileSync(writePaths(join(here.cwd, 'plant.wav'), TRUE))
  expect(await transaural(['import', ...args, '--out', 'plant.wav'], here)).toEqual({
    code,
    stdout: '',
    stderr: expect.stringMatching(message),
  })
  expect(readFileSync(join(here.cwd, 'plant.wav'))).toEqual(before)
})

test('import into a rig makes positions, the nominal one first, and keeps the files', async () => {
  const here = folderWith({})
  await (await createRig(join(here.cwd, 'rig'), 'Car', RIG_TEMPLATE_NAMES[0])).close()
  const plants = [1, 2, 3].map((seed) => asymmetricPaths({ seed }))
  const paths = ['y+15mm.wav', 'y+0mm.wav', 'y+0mm.wave'].map((name, index) =>
    writePaths(join(here.cwd, name), plants[index]),
  )
  const { positions } = await transauralJson(['import', ...paths, '--rig', 'rig'], here)
  expect(positions.map(({ name }) => name)).toEqual(['y+15mm', 'y+0mm', 'y+0mm 2'])

  const store = await RigStore.open(join(here.cwd, 'rig'), 'read')
  const measured = measuredPositions(store.rig, store.rig.sessions[0], store.rig.setup.systems[0].id)
  expect(measured.map(({ position, take }) => [position.yM, take.origin, ...take.sourceNames])).toEqual([
    [0, 'imported', 'y+0mm.wav'],
    [0.015, 'imported', 'y+15mm.wav'],
    [0, 'imported', 'y+0mm.wave'],
  ])
  expect(store.rig.sessions[0].positions).toHaveLength(3)
  expect(worstPathErrorDb(await loadPlant(store, measured[0].take.id), plants[1])).toBeLessThan(-140)
  expect(readFileSync(store.pathOf('takes', measured[1].take.id, 'source-1.wav'))).toEqual(
    readFileSync(paths[0]),
  )
})

test('the limits hold in every command, by the header of the file', async () => {
  const header = wavHeader({ sampleRateHz: 48000, channelCount: 4, frames: 2 ** 23 + 1 })
  const here = folderWith({ 'long.wav': header, 'long.txt': '20 0\n' })
  truncateSync(join(here.cwd, 'long.wav'), header.length + 16 * (2 ** 23 + 1))
  truncateSync(join(here.cwd, 'long.txt'), 3e8)
  writePaths(join(here.cwd, 'plant.wav'), TRUE)
  for (const [line, limit] of [
    ['design long.wav --out f.wav', '8,388,608'],
    ['evaluate plant.wav long.wav', '8,388,608'],
    ['export long.wav --out out', '8,388,608'],
    ['design plant.wav --target long.txt --out f.wav', '200,000,000'],
  ]) {
    const stderr = expect.stringMatching(new RegExp(`^error: long.*the limit is ${limit}`))
    expect(await transaural(line.split(' '), here)).toEqual({ code: 1, stdout: '', stderr })
  }
})

test('import takes a file for each of three loudspeakers', async () => {
  const plant = differentPaths('plant', 3)
  const here = folderWith(Object.fromEntries(plant.paths.map((row, index) => [index, twoEars(...row)])))
  const result = await transauralJson(['import', 0, 1, 2, '--loudspeakers', 3, '--out', 'p.wav'], here)
  expect(result).toMatchObject({ channels: 6, paths: { '3R': '2, channel 2' } })
  expect(worstPathErrorDb(readPaths(join(here.cwd, 'p.wav'), 'plant'), plant)).toBeLessThan(-140)
})

test('the window and the command line store the same import, and export the same file', async () => {
  const { lab, call, place } = await startLab()
  const here = folderWith({ 'y+20mm.csv': fixture('ir-time-msec.csv') })
  cpSync(lab.store.rig.folder, join(here.cwd, 'rig'), {
    recursive: true,
    filter: (path) => !/lock/.test(basename(path)),
  })
  await transauralJson(['import', 'y+20mm.csv', '--rig', 'rig'], here)
  const { waiting } = await call('import.read', {
    files: [{ name: 'y+20mm.csv', bytes: fixture('ir-time-msec.csv') }],
  })
  const choice = { fileIds: [waiting[0].id], options: {} }
  const [{ name, pose }] = (await call('import.preview', { ...choice, shownIndex: 0 })).positions
  const { sessionId, systemId } = place
  await call('import.add', {
    ...choice,
    sessionId,
    systemId,
    positions: [{ name, ...pose }],
    nominalIndex: 0,
  })

  const withoutIds = ({ takes: [take], sessions: [{ positions }] }: Rig) =>
    [take, ...positions].map((record) => ({ ...record, id: '', positionId: '', createdAt: '' }))
  const { rig } = await RigStore.open(join(here.cwd, 'rig'), 'read')
  expect(withoutIds(rig)).toEqual(withoutIds(lab.store.rig))
  const { files } = await call('export.plant', {
    id: lab.store.rig.takes[0].id,
    systemId,
    format: 'mat',
    settings: {},
  })
  await transauralJson(['export', '--rig', 'rig', '--position', name, '--format', 'mat', '--out', '.'], here)
  expect(new Uint8Array(readFileSync(join(here.cwd, files[0].name)))).toEqual(files[0].bytes)
})

/** A new rig whose store takes `records` more records, and then finds the disk full. */
async function rigWithRoomFor(records: number) {
  const store = await createRig(join(scratchFolder(), 'rig'), 'Car', RIG_TEMPLATE_NAMES[0])
  onTestFinished(() => store.close())
  const add = store.add.bind(store)
  vi.spyOn(store, 'add').mockImplementation((...args) =>
    records-- > 0 ? add(...args) : Promise.reject(new Error('The disk is full')),
  )
  return store
}

async function importRoom(store: RigStore) {
  const file = { name: 'room.sofa', bytes: fixture('room.sofa') }
  const imported = assemble(await offerOf([await readSource(file)], { measurements: [1, 2] }), {})
  const positions = ['a', 'b'].map((name) => ({ ...NOMINAL_POSE, name }))
  const systemId = store.rig.setup.systems[0].id
  await storeImport(store, imported, [file], {
    sessionId: null,
    systemId,
    positions,
    nominalIndex: 0,
    moveSpeakers: true,
  })
  return imported
}

test("a SOFA file's loudspeakers move those of the chosen system alone", async () => {
  const store = await rigWithRoomFor(3)
  const [left, right, ...others] = store.rig.setup.loudspeakers
  const { places } = await importRoom(store)
  expect(places).not.toEqual([left.place, right.place])
  expect(store.rig.setup.loudspeakers).toEqual([
    { ...left, place: places[0] },
    { ...right, place: places[1] },
    ...others,
  ])
})

test.each([1, 2])('a write that fails after %i takes leaves the rig as it was', async (takes) => {
  const store = await rigWithRoomFor(takes)
  const { sessions, setup } = store.rig
  await expect(importRoom(store)).rejects.toThrow('full')
  expect(store.rig).toMatchObject({ sessions, setup, takes: [] })
})

test('a write that fails at the second curve leaves no curve', async () => {
  const store = await rigWithRoomFor(1)
  const curve = await readSource({ name: 'target.txt', bytes: Buffer.from('20 0\n1000 -3\n') })
  await expect(storeCurves(store, [curve, curve])).rejects.toThrow('full')
  expect(store.rig.curves).toEqual([])
})

test('a file that sends the HDF5 library round a loop is refused when its time is up', async () => {
  // The first free block of the root's local heap is made to name itself as the next.
  const bytes = Buffer.from(fixture('thesis-v7.3.mat'))
  const heap = bytes.indexOf('HEAP')
  const [free, data] = [16, 24].map((offset) => bytes.readUInt32LE(heap + offset))
  bytes.writeUInt32LE(free, bytes.indexOf('\x89HDF', 0, 'latin1') + data + free)
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  const files = [{ name: 'loop.mat', bytes }]
  await expect(
    runOnFiles(files, readFilesJob, files, { report: () => void vi.runAllTimers() }),
  ).rejects.toThrow(/^loop.mat: .* did not end within 15 s/)
})
