import type { Indices } from '#shared/evaluation/indices'
import type { SweetSpotWidth } from '#shared/evaluation/sweet-spot'
import { METHODS } from '#shared/design/methods'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { Refusal } from '#shared/refusal'
import { POSITION_PRESETS } from '#shared/rig/position-presets'
import { recipeFor } from '#shared/rig/recipe'
import type { Position, Take } from '#shared/rig/records'
import type { System } from '#shared/rig/setup'
import { widestSystem } from '#shared/rig/systems'
import { RIG_TEMPLATES } from '#shared/rig/templates'
import type { Verification } from '#shared/rig/verification'
import type { Seated } from '#shared/scoring/seated'
import type { FilterSet, Plant } from '#shared/signal/paths'
import type { RigStore } from '../store/rig-store'
import { createDesign } from './design/recipes'
import { exportReport } from './export/report'
import { measureTake } from './measure/measure'
import { createRig } from './rig/create'
import { addTake, placedTake } from './takes'
import { judgeTake } from './verify/verdicts'
import type { Control } from './workers/pool'

export interface DemonstratedSystem {
  readonly system: System
  /** At the nominal position. */
  readonly plant: Plant
  readonly filters: FilterSet
  /** Predicted on design data. */
  readonly positions: readonly { readonly name: string; readonly indices: Indices | null }[]
  readonly seated: Seated | null
  readonly width: SweetSpotWidth | null
  readonly verification: Verification
}

/** The simulated space is quiet and still, so one short sweep is enough, and the demo ends sooner. */
const QUICK_SWEEPS = { sweepSeconds: 1, averages: 1 }

/** The star, after the sideways line, whose positions scripts know by name and order. */
const POSITIONS = [
  ...POSITION_PRESETS.lateral.positions,
  ...POSITION_PRESETS.star.positions.filter(({ xM, yawDeg }) => xM !== 0 || yawDeg !== 0),
]

/**
 * Makes a simulated rig in `folder`, and measures all its loudspeakers in one pass over the positions. It then designs
 * and verifies filters for the first pair, and for all loudspeakers if there are more.
 */
export async function runDemo(
  folder: string,
  template: 'simulated-car' | 'simulated-room',
  control: Control,
): Promise<{ systems: DemonstratedSystem[]; report: NamedBytes }> {
  const store = await createRig(folder, RIG_TEMPLATES[template].label, template, POSITIONS)
  try {
    const { setup, sessions } = store.rig
    await store.updateSetup((now) => ({ ...now, sweep: { ...setup.sweep, ...QUICK_SWEEPS } }))
    const [pair] = setup.systems
    const all = widestSystem(setup, pair)
    for (const position of sessions[0].positions) await measure(store, all, position, null, control)
    const systems = []
    for (const system of new Set([pair, all])) systems.push(await designAndVerify(store, system, control))
    await store.updateSetup((now) => ({ ...now, sweep: setup.sweep }))
    const wholeSession = { sessionId: sessions[0].id, designId: null }
    return { systems, report: await exportReport(store, wholeSession, { signal: control.signal }) }
  } finally {
    await store.close()
  }
}

async function measure(
  store: RigStore,
  system: System,
  position: Position,
  designId: string | null,
  { signal, report }: Control,
): Promise<Take> {
  const message = `Measuring "${system.name}" at "${position.name}" on the simulated device${designId ? ', through the filters' : ''}`
  const place = { sessionId: store.rig.sessions[0].id, systemId: system.id, positionId: position.id }
  const take = await measureTake(
    store,
    { ...place, kind: designId ? 'verification' : 'plant', designId },
    { signal, report: ({ fraction }) => report({ fraction, message }) },
  )
  if (!take.plant) {
    throw new Refusal(`The take failed: ${take.fields.findings?.map((finding) => finding.message).join(' ')}`)
  }
  return addTake(store, placedTake(take, { ...place, status: 'accepted' }))
}

async function designAndVerify(
  store: RigStore,
  system: System,
  control: Control,
): Promise<DemonstratedSystem> {
  const { signal, report } = control
  const [session] = store.rig.sessions
  report({ fraction: 0, message: `Designing for "${system.name}"` })
  const recipe = recipeFor(store.rig, session, system.loudspeakerIds)
  if (!recipe) throw new Error('The demo has lost its takes')
  const made = await createDesign(store, METHODS[recipe.method].label, recipe, { signal })
  const { record, design, seated, indices, width, measurements } = made
  const through = await measure(store, system, session.positions[0], record.id, control)
  return {
    system,
    plant: measurements.observations[0].plant,
    filters: design.filters,
    positions: session.positions.map(({ name }, index) => ({ name, indices: indices[index] })),
    seated,
    width,
    verification: await judgeTake(store, through.id, { signal }),
  }
}
