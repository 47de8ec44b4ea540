import type { NamedBytes } from '#shared/formats/named-bytes'
import type { Pose } from '#shared/geometry'
import { about, Refusal } from '#shared/refusal'
import { type BankReport, bankReportSchema } from '#shared/rig/bank-report'
import { bankFileName, isBank } from '#shared/rig/banks'
import { idsOf } from '#shared/rig/loudspeakers'
import type { DesignRecord } from '#shared/rig/records'
import type { FilterSet, Plant } from '#shared/signal/paths'
import type { Bank } from '#shared/bank/bank'
import { readBank } from '#shared/bank/bank-file'
import { filtersAtPose } from '#shared/bank/mixer'
import { readBytes } from '../../store/files'
import { readJson } from '../../store/json'
import type { RigStore } from '../../store/rig-store'
import { loadFilters } from '../designs'
import { loadPlant } from '../takes'

export const BANK_FILE = 'bank.mat'
export const REPORT_FILE = 'bank-report.json'

function requireBank(store: RigStore, designId: string): DesignRecord {
  const design = store.get('designs', designId)
  if (!isBank(design)) throw new Refusal(`“${design.name}” is no bank.`)
  return design
}

export function loadBankReport(store: RigStore, designId: string): Promise<BankReport> {
  return readJson(store.pathOf('designs', requireBank(store, designId).id, REPORT_FILE), bankReportSchema)
}

/** The bank's one file, as it is stored. */
export async function exportBank(store: RigStore, designId: string): Promise<NamedBytes> {
  const design = requireBank(store, designId)
  return {
    name: bankFileName(design),
    bytes: await readBytes(store.pathOf('designs', designId, BANK_FILE)),
  }
}

export async function loadBank(store: RigStore, designId: string): Promise<Bank> {
  const { bytes } = await exportBank(store, designId)
  try {
    return readBank(bytes)
  } catch (error) {
    throw about(store.pathOf('designs', designId, BANK_FILE), error)
  }
}

/** What a design plays while the head rests at `pose`. */
export async function loadFiltersAt(store: RigStore, designId: string, pose: Pose): Promise<FilterSet> {
  return isBank(store.get('designs', designId))
    ? filtersAtPose(await loadBank(store, designId), pose)
    : loadFilters(store, designId)
}

/** The plants that a bank was made from, with the poses that they had then. By default they are of its own loudspeakers. */
export async function loadBankPlants(
  store: RigStore,
  designId: string,
  loudspeakerIds?: readonly string[],
): Promise<{ plants: Plant[]; poses: Pose[] }> {
  const { name, sources, loudspeakers } = store.get('designs', designId)
  const poses = sources.map(({ pose }) => {
    if (!pose) throw new Refusal(`“${name}” no longer knows where its takes were made. Make it again.`)
    return pose
  })
  const ids = loudspeakerIds ?? idsOf(loudspeakers)
  return { poses, plants: await Promise.all(sources.map(({ takeId }) => loadPlant(store, takeId, ids))) }
}
