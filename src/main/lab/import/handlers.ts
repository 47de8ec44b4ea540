import type { importCalls } from '#shared/api/import'
import type { Source } from '#shared/import/source'
import { Refusal } from '#shared/refusal'
import { shortId } from '../../store/ids'
import type { RigStore } from '../../store/rig-store'
import type { Handlers } from '../handlers'
import { previewJob, readFilesJob } from './import.job'
import { importIntoRig } from './imports'
import { storeCurves } from './store-import'
import { runOnFiles } from './time-limit'

/** Files wait here between being dropped and being imported, and go when their rig is closed. */
const waitingByRig = new WeakMap<RigStore, Map<string, Source>>()

function waitingIn(store: RigStore): Map<string, Source> {
  const waiting = waitingByRig.get(store) ?? new Map<string, Source>()
  waitingByRig.set(store, waiting)
  return waiting
}

function sourcesOf(store: RigStore, fileIds: readonly string[]): Source[] {
  return fileIds.map((id) => {
    const source = waitingIn(store).get(id)
    if (!source) throw new Refusal('These files are no longer held. Clear the list and drop them again.')
    return source
  })
}

export const importHandlers: Handlers<typeof importCalls> = {
  async 'import.read'({ files }, { lab: { store }, signal, report }) {
    const read = await runOnFiles(files, readFilesJob, files, { signal, report })
    const curveFiles = read.map(({ source }) => source).filter((source) => source.kind === 'curve')
    const curves = await storeCurves(store, curveFiles)
    const waiting = read
      .filter(({ source }) => source.kind !== 'curve')
      .map(({ source, ...file }) => {
        const id = shortId()
        waitingIn(store).set(id, source)
        return { id, ...file }
      })
    return { waiting, curves }
  },

  async 'import.curve'({ file }, { lab: { store }, signal }) {
    const [{ source }] = await runOnFiles([file], readFilesJob, [file], { signal })
    if (source.kind !== 'curve') throw new Refusal(`${file.name} holds responses, and no curve of levels.`)
    return (await storeCurves(store, [source]))[0]
  },

  'import.forget': ({ fileIds }, { lab }) => fileIds.forEach((id) => waitingIn(lab.store).delete(id)),

  'import.preview'({ fileIds, options, shownIndex }, { lab, signal }) {
    const sources = sourcesOf(lab.store, fileIds)
    return runOnFiles(sources, previewJob, { sources, options, shownIndex }, { signal })
  },

  async 'import.add'({ fileIds, options, ...destination }, { lab: { store }, signal }) {
    const request = { sources: sourcesOf(store, fileIds), options }
    return (await importIntoRig(store, request, destination, { signal })).sessionId
  },
}
