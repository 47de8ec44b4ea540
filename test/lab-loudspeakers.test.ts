import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { addTake } from '#main/lab/takes'
import { idsOf, outputsOf } from '#shared/rig/loudspeakers'
import { measuredPositions } from '#shared/rig/queries'
import { whyNotCombined } from '#shared/rig/systems'
import { sceneProblem } from '#shared/simulation/scenes'
import { scratchFolder } from '#test/cli'
import { startLab } from '#test/lab'
import { manyLoudspeakerPlant } from '#test/many-loudspeakers'

async function startCar() {
  const { lab, call, place } = await startLab()
  const [front, back, all] = lab.store.rig.setup.systems
  const [session] = lab.store.rig.sessions
  const add = (system, fields = {}) =>
    addTake(lab.store, {
      fields: {
        ...place,
        systemId: system.id,
        origin: 'measured',
        status: 'pending',
        sampleRateHz: 48000,
        ...fields,
      },
      plant: manyLoudspeakerPlant(system.loudspeakerIds.length),
    })
  async function accepted(system, fields = {}) {
    const { id } = await add(system, fields)
    await call('takes.accept', { id })
    return id
  }
  const inUse = () =>
    lab.store.rig.setup.systems.map(({ id }) => measuredPositions(lab.store.rig, session, id).at(0)?.take.id)
  return { lab, call, session, front, back, all, add, accepted, inUse }
}

test('a take serves every system that it covers, and accepting one leaves the other systems theirs', async () => {
  const { call, front, all, accepted, inUse } = await startCar()
  const pair = await accepted(front)
  expect(inUse()).toEqual([pair, undefined, undefined])
  const four = await accepted(all)
  expect(inUse()).toEqual([four, four, four])
  await call('takes.accept', { id: pair })
  expect(inUse()).toEqual([pair, four, four])
  await call('takes.accept', { id: four })
  expect(inUse()).toEqual([four, four, four])
  const retake = await accepted(front)
  expect(inUse()).toEqual([retake, four, four])
  await call('takes.accept', { id: four })
  expect(inUse()).toEqual([four, four, four])
})

test('deleting a system takes with it only what nothing else uses, and all of it comes back', async () => {
  const { lab, call, front, back, all, accepted, inUse } = await startCar()
  const four = await accepted(all)
  const pair = await accepted(back)
  const before = lab.store.rig
  const entries = [await call('trash.system', { id: all.id })]
  expect(inUse()).toEqual([four, pair])
  entries.push(await call('trash.system', { id: back.id }))
  expect(idsOf(lab.store.rig.takes)).toEqual([four])
  expect(idsOf(lab.store.rig.setup.loudspeakers)).toEqual(front.loudspeakerIds)
  for (const { id } of entries.reverse()) await call('trash.restore', { id })
  expect(lab.store.rig).toEqual(before)
})

test('a take says when its rate or its loudspeakers’ places differ from the other positions’', async () => {
  const { lab, call, session, front, all, add, accepted } = await startCar()
  await accepted(all)
  const aside = { positionId: session.positions[1].id }
  expect((await add(front, aside)).findings).toEqual([])
  expect((await add(front, { sampleRateHz: 44100 })).findings).toEqual([])
  expect((await add(front, { ...aside, sampleRateHz: 44100 })).findings).toEqual([
    {
      code: 'other-rate',
      severity: 'warning',
      message: expect.stringMatching(/44100 Hz.*“Centre”.*48000 Hz/),
    },
  ])
  const [first] = lab.store.rig.takes
  await call('loudspeakers.update', {
    changes: [{ id: all.loudspeakerIds[3], place: { xM: -0.3, yM: 0, zM: 0 } }],
  })
  expect(lab.store.rig.takes[0]).toEqual(first)
  expect((await add(front, aside)).findings).toEqual([])
  expect((await add(all, aside)).findings).toMatchObject([
    { code: 'loudspeaker-moved', message: expect.stringMatching(/“Back right”.*“Centre”/) },
  ])
})

test('two loudspeakers of one system are never put on one output', async () => {
  const { lab, call, front, back, all } = await startCar()
  const route = (...pairs) =>
    call('loudspeakers.update', { changes: pairs.map(([id, output]) => ({ id, output })) })
  const [left, right, backLeft] = all.loudspeakerIds
  await expect(route([backLeft, 1])).rejects.toThrow(/“Front left” and “Back left” .* output 1.*“All four”/)
  await route([left, 2], [right, 1])
  await call('trash.system', { id: all.id })
  await route([backLeft, 1])
  expect(outputsOf(lab.store.rig.setup.loudspeakers)).toEqual([2, 1, 1, 4])
  const loudspeakerIds = [...front.loudspeakerIds, ...back.loudspeakerIds]
  await expect(call('systems.add', { loudspeakerIds })).rejects.toThrow('cannot both be on output 1')
  await expect(call('systems.update', { id: front.id, loudspeakerIds })).rejects.toThrow('cannot both')
})

