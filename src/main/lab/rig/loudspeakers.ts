import { Refusal } from '#shared/refusal'
import { unusedName } from '#shared/rig/common'
import { idsOf, type Loudspeaker, outputsOf, pairNames } from '#shared/rig/loudspeakers'
import { byId, covers } from '#shared/rig/queries'
import type { Setup, System } from '#shared/rig/setup'
import { describeClash, includesAll, nameForAll, newClash, widestSystem } from '#shared/rig/systems'
import { MOST_LOUDSPEAKERS } from '#shared/signal/paths'
import { sparePlace } from '#shared/simulation/spare-place'
import { shortId } from '../../store/ids'
import type { RigStore } from '../../store/rig-store'

/** Every change to a rig's loudspeakers and systems goes through this, which keeps the two in step. */
export function changeLoudspeakers(store: RigStore, change: (setup: Setup) => Setup): Promise<void> {
  return store.updateSetup((before) => {
    const after = change(before)
    const clash = newClash(before, after)
    if (clash) throw new Refusal(describeClash(clash))
    const known = new Set(idsOf(after.loudspeakers))
    for (const { name, loudspeakerIds } of after.systems) {
      if (!loudspeakerIds.every((id) => known.has(id))) {
        throw new Refusal(`A loudspeaker of “${name}” is no longer in the rig. Restore it from the trash.`)
      }
    }
    // A level that was right for some outputs may be far too loud on another.
    const wiringOf = (setup: Setup, ids: readonly string[]): string[] =>
      setup.loudspeakers.filter(({ id }) => ids.includes(id)).map(({ id, output }) => `${id} ${output}`)
    const keepsLevel = ({ id, loudspeakerIds }: System): boolean => {
      const old = before.systems.find((system) => system.id === id)
      return !old || includesAll(wiringOf(before, old.loudspeakerIds), wiringOf(after, loudspeakerIds))
    }
    const systems = after.systems.map((each) => (keepsLevel(each) ? each : { ...each, levelDb: null }))
    return { ...after, systems }
  })
}

/** `existing`, followed by a loudspeaker of each name on the lowest free output and at a free place. */
function withLoudspeakers(
  { loudspeakers: existing, environment }: Setup,
  names: readonly string[],
): Loudspeaker[] {
  const all = [...existing]
  for (const name of names) {
    let output = 1
    while (outputsOf(all).includes(output)) output++
    const place = sparePlace(environment, all)
    all.push({ id: shortId(), name: unusedName(name, all), output, place, band: null })
  }
  return all
}

/**
 * Adds a loudspeaker beside those of the widest system that includes this one, and answers with the system that has
 * them all. A system that has been measured stays as it is, or its takes would no longer serve it, so a new one is made.
 */
export async function addLoudspeaker(store: RigStore, systemId: string): Promise<string> {
  let id = shortId()
  await changeLoudspeakers(store, (setup) => {
    const base = widestSystem(setup, byId(setup.systems, systemId, 'system'))
    const count = base.loudspeakerIds.length
    if (count === MOST_LOUDSPEAKERS) {
      throw new Refusal(`“${base.name}” has ${count} loudspeakers, which is the most that a system can have.`)
    }
    const isMeasured = store.rig.takes.some((take) => covers(take, base.loudspeakerIds))
    if (!isMeasured) id = base.id
    const keepsName = !isMeasured && base.name !== nameForAll(count)
    const name = keepsName ? base.name : unusedName(nameForAll(count + 1), setup.systems)
    const loudspeakers = withLoudspeakers(setup, [`Loudspeaker ${setup.loudspeakers.length + 1}`])
    const loudspeakerIds = [...base.loudspeakerIds, ...idsOf(loudspeakers.slice(-1))]
    const grown = { id, name, loudspeakerIds, levelDb: null }
    const systems = isMeasured
      ? [...setup.systems, grown]
      : setup.systems.with(setup.systems.indexOf(base), grown)
    return { ...setup, loudspeakers, systems }
  })
  return id
}

/** A system of loudspeakers that the rig has, or else of a new pair. The answer is its id. */
export async function addSystem(
  store: RigStore,
  wanted: Partial<Pick<System, 'name' | 'loudspeakerIds'>>,
): Promise<string> {
  const id = shortId()
  await changeLoudspeakers(store, (setup) => {
    const name = unusedName(wanted.name ?? 'New system', setup.systems)
    const loudspeakers = withLoudspeakers(setup, wanted.loudspeakerIds ? [] : pairNames(name))
    const loudspeakerIds = wanted.loudspeakerIds ?? idsOf(loudspeakers.slice(-2))
    const added = { id, name, loudspeakerIds, levelDb: null }
    return { ...setup, loudspeakers, systems: [...setup.systems, added] }
  })
  return id
}
