import { constants, existsSync } from 'node:fs'
import { access, mkdir, readdir, rm } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { Refusal } from '#shared/refusal'
import {
  type Collection,
  COLLECTION_NAMES,
  COLLECTIONS,
  type RecordOf,
  type RecordReference,
  type Rig,
  SETUP_FILE,
  type TrashEntry,
} from '#shared/rig'
import { byId } from '#shared/rig/queries'
import { type Setup, setupSchema, withVersion1Fields } from '#shared/rig/setup'
import {
  createAtomically,
  failedTo,
  type FileContent,
  fileError,
  PARTIAL_PREFIX,
  readBytes,
  renamePatiently,
  writeAtomically,
  writeDurably,
} from './files'
import { newRecord } from './ids'
import { spareOf, toJson, writeJson } from './json'
import { holdsRig, loadRig, loadSetup, type OutdatedFile, TRASH } from './load'
import { lockFolder, RigInUse } from './lock'
import { Queue } from './queue'

/** A record's other files, by name. */
export type Attachments = Readonly<Record<string, FileContent>>

const RECORD_FOLDERS = [TRASH.folder, ...COLLECTION_NAMES.map((name) => COLLECTIONS[name].folder)]

/** One rig folder. Writes happen one at a time, each atomically, and `rig` shows only what the disk has. */
export class RigStore {
  #rig: Rig
  #outdated: OutdatedFile[]
  #unlock: (() => void) | null = null
  readonly #writes = new Queue()
  readonly #changes = new Queue()
  #closed = false
  onChange: () => void = () => undefined

  private constructor(rig: Rig, outdated: OutdatedFile[]) {
    this.#rig = rig
    this.#outdated = outdated
  }

  static async create(folder: string, setup: Setup): Promise<RigStore> {
    if (holdsRig(folder)) throw new Refusal(`${folder} holds a rig already.`)
    await writeJson(join(folder, SETUP_FILE), withVersion1Fields(setupSchema.parse(setup)), { spare: true })
    return RigStore.open(folder, 'write')
  }

  /**
   * `write` refuses a rig on a full or read-only disk, before any work is done for it. With `write-if-possible` it
   * opens all the same, and each write then says what is wrong.
   */
  static async open(path: string, purpose: 'read' | 'write' | 'write-if-possible'): Promise<RigStore> {
    const folder = resolve(path)
    // Refuses a newer format before the lock touches its folder.
    await loadSetup(folder)
    if (purpose === 'write') await requireWritable(folder)
    const goOnUnlocked = (error: unknown): Promise<never> | null =>
      purpose === 'write' || error instanceof RigInUse ? Promise.reject(error) : null
    const unlock = purpose === 'read' ? null : await lockFolder(folder).catch(goOnUnlocked)
    const outdated: OutdatedFile[] = []
    const store = new RigStore(await loadRig(folder, outdated), outdated)
    store.#unlock = unlock
    if (unlock) await store.#clearPartials()
    return store
  }

  get rig(): Rig {
    return this.#rig
  }

  /** Resolves when every write that was asked for so far has ended, well or not. */
  settled(): Promise<void> {
    return this.#writes.settled()
  }

  /**
   * For a change of several writes that must not interleave with another such change. A position that was deleted
   * twice at once would make two entries in the trash, of which one had none of its takes.
   */
  inTurn<T>(change: (store: RigStore) => Promise<T>): Promise<T> {
    return this.#changes.run(() => change(this))
  }

  async close(): Promise<void> {
    this.#closed = true
    await this.settled()
    this.#unlock?.()
  }

