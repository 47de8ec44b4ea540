import { statSync } from 'node:fs'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { requireWithinLimits } from '#shared/formats/within-limits'
import { readBytes, withOpenFile } from '../store/files'

/** A user's file. One that is past the limits is refused by its header, before it is loaded. */
export async function readInput(path: string, maxFrames?: number): Promise<NamedBytes> {
  // A pipe can be read only once, so its header is not checked ahead.
  if (!isPipe(path)) await withOpenFile(path, (size, readAt) => requireWithinLimits(size, readAt, maxFrames))
  return { name: path, bytes: await readBytes(path) }
}

export function isPipe(path: string): boolean {
  try {
    const stats = statSync(path)
    return stats.isFIFO() || stats.isSocket()
  } catch {
    return false
  }
}
