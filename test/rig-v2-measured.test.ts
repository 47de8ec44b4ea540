// The second release measured, designed and verified fixtures/rig-v2-measured on its simulated device. The two raw
// recordings are left out for their size. Every later release must open the rest whole. Never regenerate it.
import { expect, test } from 'vitest'
import { COLLECTION_NAMES, COLLECTIONS } from '#shared/rig'
import { releasedRig } from '#test/released-rig'

const { openCopy, storedIn } = releasedRig(2, 'rig-v2-measured')

test('its measured take, design and verification open, and give the verdict that they gave', async () => {
  const { call, rig } = await openCopy()
  expect(rig).toMatchObject({
    damage: Array(2).fill(expect.stringContaining('recording.wav')),
    takes: [{ kind: 'plant' }, { kind: 'verification' }],
    designs: [{}],
  })
  for (const name of COLLECTION_NAMES) {
    for (const record of rig[name])
      expect(record).toMatchObject(storedIn(COLLECTIONS[name].folder, record.id, COLLECTIONS[name].file))
  }
  expect((await call('takes.quality', { id: rig.takes[0].id })).ears.left.signalDb.length).toBeGreaterThan(10)
  expect(await call('verify.verdicts', { takeIds: [rig.takes[1].id] })).toMatchObject([
    {
      verdict: 'passed',
      predictedDb: expect.closeTo(16.2, 1),
      measured: { effectiveDb: expect.closeTo(16.2, 1) },
    },
  ])
})