  get<C extends Collection>(collection: C, id: string): RecordOf<C> {
    return byId(this.#records(collection), id, COLLECTIONS[collection].file.replace('.json', ''))
  }

  /** Refuses a record that is not in the rig. */
  pathOf(collection: Collection, id: string, fileName = ''): string {
    return join(this.#folderOf({ collection, id: this.get(collection, id).id }), fileName)
  }

  async readFile(collection: Collection, id: string, fileName: string): Promise<Uint8Array> {
    return readBytes(this.pathOf(collection, id, fileName))
  }

  updateSetup(change: (setup: Setup) => Setup): Promise<void> {
    return this.#write(async () => {
      const setup = setupSchema.parse(change(this.#rig.setup))
      await writeJson(join(this.#rig.folder, SETUP_FILE), withVersion1Fields(setup), { spare: true })
      this.#rig = { ...this.#rig, setup }
    })
  }

  /** The record and its files appear together or not at all. */
  add<C extends Collection>(
    collection: C,
    record: RecordOf<C>,
    attachments: Attachments = {},
  ): Promise<void> {
    return this.#write(async () => {
      const { file, schema, spare } = COLLECTIONS[collection]
      const checked = schema.parse(record) as RecordOf<C>
      const json = toJson(checked)
      const files = { ...attachments, [file]: json, ...(spare && { [spareOf(file)]: json }) }
      await writeFolder(this.#folderOf({ collection, id: checked.id }), files)
      this.#rig = { ...this.#rig, [collection]: [...this.#records(collection), checked] }
    })
  }

  /** `change` sees the record as all earlier writes left it. */
  update<C extends Collection>(
    collection: C,
    id: string,
    change: (record: RecordOf<C>) => RecordOf<C>,
    attachments: Attachments = {},
  ): Promise<void> {
    return this.#write(async () => {
      const { file, schema, spare } = COLLECTIONS[collection]
      const old = this.get(collection, id)
      const record = schema.parse(change(old))
      for (const [name, content] of Object.entries(attachments))
        await writeAtomically(this.pathOf(collection, id, name), content)
      await writeJson(this.pathOf(collection, id, file), record, { spare })
      const records = this.#records(collection).map((other) => (other === old ? record : other))
      this.#rig = { ...this.#rig, [collection]: records }
    })
  }

  patch<C extends Collection>(collection: C, id: string, fields: Partial<RecordOf<C>>): Promise<void> {
    return this.update(collection, id, (record) => ({ ...record, ...fields }))
  }

  /** The entry is written first, so that it can bring back whatever a crash left half moved. */
  moveToTrash(contents: Omit<TrashEntry, 'id' | 'createdAt'>): Promise<TrashEntry> {
    const entry = { ...newRecord(), ...contents }
    return this.#write(async () => {
      await writeFolder(this.#trashPath(entry), { [TRASH.file]: toJson(entry) })
      try {
        for (const record of entry.records)
          await move(this.#folderOf(record), this.#folderOf(record, this.#trashPath(entry)))
      } finally {
        await this.#reload()
      }
      return entry
    })
  }

  restoreFromTrash(entry: TrashEntry): Promise<void> {
    return this.#write(async () => {
      try {
        for (const record of entry.records)
          await move(this.#folderOf(record, this.#trashPath(entry)), this.#folderOf(record))
        const leftover = join(this.#rig.folder, TRASH.folder, PARTIAL_PREFIX + entry.id)
        await move(this.#trashPath(entry), leftover)
        await rm(leftover, { recursive: true, force: true })
      } finally {
        await this.#reload()
      }
    })
  }

  #records<C extends Collection>(collection: C): readonly RecordOf<C>[] {
    return this.#rig[collection] as readonly RecordOf<C>[]
  }

  /** A trash entry's folder is laid out like the rig's. */
  #folderOf({ collection, id }: RecordReference, root = this.#rig.folder): string {
    return join(root, COLLECTIONS[collection].folder, id)
  }

  #trashPath({ id }: TrashEntry): string {
    return join(this.#rig.folder, TRASH.folder, id)
  }

  #write<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closed) return Promise.reject(new Refusal('The rig was closed before this could be stored.'))
    return this.#writes.run(async () => {
      try {
        if (!holdsRig(this.#rig.folder)) {
          throw new Refusal(
            `The rig's folder ${this.#rig.folder} is no longer there. Put it back, or reconnect its disk.`,
          )
        }
        if (!this.#unlock) {
          this.#unlock = await lockFolder(this.#rig.folder)
          await this.#reload()
        }
        await this.#storeUpgrades()
        return await work()
      } catch (error) {
        throw fileError('write', this.#rig.folder, error)
      } finally {
        this.onChange()
      }
    })
  }

  async #reload(): Promise<void> {
    const outdated: OutdatedFile[] = []
    this.#rig = await loadRig(this.#rig.folder, outdated)
    this.#outdated = outdated
  }

  /**
   * An upgrade fills gaps from the set-up, so it is stored before anything can change that. rig.json goes first,
   * which makes an older release refuse the rig as a whole. A mixture of versions, as a crash leaves it, reads the same.
   */
  async #storeUpgrades(): Promise<void> {
    for (const { path, value, spare } of this.#outdated) await writeJson(path, value, { spare })
    this.#outdated = []
  }

  async #clearPartials(): Promise<void> {
    for (const inside of ['', ...RECORD_FOLDERS]) {
      const folder = join(this.#rig.folder, inside)
      // Other folders in the rig are the user's own, and are not searched.
      for (const name of await readdir(folder, { recursive: inside !== '' }).catch(() => [])) {
        if (basename(name).startsWith(PARTIAL_PREFIX))
          await rm(join(folder, name), { recursive: true, force: true }).catch(() => undefined)
      }
    }
  }
}

export async function requireWritable(rigFolder: string): Promise<void> {
  for (const folder of ['', ...RECORD_FOLDERS].map((inside) => join(rigFolder, inside)).filter(existsSync))
    await access(folder, constants.W_OK).catch(failedTo('write', folder))
}

function writeFolder(path: string, files: Attachments): Promise<void> {
  return createAtomically(path, async (partial) => {
    await mkdir(partial)
    for (const [name, content] of Object.entries(files)) await writeDurably(join(partial, name), content)
  })
}

async function move(from: string, to: string): Promise<void> {
  if (!existsSync(from)) return
  await mkdir(dirname(to), { recursive: true })
  await renamePatiently(from, to)
}
