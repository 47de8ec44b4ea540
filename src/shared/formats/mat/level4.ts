import { tagAt, viewOf } from '../bytes'
import { grouped } from '../../limits'
import { damagedMat, type MatEntry, readValues, requireBytes, type Storage } from './variable'

const HEADER_BYTES = 20
const MAX_NAME_BYTES = 256
const PRECISIONS: Storage[] = [Float64Array, Float32Array, Int32Array, Int16Array, Uint16Array, Uint8Array]
const CLASSES = ['double', 'char', 'sparse']

/** The header is five integers and a name. The first one's decimal digits are byte order, 0, precision and class. */
function entryAt(bytes: Uint8Array, at: number): (MatEntry & { start: number; size: number }) | undefined {
  if (at + HEADER_BYTES > bytes.length) return undefined
  const view = viewOf(bytes)
  const littleEndian = view.getUint32(at, true) < 1000
  const [type, rows, columns, imaginary, nameBytes] = [0, 4, 8, 12, 16].map((offset) =>
    view.getUint32(at + offset, littleEndian),
  )
  const code = littleEndian ? type : type - 1000
  const [storage, kind] = [PRECISIONS[Math.floor(code / 10)], CLASSES[code % 10]]
  if (!storage || !kind || imaginary > 1 || nameBytes > MAX_NAME_BYTES) return undefined
  const name = /^(\w+)\0+$/.exec(tagAt(bytes, at + HEADER_BYTES, nameBytes))?.[1]
  if (!name) return undefined
  const start = at + HEADER_BYTES + nameBytes
  const size = rows * columns * storage.BYTES_PER_ELEMENT * (1 + imaginary)
  const className = imaginary ? `complex ${kind}` : kind
  const read = (): Float64Array => readValues(bytes.subarray(start, start + size), storage, littleEndian)
  return { name, className, shape: [rows, columns], start, size, ...(className === 'double' && { read }) }
}

export function isLevel4(bytes: Uint8Array): boolean {
  return entryAt(bytes, 0) !== undefined
}

export function* level4Entries(bytes: Uint8Array): Generator<MatEntry> {
  for (let at = 0; at < bytes.length;) {
    const entry = entryAt(bytes, at)
    if (!entry) throw damagedMat(`no variable starts at byte ${grouped(at)}`)
    requireBytes(entry.name, entry.size, bytes.length - entry.start)
    yield entry
    at = entry.start + entry.size
  }
}
