import { isHdf5 } from '#shared/formats/hdf5'
import { isMat } from '#shared/formats/mat/index'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { statedLoudspeakers } from '#shared/import/options'
import type { Imported } from '#shared/import/plants'
import { readSource, type Source } from '#shared/import/source'
import { Refusal } from '#shared/refusal'
import { byId } from '#shared/rig/queries'
import type { RigStore } from '../../store/rig-store'
import type { JobOptions } from '../workers/pool'
import { assembleJob, type ImportRequest, sourceJob } from './import.job'
import { type Destination, storeImport } from './store-import'
import { runOnFiles } from './time-limit'

/** Only MAT 7.3 meets the HDF5 library while it is read, and so needs a worker and a time limit. */
export function openSource(file: NamedBytes): Promise<Source> {
  return isMat(file.bytes) && isHdf5(file.bytes) ? runOnFiles([file], sourceJob, file) : readSource(file)
}

/** The one plant that all the files make together. */
export function importPlant(request: ImportRequest): Promise<Imported> {
  return runOnFiles(request.sources, assembleJob, { ...request, onePosition: true })
}

/** Deals the files out to head positions, and adds a take of the system's loudspeakers for each. */
export async function importIntoRig(
  store: RigStore,
  request: ImportRequest,
  destination: Destination,
  control?: JobOptions,
): Promise<Awaited<ReturnType<typeof storeImport>> & { imported: Imported }> {
  const { name, loudspeakerIds } = byId(store.rig.setup.systems, destination.systemId, 'system')
  const { length: loudspeakers } = loudspeakerIds
  const stated = statedLoudspeakers(request.options) ?? loudspeakers
  if (stated !== loudspeakers) {
    throw new Refusal(
      `The system "${name}" has ${loudspeakers} loudspeakers, not ${stated}. Choose another, or add loudspeakers in the Rig step.`,
    )
  }
  const input = { ...request, options: { ...request.options, loudspeakers }, onePosition: false }
  const imported = await runOnFiles(request.sources, assembleJob, input, control)
  return { imported, ...(await storeImport(store, imported, request.sources, destination)) }
}
