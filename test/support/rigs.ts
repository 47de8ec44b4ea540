import { loadKemar } from '#main/kemar'
import { addDesign } from '#main/lab/designs'
import { createRig } from '#main/lab/rig/create'
import { addTake } from '#main/lab/takes'
import { designFilters } from '#shared/design/methods'
import { mainPairOf } from '#shared/rig/loudspeakers'
import { loudspeakersOf } from '#shared/rig/setup'
import type { RigTemplateName } from '#shared/rig/templates'
import { simulatePlants } from '#shared/simulation/plant'

/**
 * A rig in `folder` whose positions all hold the simulator's true plants, with one design for each system.
 * The store is closed again, so the application can open the folder; it still reads.
 */
export async function seedRig(
  folder: string,
  { template = 'simulated-car' as RigTemplateName, method = 'regularised', name = 'Seeded rig' } = {},
) {
  const store = await createRig(folder, name, template)
  const {
    sessions: [session],
    setup,
  } = store.rig
  for (const system of setup.systems) {
    const { environment } = setup
    const loudspeakers = loudspeakersOf(setup, system)
    const scene = { environment, speakers: mainPairOf(loudspeakers) }
    const plants = simulatePlants(await loadKemar(), { environment, loudspeakers }, session.positions, 48000)
    const sources = []
    for (const [index, plant] of plants.entries()) {
      const place = { sessionId: session.id, positionId: session.positions[index].id, systemId: system.id }
      const take = await addTake(store, {
        fields: { ...place, origin: 'simulated', status: 'accepted', sampleRateHz: 48000, scene },
        plant,
      })
      sources.push({ takeId: take.id, weight: 1 })
    }
    if (!method) continue
    const used = method === 'robust' ? plants.length : 1
    const { filters, settings, band, latencySamples } = designFilters({
      method,
      settings: {},
      plants: plants.slice(0, used),
    })
    await addDesign(store, {
      name: `${system.name} ${method}`,
      method,
      settings,
      band,
      latencySamples,
      filters,
      sources: sources.slice(0, used),
    })
  }
  await store.close()
  return store
}
