// fixtures/rig-v1 was stored by the first release, from simulated and synthetic data. Every later release must open
// it whole. Never regenerate it.
import { expect, test } from 'vitest'
import { COLLECTION_NAMES, COLLECTIONS } from '#shared/rig'
import { withVersion1Fields } from '#shared/rig/setup'
import { releasedRig } from '#test/released-rig'
import { asymmetricPaths, worstPathErrorDb } from '#test/signals'
import { plantError } from '#test/takes'

const { openCopy, storedIn } = releasedRig(1)

test('every record opens, with every field that was stored', async () => {
  const { rig } = await openCopy()
  expect(rig.damage).toEqual([])
  expect(withVersion1Fields(rig.setup)).toMatchObject({ ...storedIn('rig.json'), name: 'Förarsäte <b>' })
  const counts = {
    sessions: 1,
    takes: 4,
    designs: 2,
    curves: 1,
    hrirSets: 1,
    studies: 1,
    runs: 1,
    sounds: 1,
    trash: 1,
  }
  expect(Object.fromEntries(Object.keys(counts).map((name) => [name, rig[name].length]))).toEqual(counts)
  for (const name of COLLECTION_NAMES) {
    for (const record of rig[name])
      expect(record).toMatchObject(storedIn(COLLECTIONS[name].folder, record.id, COLLECTIONS[name].file))
  }
})

test('its plants, recording, designs, answers and trash still mean what they meant', async () => {
  const { lab, call, rig } = await openCopy()
  const [centre, , imported, recorded] = rig.takes
  expect(
    worstPathErrorDb(await call('takes.plant', { id: imported.id }), asymmetricPaths({ length: 128 })),
  ).toBeLessThan(-140)

  const again = await call('takes.plant', { id: await call('takes.reanalyse', { id: recorded.id }) })
  expect(plantError(again, asymmetricPaths({ sampleRateHz: 8000, length: 100 })).errorDb).toBeLessThan(-40)
  expect((await call('takes.quality', { id: recorded.id })).ears.left.signalDb.length).toBeGreaterThan(10)

  const ids = rig.designs.map(({ id }) => id)
  const scores = await call('verify.scores', { ids, takeIds: [centre.id], shownIndex: 0 })
  expect(scores.map(({ indices }) => indices[0].separationDb)).toEqual([
    expect.closeTo(29.57, 1),
    expect.closeTo(4.3, 1),
  ])
  expect((await call('feedback.report', { designId: ids[1] })).band).toEqual(rig.designs[1].band)

  const answers = await call('studies.answers', { id: rig.studies[0].id })
  expect(answers.map(({ playedDeg, answeredDeg }) => [playedDeg, answeredDeg])).toEqual([
    [180, 180],
    [-45, -135],
  ])

  await call('trash.restore', { id: rig.trash[0].id })
  expect(lab.store.rig.sessions[0].positions[3].name).toBe('3 cm right')
  expect(lab.store.rig.takes).toHaveLength(6)
})
