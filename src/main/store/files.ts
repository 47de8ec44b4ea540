import { closeSync, existsSync, fstatSync, openSync, readFile, readSync } from 'node:fs'
import { mkdir, rename, rm, rmdir, writeFile } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { bytesOf } from '#shared/formats/byte-packing'
import type { ReadAt } from '#shared/formats/bytes'
import { about, Refusal } from '#shared/refusal'
import { shortId } from './ids'

/** What starts with this is unfinished: readers pass over it, and the next writer of a rig clears it away. */
export const PARTIAL_PREFIX = '.partial-'

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space and try again',
  EDQUOT: 'the disk quota is used up. Free some space and try again',
  EROFS: 'the disk is read-only',
  EACCES: 'permission is denied. Check that it is not read-only',
  EPERM: 'permission is denied. Check that it is not read-only or open in another program',
  EBUSY: 'another program has it open',
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of that path is a file, not a folder',
  EEXIST: 'a file is in the way',
  ENOTEMPTY: 'a folder with other things in it is in the way',
  ENAMETOOLONG: 'the name is too long',
  EIO: 'the disk reported an error',
  ERR_FS_FILE_TOO_LARGE: 'it is larger than 2 GiB',
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined
}

/** Turns the file system's errors into refusals in plain words, and leaves others as they are. */
export function fileError(verb: 'read' | 'write', path: string, error: unknown): unknown {
  const code = errorCode(error)
  const cause = code && (CAUSES[code] ?? (/^E[A-Z]+$/.test(code) && `the system answered ${code}`))
  return cause ? new Refusal(`Cannot ${verb} ${path}: ${cause}.`, { cause: error }) : error
}

/** `fileError` for a promise's `catch`. */
export function failedTo(verb: 'read' | 'write', path: string): (error: unknown) => Promise<never> {
  return (error) => Promise.reject(fileError(verb, path, error))
}

/** The promise API makes a file handle for each read, which doubles the time that a large rig's records take. */
const readWhole = promisify(readFile)

export async function readBytes(path: string): Promise<Uint8Array> {
  return bytesOf(await readWhole(path).catch(failedTo('read', path)))
}

/** Text, bytes, or bytes in pieces. */
export type FileContent = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>

/** Writes a file and waits until the disk has it. */
export function writeDurably(path: string, content: FileContent): Promise<void> {
  return writeFile(path, content, { flush: true })
}

/** What Windows answers while a virus scanner or the search indexer has a new file open. */
const HELD_CODES = ['EPERM', 'EACCES', 'EBUSY']
/** A scan of a take's files is over well within the three seconds that these add up to. */
const RENAME_WAITS_MS = [10, 20, 50, 100, 200, 400, 800, 1400]

/** Renames, and tries again while another program holds the file or something in the folder. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const waitMs of RENAME_WAITS_MS) {
    try {
      return await rename(from, to)
    } catch (error) {
      if (!HELD_CODES.includes(errorCode(error) ?? '')) throw error
      await sleep(waitMs)
    }
  }
  return rename(from, to)
}

/** Lets `fill` make a file or folder under another name, then renames it: `path` is either whole or as it was. */
export async function createAtomically(
  path: string,
  fill: (partialPath: string) => Promise<void>,
): Promise<void> {
  const partial = join(dirname(path), `${PARTIAL_PREFIX}${shortId()}-${basename(path).slice(-32)}`)
  const newParents = []
  for (let up = dirname(resolve(path)); !existsSync(up) && up !== dirname(up); up = dirname(up))
    newParents.push(up)
  try {
    await mkdir(dirname(path), { recursive: true })
    await fill(partial)
    await renamePatiently(partial, path)
  } catch (error) {
    await rm(partial, { recursive: true, force: true }).catch(() => undefined)
    for (const folder of newParents) await rmdir(folder).catch(() => undefined)
    throw fileError('write', path, error)
  }
}

export function writeAtomically(path: string, content: FileContent): Promise<void> {
  return createAtomically(path, (partial) => writeDurably(partial, content))
}

export function fileReader(descriptor: number, sizeBytes: number): ReadAt {
  return (offset, length) => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, sizeBytes - offset)))
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset))
  }
}

/** Lets `use` read parts of a file. Its refusals then name the file. */
export async function withOpenFile<T>(
  path: string,
  use: (sizeBytes: number, readAt: ReadAt) => T | Promise<T>,
): Promise<T> {
  try {
    const file = openSync(path, 'r')
    try {
      const stats = fstatSync(file)
      if (stats.isCharacterDevice() || stats.isBlockDevice())
        throw new Refusal('This is a device, not a file.')
      return await use(stats.size, fileReader(file, stats.size))
    } finally {
      closeSync(file)
    }
  } catch (error) {
    throw fileError('read', path, about(path, error))
  }
}
