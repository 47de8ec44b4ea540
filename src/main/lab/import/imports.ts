import type { Imported } from '#shared/import/plants'
import type { RigStore } from '../../store/rig-store'
import type { JobOptions } from '../workers/pool'
import { assembleJob, type ImportRequest } from './import.job'
import { type Destination, storeImport } from './store-import'
import { runOnFiles } from './time-limit'

/** The one plant that all the files make together. */
export function importPlant(request: ImportRequest, control?: JobOptions): Promise<Imported> {
  return runOnFiles(request.sources, assembleJob, { ...request, onePosition: true }, control)
}

/** Deals the files out to head positions, and adds a take for each. */
export async function importIntoRig(
  store: RigStore,
  request: ImportRequest,
  destination: Destination,
  control?: JobOptions,
): Promise<Awaited<ReturnType<typeof storeImport>> & { imported: Imported }> {
  const imported = await runOnFiles(request.sources, assembleJob, { ...request, onePosition: false }, control)
  return { imported, ...(await storeImport(store, imported, request.sources, destination)) }
}
