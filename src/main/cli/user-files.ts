// The files that a command is given to read and to write.
import { access, constants, mkdir, stat } from 'node:fs/promises'
import { dirname } from 'node:path'
import { readAudio } from '#shared/formats/audio'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { writeWav } from '#shared/formats/wav'
import { requireWithinLimits } from '#shared/formats/within-limits'
import { LIMITS } from '#shared/limits'
import { concerning, Refusal } from '#shared/refusal'
import { type PathKind, type PathSet, pathsFromAudio, pathsToAudio } from '#shared/signal/paths'
import { failedTo, readBytes, withOpenFile, writeAtomically } from '../store/files'

export async function isPipe(path: string): Promise<boolean> {
  const stats = await stat(path).catch(() => null)
  return stats !== null && (stats.isFIFO() || stats.isSocket())
}

/** A user's file. One that is past the limits is refused by its header, before it is loaded. */
export async function readInput(path: string, maxFrames?: number): Promise<NamedBytes> {
  // A pipe can be read only once, so its header is not checked ahead.
  if (!(await isPipe(path)))
    await withOpenFile(path, (size, readAt) => requireWithinLimits(size, readAt, maxFrames))
  return { name: path, bytes: await readBytes(path) }
}

/** Reads a file that is within the limits through `parse`, whose refusals then name the file. */
export async function readFileAs<T>(
  path: string,
  parse: (bytes: Uint8Array) => T | Promise<T>,
  maxFrames?: number,
): Promise<T> {
  const { bytes } = await readInput(path, maxFrames)
  return concerning(path, () => parse(bytes))
}

export function readPathsFile<Kind extends PathKind>(path: string, kind: Kind): Promise<PathSet<Kind>> {
  const frames = LIMITS.responseFrames
  return readFileAs(path, async (bytes) => pathsFromAudio(await readAudio(bytes, frames), kind), frames)
}

export function writePathsFile(path: string, set: PathSet): Promise<void> {
  return writeAtomically(path, writeWav(pathsToAudio(set)))
}

/** Refuses to write over a file that the command reads, by whichever path or link it is named. */
export async function requireNotAnInput(out: string, inputs: readonly (string | undefined)[]): Promise<void> {
  const [target, ...sources] = await Promise.all(
    [out, ...inputs].map((path = '') => stat(path, { bigint: true }).catch(() => null)),
  )
  if (target && sources.some((source) => source?.dev === target.dev && source.ino === target.ino)) {
    throw new Refusal(`${out} is one of the command's inputs. Write the result to another file.`)
  }
}

/** Finds out before the work, rather than after it, that its result could not be kept. */
export async function requireWritableFile(path: string): Promise<void> {
  if ((await stat(path).catch(() => null))?.isDirectory())
    throw new Refusal(`Cannot write ${path}: it is a folder.`)
  await mkdir(dirname(path), { recursive: true }).catch(failedTo('write', path))
  await access(dirname(path), constants.W_OK).catch(failedTo('write', path))
}
