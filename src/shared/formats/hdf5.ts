import type { Dataset, Entity, File, Group } from 'h5wasm'
import { messageOf, Refusal } from '../refusal'
import { tagAt, viewOf } from './bytes'
import { grouped, LIMITS, MAX_DEFLATE_RATIO, requireAtMost } from '../limits'

/** A numeric array in the file. Its last axis runs fastest. */
export interface Hdf5Array {
  readonly shape: readonly number[]
  /** `count` entries of the first axis from `first` on, or else the whole array. */
  readonly read: (first?: number, count?: number) => Float64Array
}

/** Paths are relative to the root, which is ''. Links to other files are never followed. */
export interface Hdf5File {
  readonly has: (path: string) => boolean
  readonly kindOf: (path: string) => 'group' | 'numbers' | 'other'
  readonly names: (group: string) => string[]
  readonly shapeOf: (path: string) => readonly number[] | null
  readonly attribute: (path: string, name: string) => string | undefined
  readonly array: (path: string) => Hdf5Array
}

const SIGNATURE = '\x89HDF\r\n\x1a\n'
const [INTEGER_CLASS, FLOAT_CLASS] = [0, 1]
const HEAP_SIGNATURE = 'GCOL\x01\0\0\0'
const HEAP_HEADER_BYTES = 16
let openCount = 0

/** The signature stands at the start, or after a user block of 512 bytes times a power of two. */
export function isHdf5(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at = Math.max(512, 2 * at)) {
    if (tagAt(bytes, at, 8) === SIGNATURE) return true
  }
  return false
}

/** Opens `bytes` in the library's own memory for as long as `use` runs. */
export async function withHdf5<Result>(bytes: Uint8Array, use: (file: Hdf5File) => Result): Promise<Result> {
  requireSoundHeaps(bytes)
  const h5wasm = await import('h5wasm')
  const library = await h5wasm.ready
  // Otherwise the library prints its errors and hands back whatever was in its memory.
  library.activate_throwing_error_handler()
  const name = `read-${openCount++}.h5`
  library.FS.writeFile(name, bytes)
  let file: File | undefined
  try {
    file = guarded(() => new h5wasm.File(name, 'r'))
    return use(wrap(file, bytes.length))
  } finally {
    guarded(() => file?.close())
    library.FS.unlink(name)
  }
}

/**
 * Text of variable length lies in global heaps, which have no checksum. The library walks them by their objects'
 * sizes and never returns from one whose size leads nowhere, so they are walked here first.
 */
function requireSoundHeaps(bytes: Uint8Array): void {
  const view = viewOf(bytes)
  const first = HEAP_SIGNATURE.charCodeAt(0)
  for (let heap = bytes.indexOf(first); heap >= 0; heap = bytes.indexOf(first, heap + 1)) {
    if (bytes[heap + 4] !== 1 || tagAt(bytes, heap, 8) !== HEAP_SIGNATURE) continue
    if (heap + HEAP_HEADER_BYTES > bytes.length) return
    const claimed = heap + view.getUint32(heap + 8, true)
    const end = Math.min(bytes.length, claimed)
    for (let at = heap + HEAP_HEADER_BYTES; at + HEAP_HEADER_BYTES <= end; heap = at - 1) {
      // Object 0 is the free space, and counts its own header.
      const size = view.getUint32(at + 8, true)
      const step = view.getUint16(at, true) === 0 ? size : HEAP_HEADER_BYTES + 8 * Math.ceil(size / 8)
      if (step === 0 || at + step > claimed) throw damaged('broken global heap')
      at += step
    }
  }
}

function damaged(cause: string | undefined): Refusal {
  return new Refusal(
    `The HDF5 data is cut short or damaged${cause ? ` (${cause})` : ''}. Copy or export it again.`,
  )
}

function guarded<Result>(call: () => Result): Result {
  try {
    return call()
  } catch (error) {
    if (error instanceof Refusal) throw error
    // The library reports a stack of calls, of which the last names the cause.
    const cause = [...messageOf(error).matchAll(/#\d+: .* in \w+\(\): (.*)/g)].at(-1)?.[1]
    if (cause?.includes('plugin') || /required filter/.test(messageOf(error))) {
      throw new Refusal(
        'The HDF5 data is compressed with a plug-in filter. Save it with deflate (gzip) or none.',
      )
    }
    throw damaged(cause)
  }
}

const isDataset = (entity: Entity | null): entity is Dataset => !!entity && 'slice' in entity
const isGroup = (entity: Entity | null): entity is Group => !!entity && 'keys' in entity
const isNumeric = (entity: Entity | null): entity is Dataset =>
  isDataset(entity) && entity.shape !== null && [INTEGER_CLASS, FLOAT_CLASS].includes(entity.metadata.type)

function wrap(file: File, fileBytes: number): Hdf5File {
  const ask = <Answer>(path: string, question: (entity: Entity | null) => Answer): Answer =>
    guarded(() => question(path === '' ? file : file.get(path)))
  return {
    has: (path) => ask(path, Boolean),
    kindOf: (path) => (ask(path, isGroup) ? 'group' : ask(path, isNumeric) ? 'numbers' : 'other'),
    names: (group) => ask(group, (entity) => (isGroup(entity) ? entity.keys() : [])),
    shapeOf: (path) => ask(path, (entity) => (isDataset(entity) ? entity.shape : null)),
    attribute: (path, name) =>
      ask(path, (entity) => {
        if (!entity || !('attrs' in entity) || !Object.hasOwn(entity.attrs, name)) return undefined
        return String(entity.attrs[name].value ?? '').trim()
      }),
    array: (path) =>
      ask(path, (entity) => {
        if (!isNumeric(entity)) throw new Refusal(`The file has no numeric variable ${path}.`)
        return arrayOf(entity, path, fileBytes)
      }),
  }
}

function arrayOf(dataset: Dataset, path: string, fileBytes: number): Hdf5Array {
  const { chunks, size, virtual_sources: sources } = dataset.metadata
  const shape = dataset.shape ?? []
  if (sources) throw new Refusal(`${path} is stored in other files. Save it as one file.`)
  const count = Math.max(...[shape, chunks ?? []].map((sizes) => sizes.reduce((a, b) => a * Math.abs(b), 1)))
  if (count * size > fileBytes * (dataset.filters.length > 0 ? MAX_DEFLATE_RATIO : 1)) {
    throw new Refusal(
      `${path} promises ${grouped(count)} values (${shape.join(' × ')}), which a file of ` +
        `${grouped(fileBytes)} bytes cannot hold. It is incomplete or damaged.`,
    )
  }
  requireAtMost(count, LIMITS.samples, `values in ${path}`)
  return {
    shape,
    read: (first = 0, rows = shape[0]) =>
      guarded(() => {
        if (shape.includes(0)) return new Float64Array(0)
        if (shape.length === 0) return Float64Array.of(Number(dataset.value))
        const values = dataset.slice([[first, first + rows]]) as ArrayLike<number>
        if (values instanceof Float64Array) return values
        return size === 8 ? Float64Array.from(values, Number) : new Float64Array(values)
      }),
  }
}
