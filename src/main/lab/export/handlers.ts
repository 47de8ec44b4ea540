import { rm } from 'node:fs/promises'
import type { exportCalls } from '#shared/api/export'
import { packText } from '#shared/formats/byte-packing'
import { readerOf } from '#shared/formats/bytes'
import { readZip, writeZip } from '#shared/formats/zip'
import { about } from '#shared/refusal'
import { byId } from '#shared/rig/queries'
import { makeRigFolder } from '../../store/library'
import type { Handlers } from '../handlers'
import { runJob } from '../workers/pool'
import { archiveName, rigEntries, rigFiles, unpackRig } from './archive'
import { pathsJob, reportJob, sessionJob } from './export.job'
import {
  designReference,
  designSubject,
  plantSubject,
  reportName,
  reportSources,
  sessionSubject,
} from './subjects'

/** A zip for the window passes through memory several times. The command line streams larger ones. */
const MAX_WINDOW_ZIP_BYTES = 1_000_000_000

export const exportHandlers: Handlers<typeof exportCalls> = {
  async 'export.design'({ id, format, settings }, context) {
    const { store } = context.lab
    const design = store.get('designs', id)
    return runJob(
      pathsJob,
      [await designSubject(store, design), format, settings, await designReference(store, design)],
      context,
    )
  },
  async 'export.plant'({ id, format, settings }, context) {
    const { store } = context.lab
    return runJob(pathsJob, [await plantSubject(store, store.get('takes', id)), format, settings], context)
  },
  async 'export.session'({ sessionId, systemId, format }, context) {
    const { store } = context.lab
    const system = byId(store.rig.setup.systems, systemId, 'system')
    return runJob(
      sessionJob,
      [await sessionSubject(store, store.get('sessions', sessionId), system), format],
      context,
    )
  },
  async 'export.report'({ sessionId, designId }, context) {
    const { store } = context.lab
    const design = designId ? store.get('designs', designId) : undefined
    const sources = await reportSources(store, store.get('sessions', sessionId), design)
    return { name: reportName(sources), bytes: packText(await runJob(reportJob, sources, context)) }
  },

  async 'archive.export'(_, context) {
    const { rig } = context.lab.store
    return { name: archiveName(rig), bytes: await writeZip(rigFiles(rig, context, MAX_WINDOW_ZIP_BYTES)) }
  },
  async 'archive.import'({ name, bytes }, context) {
    const { lab } = context
    let folder: string | undefined
    try {
      const entries = rigEntries(await readZip(bytes.length, readerOf(bytes)))
      folder = await makeRigFolder(lab.libraryFolder, name.replace(/\.zip$/i, ''))
      await unpackRig(entries, folder, context)
      await lab.open(folder)
    } catch (error) {
      if (folder) await rm(folder, { recursive: true, force: true })
      throw about(name, error)
    }
  },
}
