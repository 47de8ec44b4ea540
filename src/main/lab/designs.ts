import { controllerSchema } from '#shared/control/controller'
import type { Controller } from '#shared/control/controller'
import type { Compensator } from '#shared/control/compensator'
import { writeWav } from '#shared/formats/wav'
import { poseSchema } from '#shared/geometry'
import { MAX_NAME_LENGTH, unusedName } from '#shared/rig/common'
import { idsOf, type UsedLoudspeaker } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { type DesignRecord, FEEDBACK_METHOD } from '#shared/rig/records'
import { type FilterSet, lengthOf, pathsToAudio } from '#shared/signal/paths'
import { newRecord, shortId } from '../store/ids'
import { readJson, toJson } from '../store/json'
import type { Attachments, RigStore } from '../store/rig-store'
import { loadPaths } from './takes'

const FILTERS_FILE = 'filters.wav'
const CONTROLLER_FILE = 'controller.json'

type Given = 'name' | 'method' | 'settings' | 'latencySamples' | 'band'

export interface NewDesign
  extends
    Pick<DesignRecord, Given>,
    Partial<Pick<DesignRecord, 'target' | 'referenceTakeId' | 'systemId' | 'resolved' | 'usableBands'>> {
  /** Those of the nominal take's loudspeakers that the filters drive, in their order. By default all of them. */
  readonly loudspeakerIds?: readonly string[]
  /** The first is the nominal head position. */
  readonly sources: readonly { readonly takeId: string; readonly weight: number }[]
  /** For a feedback design, its nominal feed-forward equivalent. */
  readonly filters: FilterSet
  readonly controller?: Controller
  readonly attachments?: Attachments
}

export async function addDesign(
  store: RigStore,
  { filters, controller, attachments, sources, name, loudspeakerIds, ...fields }: NewDesign,
): Promise<DesignRecord> {
  const takes = sources.map(({ takeId }) => store.get('takes', takeId))
  const [{ sessionId, loudspeakers, temperatureC }] = takes
  const driven = loudspeakerIds?.map((id) => byId(loudspeakers, id, 'loudspeaker')) ?? loudspeakers
  const systemId = fields.systemId ?? (await systemOf(store, driven, takes[0].systemId))
  const siblings = store.rig.designs.filter((other) => other.systemId === systemId)
  const design: DesignRecord = {
    ...newRecord(),
    name: unusedName(name, siblings),
    sessionId,
    loudspeakers: driven,
    temperatureC: temperatureC ?? store.get('sessions', sessionId).temperatureC,
    target: null,
    referenceTakeId: null,
    resolved: null,
    usableBands: null,
    ...fields,
    systemId,
    sources: takes.map((take, index) => {
      const position = byId(store.get('sessions', take.sessionId).positions, take.positionId, 'position')
      const { weight } = sources[index]
      return {
        takeId: take.id,
        positionId: position.id,
        weight,
        name: position.name,
        pose: poseSchema.parse(position),
      }
    }),
    simulated: takes.some((take) => take.origin === 'simulated'),
    sampleRateHz: filters.sampleRateHz,
    taps: lengthOf(filters),
  }
  await store.add('designs', design, {
    ...attachments,
    [FILTERS_FILE]: writeWav(pathsToAudio(filters)),
    ...(controller && { [CONTROLLER_FILE]: toJson(controller) }),
  })
  return design
}

/**
 * The system that has just these loudspeakers in this order; `preferredId` wins among equals. A new one is added if
 * there is none, because Verify, Listen and Export all work on a system.
 */
async function systemOf(
  store: RigStore,
  loudspeakers: readonly UsedLoudspeaker[],
  preferredId: string,
): Promise<string> {
  const loudspeakerIds = idsOf(loudspeakers)
  const { setup } = store.rig
  const matching = idsOf(
    setup.systems.filter((system) => system.loudspeakerIds.join() === loudspeakerIds.join()),
  )
  if (matching.length > 0) return matching.includes(preferredId) ? preferredId : matching[0]
  const names = loudspeakerIds.map((id) => byId(setup.loudspeakers, id, 'loudspeaker').name)
  // The cut leaves room for the number that makes a name unique.
  const name = unusedName(names.join(' + ').slice(0, MAX_NAME_LENGTH - 4), setup.systems)
  const system = { id: shortId(), name, loudspeakerIds, levelDb: null }
  await store.updateSetup((stored) => ({ ...stored, systems: [...stored.systems, system] }))
  return system.id
}

export function loadFilters(store: RigStore, designId: string): Promise<FilterSet> {
  return loadPaths(store, 'designs', designId, FILTERS_FILE, 'filters')
}

/** What a design is scored as: its filters, or its closed loop. */
export async function loadCompensator(store: RigStore, designId: string): Promise<Compensator> {
  if (store.get('designs', designId).method !== FEEDBACK_METHOD) {
    return { kind: 'filters', filters: await loadFilters(store, designId) }
  }
  return {
    kind: 'feedback',
    controller: await readJson(store.pathOf('designs', designId, CONTROLLER_FILE), controllerSchema),
  }
}
