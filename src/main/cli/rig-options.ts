import type { Command } from 'commander'
import { Refusal } from '#shared/refusal'
import type { Rig } from '#shared/rig'
import type { DesignRecord, Position, Session } from '#shared/rig/records'
import type { System } from '#shared/rig/setup'
import { RigStore } from '../store/rig-store'
import { printWarnings } from './warnings'

export interface RigOptions {
  readonly rig?: string
  readonly session?: string
  readonly system?: string
}

export interface RigSelection {
  readonly store: RigStore
  readonly session: Session
  readonly system: System
}

export function addRigOptions(command: Command, purpose: string): Command {
  return command
    .option('--rig <folder>', purpose)
    .option('--session <name>', "the rig's session (default: the newest)")
    .option('--system <name>', "the rig's loudspeaker system (default: the first)")
}

/** The newest item with this name or id. An error lists the names that there are. */
export function byName<T extends { id: string; name: string }>(
  items: readonly T[],
  name: string,
  what: string,
): T {
  const item = items.findLast((candidate) => candidate.name === name || candidate.id === name)
  if (item) return item
  const names = items.map((candidate) => JSON.stringify(candidate.name)).join(', ')
  throw new Refusal(
    `There is no ${what} named "${name}". ${names ? `There are: ${names}.` : 'There are none.'}`,
  )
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
  return {
    store,
    session,
    system: options.system ? byName(setup.systems, options.system, 'system') : setup.systems[0],
  }
}

/** The position of that name, or else the nominal one. */
export function selectPosition({ session }: RigSelection, name?: string): Position {
  const position = name ? byName(session.positions, name, 'position') : session.positions.at(0)
  if (!position) throw new Refusal(`Session "${session.name}" has no head position.`)
  return position
}

/** The design of that name among the system's, or else the newest. Those made in the session come first. */
export function selectDesign(
  rig: Rig,
  { session, system }: Omit<RigSelection, 'store'>,
  name?: string,
): DesignRecord {
  const isOfSession = (design: DesignRecord): number => Number(design.sessionId === session.id)
  const designs = rig.designs
    .filter((design) => design.systemId === system.id)
    .sort((a, b) => isOfSession(a) - isOfSession(b))
  const design = name ? byName(designs, name, 'design') : designs.at(-1)
  if (!design) throw new Refusal(`The rig has no design for system "${system.name}".`)
  return design
}
