import { mkdir, readdir } from 'node:fs/promises'
import { homedir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { z } from 'zod'
import type { RigListing } from '#shared/api/rig'
import { fileSafeName } from '#shared/formats/file-name'
import { messageOf } from '#shared/refusal'
import { isSimulated } from '#shared/rig/setup'
import { errorCode, failedTo, fileError } from './files'
import { readJson, writeJson } from './json'
import { holdsRig, loadSetup } from './load'

const RECENT_FILE = 'recent.json'
const MAX_RECENT = 20
const recentSchema = z.object({ folders: z.array(z.string()) })

/** The folder in which new rigs are made. A rig may also live anywhere else. */
export function libraryFolder(): string {
  return resolve(process.env.TRANSAURAL_HOME || join(homedir(), 'Transaural Lab'))
}

/** Makes an empty folder for a new rig. It is in lower case, so that no two clash on any file system. */
export async function makeRigFolder(library: string, name: string): Promise<string> {
  const stem = join(library, fileSafeName(name, 'rig'))
  await mkdir(library, { recursive: true }).catch(failedTo('write', library))
  for (let count = 1; ; count++) {
    const folder = count === 1 ? stem : `${stem}-${count}`
    try {
      await mkdir(folder)
      return folder
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw fileError('write', folder, error)
    }
  }
}

export async function recentFolders(library: string): Promise<string[]> {
  const { folders } = await readJson(join(library, RECENT_FILE), recentSchema).catch(() => ({ folders: [] }))
  return folders.filter(holdsRig)
}

/** The list is a convenience, so failing to store it is no reason to refuse the rig. */
export async function rememberRig(library: string, folder: string): Promise<void> {
  const folders = [...new Set([folder, ...(await recentFolders(library))])].slice(0, MAX_RECENT)
  await writeJson(join(library, RECENT_FILE), { folders }).catch(() => undefined)
}

export async function listRigs(library: string): Promise<RigListing[]> {
  const names = await readdir(library).catch(() => [])
  const inLibrary = names
    .filter((name) => !name.startsWith('.'))
    .map((name) => join(library, name))
    .filter(holdsRig)
  const folders = [...new Set([...(await recentFolders(library)), ...inLibrary])]
  return Promise.all(
    folders.map((folder) =>
      loadSetup(folder).then(
        (setup) => ({ folder, name: setup.name, simulated: isSimulated(setup), problem: null }),
        (error: unknown) => ({ folder, name: basename(folder), simulated: false, problem: messageOf(error) }),
      ),
    ),
  )
}
