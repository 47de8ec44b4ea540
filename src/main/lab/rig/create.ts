import type { Rig } from '#shared/rig'
import { type NamedPose, POSITION_PRESETS } from '#shared/rig/position-presets'
import { type RigTemplateName, setupFromTemplate } from '#shared/rig/templates'
import { shortId } from '../../store/ids'
import { RigStore } from '../../store/rig-store'
import { addSession } from './sessions'

/** A new rig with its first session. The caller closes the store. */
export async function createRig(
  folder: string,
  name: string,
  template: RigTemplateName,
  positions: readonly NamedPose[] = POSITION_PRESETS.star.positions,
): Promise<RigStore> {
  const store = await RigStore.create(folder, setupFromTemplate(template, name, shortId))
  await addSession(store, positions)
  return store
}

/** A new rig with the set-up and curves of `source`, and the positions of its newest session, but none of its takes. */
export async function copyRig(folder: string, name: string, source: Rig): Promise<RigStore> {
  const { setup, curves, sessions } = source
  // The amplifiers may be others by now, so the level check runs again.
  const systems = setup.systems.map((system) => ({ ...system, levelDb: null }))
  const store = await RigStore.create(folder, { ...setup, name, systems })
  for (const curve of curves) await store.add('curves', curve)
  await addSession(store, sessions.at(-1)?.positions ?? POSITION_PRESETS.centre.positions)
  return store
}
