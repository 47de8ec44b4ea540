import { mkdir, readdir, readFile, rmdir, stat } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { fileSafeName } from '#shared/formats/file-name'
import { grouped, requireAtMost } from '#shared/limits'
import { nameProblem, ZIP_LIMITS, type ZipEntry } from '#shared/formats/zip'
import { Refusal } from '#shared/refusal'
import { type Rig, SETUP_FILE } from '#shared/rig'
import { createAtomically, failedTo, writeDurably } from '../../store/files'
import { loadSetup, TRASH } from '../../store/load'
import type { JobOptions } from '../workers/pool'

/** Locks, unfinished writes and what file managers leave behind. */
const isLitter = (path: string): boolean => /(^|\/)(\.|__MACOSX\/)/.test(path)

export function archiveName({ setup }: Rig): string {
  return `${fileSafeName(setup.name, 'rig')}.zip`
}

/** Regular files only: a link could take files from elsewhere along. What was deleted stays behind too. */
async function filesOf(folder: string, inside = ''): Promise<{ path: string; size: number }[]> {
  const files = []
  for (const entry of await readdir(join(folder, inside), { withFileTypes: true })) {
    const path = inside + entry.name
    if (isLitter(path) || path === TRASH.folder) continue
    if (entry.isDirectory()) files.push(...(await filesOf(folder, `${path}/`)))
    else if (entry.isFile()) files.push({ path, size: (await stat(join(folder, path))).size })
  }
  return files
}

/** The rig's files under one folder, read one at a time, as a zip of the rig holds them. */
export async function* rigFiles(
  rig: Rig,
  { signal, report }: JobOptions = {},
  maxBytes = Infinity,
): AsyncGenerator<NamedBytes> {
  const unreadable = failedTo('read', rig.folder)
  const files = await filesOf(rig.folder).catch(unreadable)
  const totalBytes = files.reduce((sum, { size }) => sum + size, 0)
  if (totalBytes > maxBytes) {
    throw new Refusal(
      `The rig holds ${grouped(totalBytes)} bytes; the limit is ${grouped(maxBytes)}. Use "transaural export --format zip", or copy its folder instead: ${rig.folder}`,
    )
  }
  requireAtMost(files.length, ZIP_LIMITS.entries, 'files')
  for (const { path } of files) {
    const problem = nameProblem(path)
    if (problem)
      throw new Refusal(`The file ${JSON.stringify(path)} ${problem}. Rename it, or move it out of the rig.`)
  }
  const top = fileSafeName(rig.setup.name, 'rig')
  for (const [index, { path }] of files.entries()) {
    signal?.throwIfAborted()
    report?.({ fraction: index / files.length, message: 'Packing the rig' })
    yield { name: `${top}/${path}`, bytes: await readFile(join(rig.folder, path)).catch(unreadable) }
  }
}

/** The rig's files in a zip, named from the rig's own folder, however deep in the zip that lies. */
export function rigEntries(entries: readonly ZipEntry[]): ZipEntry[] {
  const kept = entries.filter(({ name }) => !isLitter(name))
  const roots = kept
    .filter(({ name }) => `/${name}`.endsWith(`/${SETUP_FILE}`))
    .map(({ name }) => name.slice(0, -SETUP_FILE.length))
  const root = roots.find((candidate) => roots.every((other) => other.startsWith(candidate)))
  if (root === undefined) {
    throw new Refusal(
      roots.length > 0
        ? `The zip holds ${roots.length} rigs. Zip each one by itself.`
        : `The zip holds no rig: there is no ${SETUP_FILE} in it.`,
    )
  }
  return kept
    .filter(({ name }) => name.startsWith(root))
    .map((entry) => ({ ...entry, name: entry.name.slice(root.length) }))
}

/** Makes `folder` a rig, or leaves it as it was. It must be empty, or not exist yet. */
export function unpackRig(
  entries: readonly ZipEntry[],
  folder: string,
  { signal, report }: JobOptions = {},
): Promise<void> {
  return createAtomically(folder, async (partial) => {
    for (const [index, entry] of entries.entries()) {
      signal?.throwIfAborted()
      report?.({ fraction: index / entries.length, message: 'Unpacking the rig' })
      const path = join(partial, entry.name)
      await mkdir(dirname(path), { recursive: true })
      await writeDurably(path, await entry.read())
    }
    await loadSetup(partial).catch((error: unknown) => {
      throw error instanceof Refusal
        ? new Refusal(error.message.replace(join(partial, SETUP_FILE), SETUP_FILE))
        : error
    })
    // Windows cannot rename a folder onto an empty one.
    await rmdir(folder).catch(() => undefined)
  })
}
