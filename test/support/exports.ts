import { addDesign } from '#main/lab/designs'
import { createRig } from '#main/lab/rig/create'
import { addTake } from '#main/lab/takes'
import { designFilters } from '#shared/design/methods'
import { excerpt } from '#shared/signal/audio'
import { convolvePaths } from '#shared/signal/convolution'
import type { PathSet } from '#shared/signal/paths'
import { asymmetricPaths, mapPair } from './signals'

/** Text that would end a comment, start a tag, a formula or an expansion, or steer a terminal. */
export const AWKWARD = '=cmd "a\'\n*/ <b>`id`</b> $samplerate$ --> ??/ \u2028\x1b[2J é\\'

/** The plant with one crosstalk path `samples` later, as when the head moves. */
const moved = (plant: PathSet, samples: number) =>
  mapPair(plant, (taps, name) => (name === 'LR' ? excerpt(taps, -samples, taps.length) : taps))

/** A closed rig whose first three positions are measured, with a design on the first that was re-measured there. */
export async function makeDesignedRig(folder: string, name = 'Test room') {
  const store = await createRig(folder, name, 'simulated-room')
  const [session] = store.rig.sessions
  const plants = [0, 1, -2].map((samples) => moved(asymmetricPaths(), samples))
  const fieldsAt = (index: number) =>
    ({
      sessionId: session.id,
      positionId: session.positions[index].id,
      systemId: store.rig.setup.systems[0].id,
      origin: 'simulated',
      status: 'accepted',
      sampleRateHz: 48000,
    }) as const
  const takes = []
  for (const [index, plant] of plants.entries()) {
    const findings =
      index === 1 ? [{ code: 'low-snr', severity: 'warning' as const, message: `Noisy: ${name}` }] : []
    takes.push(await addTake(store, { fields: { ...fieldsAt(index), findings }, plant }))
  }
  const { filters, settings, band, latencySamples } = designFilters({
    method: 'regularised',
    plants,
    settings: { taps: 2048 },
  })
  const sources = [{ takeId: takes[0].id, weight: 1 }]
  const design = await addDesign(store, {
    name,
    method: 'regularised',
    filters,
    settings,
    band,
    latencySamples,
    sources,
  })
  const remeasured = convolvePaths(asymmetricPaths({ tail: 0.022 }), filters)
  await addTake(store, {
    fields: { ...fieldsAt(0), kind: 'verification', designId: design.id },
    plant: remeasured,
  })
  await store.close()
  return { rig: store.rig, session, plants, filters, design, remeasured }
}

/** The real and imaginary response at one frequency, by the definition of the transform, less a delay. */
export function responseAt(samples: Float64Array, hz: number, sampleRateHz: number, delaySamples = 0) {
  const angle = (n: number) => (-2 * Math.PI * hz * (n - delaySamples)) / sampleRateHz
  return [Math.cos, Math.sin].map((wave) =>
    samples.reduce((sum, value, n) => sum + value * wave(angle(n)), 0),
  )
}
