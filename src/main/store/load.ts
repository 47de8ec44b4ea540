import { existsSync } from 'node:fs'
import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import type { z } from 'zod'
import { messageOf, Refusal } from '#shared/refusal'
import {
  COLLECTION_NAMES,
  COLLECTIONS,
  type Records,
  type Rig,
  SETUP_FILE,
  trashEntrySchema,
} from '#shared/rig'
import type { StoredRecord } from '#shared/rig/common'
import { type Setup, setupSchema, withVersion1Fields } from '#shared/rig/setup'
import { RECORD_UPGRADES, SETUP_UPGRADES, type UpgradeContext } from '#shared/rig/upgrades'
import { withAttachmentsChecked } from './attachments'
import { readJsonOrSpare, spareOf } from './json'

interface RecordKind<T> {
  readonly folder: string
  readonly file: string
  readonly schema: z.ZodType<T>
  readonly spare: boolean
}

export const TRASH = { folder: 'trash', file: 'entry.json', schema: trashEntrySchema, spare: false } as const

/** A file of an older version, with its contents as today's version stores them. */
export interface OutdatedFile {
  readonly path: string
  readonly value: object
  readonly spare: boolean
}

/** What a reading finds besides the records. */
interface Found {
  readonly damage: string[]
  readonly outdated: OutdatedFile[]
}

/** Files that are open at once while a rig loads, well within every system's limit. */
const PARALLEL_READS = 32

export function holdsRig(folder: string): boolean {
  return existsSync(join(folder, SETUP_FILE)) || existsSync(spareOf(join(folder, SETUP_FILE)))
}

export async function loadSetup(folder: string, found: Found = { damage: [], outdated: [] }): Promise<Setup> {
  if (!holdsRig(folder)) throw new Refusal(`${folder} is not a rig: it has no ${SETUP_FILE}.`)
  const path = join(folder, SETUP_FILE)
  return readJsonOrSpare(path, setupSchema, found.damage, {
    upgrade: (stored, version) => SETUP_UPGRADES[version]?.(stored, undefined),
    onUpgraded: (setup) => found.outdated.push({ path, value: withVersion1Fields(setup), spare: true }),
  })
}

/** Reads every record and no audio. Changes nothing on disk. Files of an older version are added to `outdated`. */
export async function loadRig(folder: string, outdated: OutdatedFile[] = []): Promise<Rig> {
  const found: Found = { damage: [], outdated }
  const setup = await loadSetup(folder, found)
  const sessions = await loadRecords(folder, COLLECTIONS.sessions, { setup, sessions: [] }, found)
  const context = { setup, sessions }
  const collections = await Promise.all(
    COLLECTION_NAMES.map(async (name) => [
      name,
      name === 'sessions'
        ? sessions
        : await loadRecords<StoredRecord>(folder, COLLECTIONS[name], context, found),
    ]),
  )
  const trash = await loadRecords(folder, TRASH, context, found)
  const records = Object.fromEntries(collections) as Records
  return withAttachmentsChecked({ folder, setup, ...records, trash, damage: found.damage })
}

async function loadRecords<T extends StoredRecord>(
  rigFolder: string,
  { folder, file, schema, spare }: RecordKind<T>,
  context: UpgradeContext,
  { damage, outdated }: Found,
): Promise<T[]> {
  const entries = await readdir(join(rigFolder, folder), { withFileTypes: true }).catch(() => [])
  const ids = entries
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .map(({ name }) => name)
  const records: T[] = []
  const load = async (id: string): Promise<void> => {
    const path = join(rigFolder, folder, id, file)
    try {
      const record = await readJsonOrSpare(path, schema, damage, {
        upgrade: (stored, version) => RECORD_UPGRADES[folder]?.[version]?.(stored, context),
        onUpgraded: (value) => outdated.push({ path, value, spare }),
      })
      if (record.id !== id) throw new Refusal(`${path} belongs in a folder named ${record.id}.`)
      records.push(record)
    } catch (error) {
      damage.push(`${messageOf(error)} It is left out.`)
    }
  }
  for (let start = 0; start < ids.length; start += PARALLEL_READS) {
    await Promise.all(ids.slice(start, start + PARALLEL_READS).map(load))
  }
  return records.sort((a, b) => a.createdAt.localeCompare(b.createdAt) || a.id.localeCompare(b.id))
}
