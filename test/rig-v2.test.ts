// fixtures/rig-v2 was stored in format version 2, from synthetic data. Every later release must open it whole.
// Never regenerate it.
import { expect, test } from 'vitest'
import { loadDesign } from '#main/lab/designs'
import { COLLECTION_NAMES, COLLECTIONS } from '#shared/rig'
import { withVersion1Fields } from '#shared/rig/setup'
import { cropPaths, selectLoudspeakers } from '#shared/signal/paths'
import { releasedRig } from '#test/released-rig'
import { manyLoudspeakerPlant } from '#test/many-loudspeakers'
import { worstPathErrorDb } from '#test/signals'

const { openCopy, storedIn } = releasedRig(2)

test('every record opens, with every field that was stored', async () => {
  const { rig } = await openCopy()
  expect(rig.damage).toEqual([])
  expect(withVersion1Fields(rig.setup)).toMatchObject(storedIn('rig.json'))
  expect(rig).toMatchObject({
    sessions: [{ temperatureC: 12.5, notes: 'Seat at notch 3' }],
    takes: [{ temperatureC: 12.5, notes: 'Windows shut' }, {}, {}],
    designs: [{ name: 'Four' }, { name: 'Tracked' }],
    photos: [{ name: 'Seat' }],
    pins: [{ name: 'Made-up trace' }],
  })
  for (const name of COLLECTION_NAMES) {
    for (const record of rig[name])
      expect(record).toMatchObject(storedIn(COLLECTIONS[name].folder, record.id, COLLECTIONS[name].file))
  }
})

test('its plants, designs, bank, pin, photo and trash still mean what they meant', async () => {
  const { lab, call, rig } = await openCopy()
  await call('trash.restore', { id: rig.trash[0].id })
  const [centre] = rig.takes
  const { name, loudspeakerIds } = lab.store.rig.setup.systems[1]
  const back = selectLoudspeakers(cropPaths(manyLoudspeakerPlant(4), 0, 512), [2, 3])
  expect(name).toBe('Back')
  expect(worstPathErrorDb(await call('takes.plant', { id: centre.id, loudspeakerIds }), back)).toBeLessThan(
    -140,
  )

  const ids = rig.designs.map(({ id }) => id)
  const scores = await call('verify.scores', { ids, takeIds: [centre.id], shownIndex: 0 })
  expect(scores.map(({ indices }) => indices[0].effectiveDb)).toEqual([
    expect.closeTo(26.27, 1),
    expect.closeTo(28.58, 1),
  ])
  expect((await loadDesign(lab.store, ids[1])).bank).toMatchObject({ taps: 256, loudspeakers: 2 })
  expect(await call('pins.points', { id: rig.pins[0].id })).toEqual({
    x: [100, 1000, 10000],
    y: [-3, null, 2],
  })
  expect([...(await call('photos.bytes', { id: rig.photos[0].id })).subarray(1, 4)]).toEqual([
    0x50, 0x4e, 0x47,
  ])
})
