import { lstat, mkdir, rm, stat } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { Refusal } from '#shared/refusal'
import {
  createAtomically,
  type FileContent,
  fileError,
  PARTIAL_PREFIX,
  renamePatiently,
  writeDurably,
} from '../store/files'
import { shortId } from '../store/ids'

export interface NamedContent {
  readonly name: string
  readonly bytes: FileContent
}

/**
 * Puts all `files` into `folder`, or none if the disk refuses one. Answers with the names that replaced older
 * files. No file among `inputs` is ever replaced.
 */
export async function writeIntoFolder(
  folder: string,
  files: readonly NamedContent[],
  inputs: readonly string[],
): Promise<string[]> {
  const fill = async (partial: string): Promise<void> => {
    await mkdir(partial)
    for (const { name, bytes } of files) await writeDurably(join(partial, name), bytes)
  }
  if (!(await stat(folder).catch(() => null))) {
    await createAtomically(resolve(folder), fill)
    return []
  }

  const sources = await Promise.all(inputs.map((path) => stat(path, { bigint: true })))
  const replaced = []
  for (const { name } of files) {
    const path = join(folder, name)
    const old = await lstat(path, { bigint: true }).catch(() => null)
    if (!old) continue
    if (old.isDirectory()) throw new Refusal(`Cannot write ${path}: it is a folder.`)
    if (sources.some(({ dev, ino }) => dev === old.dev && ino === old.ino)) {
      throw new Refusal(`The export would overwrite its own input, ${path}. Choose another folder.`)
    }
    replaced.push(name)
  }
  const partial = join(folder, PARTIAL_PREFIX + shortId())
  try {
    await fill(partial)
    for (const { name } of files) await renamePatiently(join(partial, name), join(folder, name))
  } catch (error) {
    throw fileError('write', folder, error)
  } finally {
    await rm(partial, { recursive: true, force: true }).catch(() => undefined)
  }
  return replaced
}
