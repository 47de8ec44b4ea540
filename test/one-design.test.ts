import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { addTake } from '#main/lab/takes'
import { loadRig } from '#main/store/load'
import { readWav, writeWav } from '#shared/formats/wav'
import { changesSinceTake } from '#shared/rig/changes'
import { sceneOfPairs } from '#shared/simulation/scenes'
import { scratchFolder, transaural } from '#test/cli'
import { releasedRig } from '#test/released-rig'
import { noise } from '#test/signals'

test('every command finds a design by one rule, and says what is known against it', async () => {
  const { call, rig } = await releasedRig(2).openCopy()
  const [{ id, place }] = rig.setup.loudspeakers
  await call('loudspeakers.update', { changes: [{ id, place: { ...place, yM: place.yM + 0.1 } }] })
  await call('rigs.close', {})
  const cwd = scratchFolder()
  writeFileSync(join(cwd, 'in.wav'), writeWav({ sampleRateHz: 48000, channels: [noise(2000, 1, 0.1)] }))
  for (const command of [['evaluate'], ['export', '--out', '.'], ['render', 'in.wav', '--out', 'out.wav']]) {
    const { code, stderr } = await transaural([...command, '--rig', rig.folder, '--design', 'Four'], { cwd })
    expect([code, stderr], command[0]).toEqual([0, expect.stringMatching(/"Four": .* moved by 10 cm/)])
  }
  expect(readWav(readFileSync(join(cwd, 'out.wav'))).channels).toHaveLength(4)
  expect(readFileSync(join(cwd, 'README-wav.txt'), 'utf8')).toMatch(/moved\s+by\s+10\s+cm/)
})

test('a take keeps its pose and its head when the session is edited, until the pose is corrected', async () => {
  const { lab, call, rig } = await releasedRig(2).openCopy()
  const [session] = rig.sessions
  const aside = rig.takes[1]
  const { yM } = session.positions.find(({ id }) => id === aside.positionId)
  const takeIds = rig.takes.slice(0, 2).map(({ id }) => id)
  const mappedAt = async () =>
    (await call('maps.measured', { designId: rig.designs[0].id, takeIds })).sideways.map((each) => each.yM)

  await call('sessions.update', { id: session.id, person: 'Driver' })
  await call('positions.update', { sessionId: session.id, id: aside.positionId, yM: 0.2 })
  const stored = (await loadRig(rig.folder)).takes[1]
  expect(stored).toMatchObject({ pose: { yM }, person: null })
  expect(changesSinceTake(lab.store.rig, stored)).toContain('Its position has been given another place.')
  expect(await mappedAt()).toContain(yM)

  await call('takes.correctPose', { id: aside.id })
  expect(await mappedAt()).toEqual([0, 0.2])
  const { sessionId, positionId, systemId, origin, status, sampleRateHz } = aside
  const fields = { sessionId, positionId, systemId, origin, status, sampleRateHz }
  expect(await addTake(lab.store, { fields, plant: null })).toMatchObject({
    pose: { yM: 0.2 },
    person: 'Driver',
  })
})

test('a design that is made again on the simulator keeps its usable bands', async () => {
  const { lab, call, rig } = await releasedRig(2).openCopy()
  const [{ id, loudspeakers }] = rig.designs
  const scene = sceneOfPairs('free-field', 'stereo', 'headrest')
  const offCentreDb = async () =>
    (await call('maps.simulated', { designId: id, scene, reachCm: 3 })).sideways[0].score.effectiveDb
  const withAllFour = await offCentreDb()
  const usableBands = loudspeakers.map((_, index) => ({ lowHz: 0, highHz: index < 2 ? 96000 : 400 }))
  await lab.store.update('designs', id, (design) => ({ ...design, usableBands }))
  expect(await offCentreDb()).toBeLessThan(withAllFour - 3)
})

test('places that were typed wrongly can be corrected in the takes, but not in those of the simulator', async () => {
  const { lab, call, rig } = await releasedRig(2).openCopy()
  const [{ id, place }] = rig.setup.loudspeakers
  const [real, simulated] = rig.takes
  await lab.store.update('takes', real.id, (take) => ({ ...take, origin: 'measured', scene: null }))
  const moved = { ...place, yM: place.yM + 0.05 }
  await call('loudspeakers.update', { changes: [{ id, place: moved }] })
  await call('takes.correctPlaces', { sessionId: real.sessionId })
  const placeIn = (take) => lab.store.get('takes', take.id).loudspeakers[0].place
  expect([real, simulated].map(placeIn)).toEqual([moved, place])
})
