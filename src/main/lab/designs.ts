import type { Bank } from '#shared/bank/bank'
import { bankPieces, readBank } from '#shared/bank/bank-file'
import { type Controller, controllerSchema } from '#shared/control/controller'
import { earTargetOf } from '#shared/evaluation/target'
import { writeWav } from '#shared/formats/wav'
import type { Observation } from '#shared/evaluation/observation'
import { concerning, Refusal } from '#shared/refusal'
import { MAX_NAME_LENGTH, unusedName } from '#shared/rig/common'
import { isBank, isLoop } from '#shared/rig/design-kinds'
import { idsOf, type UsedLoudspeaker } from '#shared/rig/loudspeakers'
import { byId } from '#shared/rig/queries'
import { type DesignRecord, designSchema } from '#shared/rig/records'
import { sourceTakes } from '#shared/rig/verification'
import type { LoadedDesign } from '#shared/scoring/loaded-design'
import { type FilterSet, lengthOf, pathsToAudio } from '#shared/signal/paths'
import { readBytes } from '../store/files'
import { newRecord, shortId } from '../store/ids'
import { readJson, toJson } from '../store/json'
import type { Attachments, RigStore } from '../store/rig-store'
import { listingOf, loadObservation, loadPaths } from './takes'

const FILTERS_FILE = 'filters.wav'
const CONTROLLER_FILE = 'controller.json'
export const BANK_FILE = 'bank.mat'

type Needed = 'name' | 'method' | 'settings' | 'latencySamples' | 'band'
type Optional = 'referenceTakeId' | 'systemId' | 'resolved' | 'usableBands' | 'roles' | 'levelFaults'

export interface NewDesign extends Pick<DesignRecord, Needed>, Partial<Pick<DesignRecord, Optional>> {
  readonly targetId?: string | null
  /** Those of the nominal take's loudspeakers that the filters drive, in their order. By default all of them. */
  readonly loudspeakerIds?: readonly string[]
  /** The first is the nominal head position. */
  readonly sources: readonly { readonly takeId: string; readonly weight: number }[]
  /** For a feedback design, its nominal feed-forward equivalent. */
  readonly filters: FilterSet
  readonly bank?: Bank
  readonly controller?: Controller
  readonly attachments?: Attachments
}

/** Fields that a record does not have are passed over, so a whole `Design` and its `Recipe` can be given. */
export async function addDesign(store: RigStore, given: NewDesign): Promise<DesignRecord> {
  const { filters, bank, controller, attachments, sources, name, loudspeakerIds, targetId } = given
  const takes = sources.map(({ takeId }) => store.get('takes', takeId))
  const [{ sessionId, loudspeakers, temperatureC, person }] = takes
  const driven = loudspeakerIds?.map((id) => byId(loudspeakers, id, 'loudspeaker')) ?? loudspeakers
  const systemId = given.systemId ?? (await systemOf(store, driven, takes[0].systemId))
  const session = store.get('sessions', sessionId)
  const siblings = store.rig.designs.filter((other) => other.systemId === systemId)
  const design = designSchema.parse({
    referenceTakeId: null,
    ...given,
    ...newRecord(),
    name: unusedName(name, siblings),
    sessionId,
    loudspeakers: driven,
    temperatureC: temperatureC ?? session.temperatureC,
    person,
    ...(session.tracker && { tracker: session.tracker }),
    target: targetId ? store.get('curves', targetId) : null,
    systemId,
    sources: sources.map(({ takeId, weight }) => {
      const { position, pose } = listingOf(store, takeId)
      return { takeId, positionId: position.id, weight, name: position.name, pose }
    }),
    simulated: takes.some((take) => take.origin === 'simulated'),
    sampleRateHz: filters.sampleRateHz,
    taps: lengthOf(filters),
  })
  await store.add('designs', design, {
    ...attachments,
    [FILTERS_FILE]: writeWav(pathsToAudio(filters)),
    ...(bank && { [BANK_FILE]: bankPieces(bank) }),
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

/** A design never changes. Reading a bank again as the head moves would hold up the tracker's packets. */
let latestBank: { readonly path: string; readonly bank: Bank } | undefined

async function loadBank(path: string): Promise<Bank> {
  if (latestBank?.path === path) return latestBank.bank
  const bytes = await readBytes(path)
  latestBank = { path, bank: concerning(path, () => readBank(bytes)) }
  return latestBank.bank
}

export async function loadDesign(store: RigStore, id: string): Promise<LoadedDesign> {
  const record = store.get('designs', id)
  const pathOf = (file: string): string => store.pathOf('designs', id, file)
  return {
    filters: await loadPaths(pathOf(FILTERS_FILE), 'filters'),
    bank: isBank(record) ? await loadBank(pathOf(BANK_FILE)) : undefined,
    controller: isLoop(record) ? await readJson(pathOf(CONTROLLER_FILE), controllerSchema) : undefined,
    target: earTargetOf(record.settings, record.target?.points),
  }
}

/** What the design was made from, each take at the pose that it had then. By default these are of its own loudspeakers. */
export function loadSources(
  store: RigStore,
  design: DesignRecord,
  loudspeakerIds: readonly string[] = idsOf(design.loudspeakers),
): Promise<Observation[]> {
  const sources = sourceTakes(store.rig, design)
  if (sources.length < design.sources.length) {
    throw new Refusal(
      `A take that “${design.name}” was made from is no longer in the rig. If it was deleted, restore it from the trash.`,
    )
  }
  return Promise.all(sources.map((source) => loadObservation(store, source, loudspeakerIds)))
}
