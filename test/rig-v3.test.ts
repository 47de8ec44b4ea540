// fixtures/rig-v3 was stored in format version 3, from synthetic data. Every later release must open it whole.
// Never regenerate it.
import { expect, test } from 'vitest'
import { COLLECTION_NAMES, COLLECTIONS } from '#shared/rig'
import { releasedRig } from '#test/released-rig'

const { openCopy, storedIn } = releasedRig(3)

test('every record opens with its pose and its head, and the seated design is still for that person', async () => {
  const { call, rig } = await openCopy()
  expect(rig.damage).toEqual([])
  for (const name of COLLECTION_NAMES) {
    for (const record of rig[name])
      expect(record).toMatchObject(storedIn(COLLECTIONS[name].folder, record.id, COLLECTIONS[name].file))
  }
  expect(rig.takes).toMatchObject([0, 0.03].map((yM) => ({ pose: { yM }, person: 'Driver' })))
  const seated = await call('verify.seated', { designId: rig.designs[0].id })
  expect(seated).toMatchObject({ listener: 'measured', spreadMm: 10 })
  expect(seated.effectiveDb).toBeGreaterThan(seated.naturalEffectiveDb + 3)
})
