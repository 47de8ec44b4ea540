import type { Place } from '#shared/api/measure'
import { Refusal } from '#shared/refusal'
import { rigOfListener } from '#shared/rig/listeners'
import { byId, byName, findDesign, type ListedTake, measuredPositions } from '#shared/rig/queries'
import type { DesignRecord, Position, Session } from '#shared/rig/records'
import type { System } from '#shared/rig/setup'
import { whyNotCombined } from '#shared/rig/systems'
import { RigStore } from '../store/rig-store'
import type { DesignOptions, RigOptions } from './rig-options'
import { printWarnings } from './terminal'

export interface RigSelection {
  readonly store: RigStore
  readonly session: Session
  readonly system: System
}

export interface DesignSelection extends RigSelection {
  readonly design: DesignRecord
}

/** A writer's lock is released when the process ends. */
export async function selectInRig(
  folder: string,
  options: RigOptions,
  access: 'read' | 'write',
): Promise<RigSelection> {
  const store = await RigStore.open(folder, access)
  const { sessions, setup, damage } = store.rig
  printWarnings(damage)
  const session = options.session ? byName(sessions, options.session, 'session') : sessions.at(-1)
  if (!session) throw new Refusal(`The rig in ${folder} has no session.`)
  const system = options.system ? byName(setup.systems, options.system, 'system') : setup.systems[0]
  return { store, session, system }
}

/** Every command finds its design here, with the design's own system. Whatever is known against it is printed as a warning. */
export async function selectDesignInRig(
  folder: string,
  options: DesignOptions,
  access: 'read' | 'write',
): Promise<DesignSelection> {
  const { store, session, system } = await selectInRig(folder, options, access)
  const { rig } = store
  const design = findDesign(options.listener === undefined ? rig : rigOfListener(rig, options.listener), {
    session,
    system: options.system ? system : undefined,
    name: options.design,
  })
  // This brings all of scoring with it, which the commands that use no design start sooner without.
  const { concernsAbout } = await import('../lab/verify/concerns')
  const concerns = await concernsAbout(store, design, session)
  printWarnings(concerns.map((concern) => `"${design.name}": ${concern}`))
  return { store, session, system: byId(store.rig.setup.systems, design.systemId, 'system'), design }
}

/** The position of that name, or else the nominal one. */
export function selectPosition({ session }: RigSelection, name?: string): Position {
  const position = name ? byName(session.positions, name, 'position') : session.positions.at(0)
  if (!position) throw new Refusal(`Session "${session.name}" has no head position.`)
  return position
}

export function placeOf({ session, system }: RigSelection, position: Position): Place {
  return { sessionId: session.id, systemId: system.id, positionId: position.id }
}

/** The selection's positions that have an accepted take. There is at least one. */
export function acceptedPositions(
  { store, session, system }: RigSelection,
  loudspeakerIds: readonly string[] = system.loudspeakerIds,
): ListedTake[] {
  const measured = measuredPositions(store.rig, session, loudspeakerIds)
  if (measured.length === 0) {
    const reason = whyNotCombined(store.rig, session, { loudspeakerIds }) ?? ''
    throw new Refusal(
      `Session "${session.name}" has no accepted take for system "${system.name}". ${reason}`.trim(),
    )
  }
  const [nominal] = session.positions
  if (measured[0].position !== nominal) {
    printWarnings([
      `"${nominal.name}" has no accepted take, so "${measured[0].position.name}" stands in as the nominal position.`,
    ])
  }
  return measured
}
