import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs'
import type { ReadAt } from '#shared/formats/bytes'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { requireWithinLimits } from '#shared/formats/within-limits'
import { about, Refusal } from '#shared/refusal'
import { fileError, readBytes } from '../store/files'

/** A user's file. One that is past the limits is refused by its header, before it is loaded. */
export async function readInput(path: string, maxFrames?: number): Promise<NamedBytes> {
  // A pipe can be read only once, so its header is not checked ahead.
  if (!isPipe(path)) await withOpenFile(path, (size, readAt) => requireWithinLimits(size, readAt, maxFrames))
  return { name: path, bytes: await readBytes(path) }
}

function isPipe(path: string): boolean {
  try {
    const stats = statSync(path)
    return stats.isFIFO() || stats.isSocket()
  } catch {
    return false
  }
}

/** Lets `use` read parts of a file. Its refusals then name the file. */
export async function withOpenFile(
  path: string,
  use: (sizeBytes: number, readAt: ReadAt) => void | Promise<void>,
): Promise<void> {
  try {
    const file = openSync(path, 'r')
    try {
      const stats = fstatSync(file)
      if (stats.isCharacterDevice() || stats.isBlockDevice())
        throw new Refusal('This is a device, not a file.')
      await use(stats.size, (offset, length) => {
        const bytes = new Uint8Array(length)
        return bytes.subarray(0, readSync(file, bytes, 0, length, offset))
      })
    } finally {
      closeSync(file)
    }
  } catch (error) {
    throw fileError('read', path, about(path, error))
  }
}
