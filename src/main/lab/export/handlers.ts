import { rm } from 'node:fs/promises'
import type { exportCalls } from '#shared/api/export'
import { readerOf } from '#shared/formats/bytes'
import { readZip, writeZip } from '#shared/formats/zip'
import { about } from '#shared/refusal'
import { makeRigFolder } from '../../store/library'
import type { Handlers } from '../handlers'
import { archiveName, rigEntries, rigFiles, unpackRig } from './archive'
import { exportDesign, exportPositions, exportTake } from './exports'
import { exportReport } from './report'
import { exportService } from './service'

/** A zip for the window passes through memory several times. The command line streams larger ones. */
const MAX_WINDOW_ZIP_BYTES = 1_000_000_000

export const exportHandlers: Handlers<typeof exportCalls> = {
  'export.design': (input, context) => exportDesign(context.lab.store, input, context),
  'export.plant': (input, context) => exportTake(context.lab.store, input, context),
  'export.session': (input, context) => exportPositions(context.lab.store, input, context),
  'export.report': (input, context) => exportReport(context.lab.store, input, context),
  'export.service': (input, context) => exportService(context.lab.store, input, context),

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
