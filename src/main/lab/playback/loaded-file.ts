import { randomUUID } from 'node:crypto'
import { type FileHandle, open, unlink } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { SoundFile } from '#shared/api/playback'
import type { NamedBytes } from '#shared/formats/named-bytes'
import { Refusal } from '#shared/refusal'
import { failedTo } from '../../store/files'
import { type SoundStream, streamSound } from './sound-stream'

// A page cannot name a file on disk, so it sends a copy. A process has one sound at a time, and so one such copy.
let arriving: { readonly file: FileHandle; readonly name: string; bytes: number } | undefined
let loaded: { readonly id: number; readonly file: FileHandle; readonly sound: SoundStream } | undefined

const REPLACED = 'Another window has opened another file. Open this one again.'

/** The file loses its name at once, so that the system removes it however this process ends. */
async function namelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `transaural-sound-${randomUUID()}`)
  const file = await open(path, 'wx+', 0o600)
  await unlink(path)
  return file
}

/** Takes the next part of a file. The one before it is closed once `inUse` has settled. */
export async function loadPart(
  { name, bytes }: NamedBytes,
  { offset, isLast }: { readonly offset: number; readonly isLast: boolean },
  inUse?: Promise<unknown>,
): Promise<SoundFile | null> {
  const unwritable = failedTo('write', tmpdir())
  if (offset === 0) {
    await arriving?.file.close()
    arriving = { file: await namelessFile().catch(unwritable), name, bytes: 0 }
  }
  if (arriving?.name !== name || arriving.bytes !== offset) throw new Refusal(REPLACED)
  const { file } = arriving
  arriving.bytes += bytes.length
  await file.appendFile(bytes).catch(unwritable)
  if (!isLast) return null
  const sound = streamSound(file, name)
  const former = loaded?.file
  void Promise.allSettled([inUse]).then(() => former?.close())
  loaded = { id: (loaded?.id ?? 0) + 1, file, sound }
  arriving = undefined
  const { seconds, sampleRateHz, channelCount } = sound
  return { id: loaded.id, name, seconds, sampleRateHz, channelCount }
}

export function loadedSound(id: number): SoundStream {
  if (loaded?.id !== id) throw new Refusal(REPLACED)
  return loaded.sound
}
