import { join } from 'node:path'
import { createBank } from '#main/lab/bank/banks'
import { RigStore } from '#main/store/rig-store'
import { recipeFor } from '#shared/rig/recipe'
import { trackerSetupSchema } from '#shared/rig/tracker'
import { seedRig } from '#test/rigs'
import { freePort } from '#test/trackers'

/** Makes a simulated rig with a bank named Tracked, and answers with its folder. */
export async function seedBank(home: string) {
  const { folder } = (await seedRig(join(home, 'rig'), { template: 'simulated-room' })).rig
  const store = await RigStore.open(folder, 'write')
  const ingredients = recipeFor(store.rig, store.rig.sessions[0], store.rig.setup.systems[0].loudspeakerIds)
  await createBank(store, { name: 'Tracked', ingredients, settings: { taps: 1024 } })
  // The simulated device then has no reflections to work out for each pose.
  await store.updateSetup((setup) => ({ ...setup, environment: 'free-field' }))
  // Another program may hold the usual port.
  const unused = trackerSetupSchema.parse({ input: { protocol: 'opentrack', port: await freePort() } })
  await store.updateSetup((setup) => ({ ...setup, tracker: unused }))
  await store.close()
  return folder
}
