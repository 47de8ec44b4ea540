import type { LabState } from '#shared/api'
import type { RigListing } from '#shared/api/rig'
import { messageOf, Refusal } from '#shared/refusal'
import { setMaxListeners } from 'node:events'
import { resolve } from 'node:path'
import { listRigs, recentFolders, rememberRig } from '../store/library'
import { Queue } from '../store/queue'
import { RigStore } from '../store/rig-store'
import type { NewTake } from './takes'

/** The state that all windows share: the library of rigs, and the one rig that is open. */
export class Lab {
  #store: RigStore | null = null
  #rigs: RigListing[] = []
  #startProblem: string | null = null
  #unsavedTakes: readonly NewTake[] = []
  #rigOpen = new AbortController()
  readonly #switches = new Queue()
  readonly #listeners = new Set<(state: LabState) => void>()

  constructor(readonly libraryFolder: string) {}

  /** Opens `rigFolder`, or else the rig that was open last. */
  static async start(libraryFolder: string, rigFolder?: string): Promise<Lab> {
    const lab = new Lab(libraryFolder)
    lab.#rigs = await listRigs(libraryFolder)
    const [lastFolder] = await recentFolders(libraryFolder)
    if (rigFolder) await lab.open(rigFolder)
    else if (lastFolder)
      await lab.open(lastFolder).catch((error: unknown) => (lab.#startProblem = messageOf(error)))
    return lab
  }

  get store(): RigStore {
    if (!this.#store) throw new Refusal('No rig is open.')
    return this.#store
  }

  /** Aborts when the open rig is closed. Every running call then ends. */
  get rigClosed(): AbortSignal {
    setMaxListeners(0, this.#rigOpen.signal)
    return this.#rigOpen.signal
  }

  get state(): LabState {
    return {
      libraryFolder: this.libraryFolder,
      rigs: this.#rigs,
      rig: this.#store?.rig ?? null,
      startProblem: this.#startProblem,
      unsavedTakes: this.#unsavedTakes.length,
    }
  }

  get unsavedTakes(): readonly NewTake[] {
    return this.#unsavedTakes
  }

  set unsavedTakes(takes: readonly NewTake[]) {
    this.#unsavedTakes = takes
    this.#announce()
  }

  /** Answers with the function that ends the subscription. */
  subscribe(listener: (state: LabState) => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  async settled(): Promise<void> {
    await this.#store?.settled()
  }

  /** The open rig stays open if the new one is refused. */
  open(folder: string): Promise<void> {
    return this.#switchTo(async () =>
      resolve(folder) === this.#store?.rig.folder ? this.#store : RigStore.open(folder, 'write-if-possible'),
    )
  }

  close(): Promise<void> {
    return this.#switchTo(async () => null)
  }

  #switchTo(next: () => Promise<RigStore | null>): Promise<void> {
    return this.#switches.run(async () => {
      if (this.#unsavedTakes.length > 0)
        throw new Refusal('A take is not stored yet. Store or discard it first.')
      const store = await next()
      if (store === this.#store) return
      this.#rigOpen.abort()
      this.#rigOpen = new AbortController()
      await this.#store?.close()
      this.#store = store
      this.#startProblem = null
      if (store) {
        store.onChange = () => this.#announce()
        await rememberRig(this.libraryFolder, store.rig.folder)
      }
      this.#rigs = await listRigs(this.libraryFolder)
      this.#announce()
    })
  }

  #announce(): void {
    const { state } = this
    for (const listener of this.#listeners) listener(state)
  }
}
