import { loadKemar } from '#main/kemar'
import { addDesign } from '#main/lab/designs'
import { createRig } from '#main/lab/rig/create'
import { addTake } from '#main/lab/takes'
import { designFilters } from '#shared/design/methods'
import { idsOf, mainPairOf } from '#shared/rig/loudspeakers'
import { POSITION_PRESETS } from '#shared/rig/position-presets'
import type { RigTemplateName } from '#shared/rig/templates'
import { selectLoudspeakers } from '#shared/signal/paths'
import { simulatePlants } from '#shared/simulation/plant'

const results = new Map<string, unknown>()

/** Many tests in one process start from the same rig, whose plants and filters take seconds to work out. */
function once<Result>(key: string, work: () => Result): Result {
  if (!results.has(key)) results.set(key, work())
  return results.get(key) as Result
}

/**
 * A rig in `folder` whose positions each hold the simulator's true plant of all loudspeakers, with one design for each system.
 * The store is closed again, so the application can open the folder; it still reads.
 */
export async function seedRig(
  folder: string,
  {
    template = 'simulated-car' as RigTemplateName,
    method = 'regularised',
    name = 'Seeded rig',
    positions = 'lateral',
    levelDb = null as number | null,
  } = {},
) {
  const store = await createRig(folder, name, template, POSITION_PRESETS[positions].positions)
  await store.updateSetup((setup) => ({
    ...setup,
    systems: setup.systems.map((each) => ({ ...each, levelDb })),
  }))
  const {
    sessions: [session],
    setup,
  } = store.rig
  const { environment, loudspeakers } = setup
  const scene = { environment, speakers: mainPairOf(loudspeakers) }
  const wholePlants = await once(`${template} ${positions}`, async () =>
    simulatePlants(await loadKemar(), { environment, loudspeakers }, session.positions, 48000),
  )
  const sources = []
  for (const [index, plant] of wholePlants.entries()) {
    const place = {
      sessionId: session.id,
      positionId: session.positions[index].id,
      systemId: setup.systems.at(-1).id,
    }
    const take = await addTake(store, {
      fields: { ...place, origin: 'simulated', status: 'accepted', sampleRateHz: 48000, scene },
      plant,
    })
    sources.push({ takeId: take.id, weight: 1 })
  }
  for (const system of setup.systems) {
    if (!method) continue
    const rows = system.loudspeakerIds.map((id) => idsOf(loudspeakers).indexOf(id))
    const plants = wholePlants.map((plant) => selectLoudspeakers(plant, rows))
    const used = method === 'robust' ? plants.length : 1
    const { filters, settings, band, latencySamples } = once(
      `${template} ${positions} ${system.name} ${method}`,
      () => designFilters({ method, settings: {}, plants: plants.slice(0, used) }),
    )
    await addDesign(store, {
      name: `${system.name} ${method}`,
      systemId: system.id,
      loudspeakerIds: system.loudspeakerIds,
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
