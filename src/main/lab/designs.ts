import { controllerSchema } from '#shared/control/controller'
import type { Controller } from '#shared/control/controller'
import type { Compensator } from '#shared/control/compensator'
import { writeWav } from '#shared/formats/wav'
import { unusedName } from '#shared/rig/common'
import { type DesignRecord, FEEDBACK_METHOD } from '#shared/rig/records'
import { type FilterSet, lengthOf, pathsToAudio } from '#shared/signal/paths'
import { newRecord } from '../store/ids'
import { readJson, toJson } from '../store/json'
import type { Attachments, RigStore } from '../store/rig-store'
import { loadPaths } from './takes'

const FILTERS_FILE = 'filters.wav'
const CONTROLLER_FILE = 'controller.json'

type Given = 'name' | 'method' | 'settings' | 'latencySamples' | 'band'

export interface NewDesign
  extends Pick<DesignRecord, Given>, Partial<Pick<DesignRecord, 'target' | 'referenceTakeId'>> {
  /** The first is the nominal head position. */
  readonly sources: readonly { readonly takeId: string; readonly weight: number }[]
  /** For a feedback design, its nominal feed-forward equivalent. */
  readonly filters: FilterSet
  readonly controller?: Controller
  readonly attachments?: Attachments
}

export async function addDesign(
  store: RigStore,
  { filters, controller, attachments, sources, name, ...fields }: NewDesign,
): Promise<DesignRecord> {
  const takes = sources.map(({ takeId }) => store.get('takes', takeId))
  const [{ sessionId, systemId }] = takes
  const siblings = store.rig.designs.filter(
    (other) => other.sessionId === sessionId && other.systemId === systemId,
  )
  const design: DesignRecord = {
    ...newRecord(),
    name: unusedName(name, siblings),
    sessionId,
    systemId,
    target: null,
    referenceTakeId: null,
    ...fields,
    sources: sources.map(({ takeId, weight }, index) => ({
      takeId,
      positionId: takes[index].positionId,
      weight,
    })),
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