test('a system grows to sixteen loudspeakers that fit the cabin, and forgets its level as it does', async () => {
  const { lab, call, front, all } = await startCar()
  for (const { id } of [front, all]) await call('systems.update', { id, levelDb: -20 })
  for (let count = 4; count < 16; count++) await call('loudspeakers.add', { systemId: all.id })
  await expect(call('loudspeakers.add', { systemId: all.id })).rejects.toThrow('has 16 loudspeakers')
  const { loudspeakers, systems } = lab.store.rig.setup
  expect(systems.map(({ levelDb }) => levelDb)).toEqual([-20, null, null])
  expect(outputsOf(loudspeakers)).toEqual(Array.from({ length: 16 }, (_, index) => index + 1))
  expect(new Set(loudspeakers.map(({ place }) => JSON.stringify(place))).size).toBe(16)
  expect(sceneProblem({ environment: 'car', loudspeakers })).toBeNull()
})

test('a new loudspeaker leaves a measured system as it is, and an unmeasured one keeps a true name', async () => {
  const { lab, call, front, all, accepted } = await startCar()
  await accepted(all)
  const id = await call('loudspeakers.add', { systemId: front.id })
  expect(await call('loudspeakers.add', { systemId: id })).toBe(id)
  expect(
    lab.store.rig.setup.systems.map(({ name, loudspeakerIds }) => [name, loudspeakerIds.length]),
  ).toEqual([
    ['Front', 2],
    ['Back', 2],
    ['All four', 4],
    ['All six', 6],
  ])
})

test('a deleted loudspeaker leaves its takes in use, and comes back to its place in each system', async () => {
  const { lab, call, back, all, accepted, inUse } = await startCar()
  const four = await accepted(all)
  const [, , id] = all.loudspeakerIds
  await expect(call('trash.loudspeaker', { id })).rejects.toThrow('“Back” would be left with one loudspeaker')
  await call('trash.system', { id: back.id })
  const { setup } = lab.store.rig
  const entry = await call('trash.loudspeaker', { id })
  expect(lab.store.rig.setup.systems[1].loudspeakerIds).toHaveLength(3)
  expect(inUse()).toEqual([four, four])
  await call('trash.restore', { id: entry.id })
  expect(lab.store.rig.setup).toEqual(setup)
})

test('a version 1 rig gets a system of all its loudspeakers, which its old takes do not serve', async () => {
  const { lab, call } = await startLab()
  const folder = join(scratchFolder(), 'rig')
  cpSync(new URL('fixtures/rig-v1', import.meta.url), folder, { recursive: true })
  await call('rigs.open', { folder })
  await call('systems.add', { name: 'All four', loudspeakerIds: idsOf(lab.store.rig.setup.loudspeakers) })
  const { rig } = lab.store
  const [front, , all] = rig.setup.systems
  expect(measuredPositions(rig, rig.sessions[0], all.id)).toEqual([])
  expect(whyNotCombined(rig, rig.sessions[0], all)).toMatch(/no common time base/)
  expect(whyNotCombined(rig, rig.sessions[0], front)).toBeNull()
})

test('one stream measures all four, and analysing it again keeps its loudspeakers and its air', async () => {
  const { lab, call, session, all } = await startCar()
  await call('setup.update', { environment: 'free-field' })
  await call('sessions.update', { id: session.id, temperatureC: 31.5 })
  const place = { sessionId: session.id, positionId: session.positions[0].id, systemId: all.id }
  const messages = new Set()
  const id = await call('takes.measure', { ...place, kind: 'plant', designId: null }, ({ message }) =>
    messages.add(message),
  )
  expect(messages).toContain('Sweep 3 of 4, Back left')
  expect(new Set(lab.store.rig.setup.systems.map(({ levelDb }) => levelDb)).size).toBe(1)

  const { loudspeakers } = lab.store.get('takes', id)
  await call('sessions.update', { id: session.id, temperatureC: 12 })
  await call('loudspeakers.update', { changes: [{ id: loudspeakers[2].id, name: 'Other', output: 9 }] })
  await call('trash.system', { id: all.id })
  const again = await call('takes.reanalyse', { id })
  expect(lab.store.get('takes', again)).toMatchObject({ status: 'pending', loudspeakers, temperatureC: 31.5 })
  expect((await call('takes.plant', { id: again })).paths).toHaveLength(4)
})
