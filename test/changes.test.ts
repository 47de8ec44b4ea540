import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { trashPosition } from '#main/lab/rig/trash'
import { addTake } from '#main/lab/takes'
import { RigStore } from '#main/store/rig-store'
import { changesSinceDesign } from '#shared/rig/changes'
import { scratchFolder } from '#test/cli'
import { makeDesignedRig } from '#test/exports'

test('a design says when a position has been measured again or deleted', async () => {
  const { rig, session, design, plants } = await makeDesignedRig(join(scratchFolder(), 'rig'))
  const store = await RigStore.open(rig.folder, 'write')
  onTestFinished(() => store.close())
  const changes = () => changesSinceDesign(store.rig, design, store.get('sessions', session.id))
  const [centre, aside, , unmeasured] = session.positions
  await trashPosition(store, session.id, unmeasured.id)
  expect(changes()).toEqual([])

  const { sessionId, positionId, systemId, origin, status, sampleRateHz } = rig.takes[0]
  await addTake(store, {
    fields: { sessionId, positionId, systemId, origin, status, sampleRateHz },
    plant: plants[1],
  })
  await trashPosition(store, session.id, aside.id)
  const leftOut = `The position “${aside.name}” is in the trash, and counts in no figure.`
  expect(changes()).toEqual([`“${centre.name}” has been measured again.`, leftOut])

  await trashPosition(store, session.id, centre.id)
  expect(changes()).toEqual([expect.stringMatching(/designed from has been deleted/), leftOut])
})
