import { rmSync } from 'node:fs'
import { readdir, readFile, realpath, rm, stat, utimes } from 'node:fs/promises'
import { hostname, uptime } from 'node:os'
import { join } from 'node:path'
import { z } from 'zod'
import { Refusal } from '#shared/refusal'
import { errorCode, writeAtomically } from './files'
import { shortId } from './ids'

// Each writer puts down a file of its own and then looks for others, so two that start together cannot both win.
// Lock libraries wait for a dead holder's lock to age; asking for its process lets a rig reopen at once after a crash.

const LOCK_PREFIX = '.lock-'
const HEARTBEAT_MS = 10_000
/** After this long with no heartbeat, a running process with the holder's id is taken to be another one. */
const SILENT_MS = 3_600_000

const holderSchema = z.object({ pid: z.number().int().positive(), host: z.string(), folder: z.string() })
type Holder = z.infer<typeof holderSchema>

export class RigInUse extends Refusal {}

const held = new Set<() => void>()
process.on('exit', () => held.forEach((release) => release()))

/** Answers with the function that lets go again. */
export async function lockFolder(folder: string): Promise<() => void> {
  const self: Holder = { pid: process.pid, host: hostname(), folder: await realpath(folder) }
  const ownName = LOCK_PREFIX + shortId()
  const ownPath = join(folder, ownName)
  await writeAtomically(ownPath, JSON.stringify(self))
  const touch = (): Promise<void> => utimes(ownPath, new Date(), new Date()).catch(() => undefined)
  const heartbeat = setInterval(touch, HEARTBEAT_MS).unref()
  const release = (): void => {
    clearInterval(heartbeat)
    held.delete(release)
    try {
      rmSync(ownPath, { force: true })
    } catch {
      // Left behind, it goes stale with this process.
    }
  }
  held.add(release)

  for (const name of await readdir(folder)) {
    if (!name.startsWith(LOCK_PREFIX) || name === ownName) continue
    const holder = await livingHolder(join(folder, name), self)
    if (holder) {
      release()
      const where = holder.host === self.host ? `process ${holder.pid}` : `on ${holder.host}`
      throw new RigInUse(
        `The rig in ${folder} is open in another Transaural Lab (${where}). Close it there first.`,
      )
    }
    await rm(join(folder, name), { force: true })
  }
  return release
}

async function livingHolder(path: string, self: Holder): Promise<Holder | null> {
  try {
    const holder = holderSchema.parse(JSON.parse(await readFile(path, 'utf8')))
    const ageMs = Date.now() - (await stat(path)).mtimeMs
    if (holder.host !== self.host) return ageMs < 3 * HEARTBEAT_MS ? holder : null
    const copiedHere = holder.folder !== self.folder
    const idReused = ageMs > Math.min(SILENT_MS, uptime() * 1000)
    return copiedHere || idReused || !isRunning(holder.pid) ? null : holder
  } catch {
    return null
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return errorCode(error) === 'EPERM'
  }
}
