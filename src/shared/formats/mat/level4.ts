import { tagAt, viewOf } from '../bytes'
import { grouped } from '../../limits'
import { damagedMat, type MatEntry, readValues, STORAGE, type Storage } from './variable'

const HEADER_BYTES = 20
const MAX_NAME_BYTES = 256
const PRECISIONS = [
  STORAGE.double,
  STORAGE.single,
  STORAGE.int32,
  STORAGE.int16,
  STORAGE.uint16,
  STORAGE.uint8,
]
const CLASSES = ['double', 'char', 'sparse']

interface Header extends MatEntry {
  readonly storage: Storage
  readonly littleEndian: boolean
  readonly parts: number
  readonly end: number
}

/** Five integers and a name. The first one's decimal digits are byte order, 0, precision and class. */
function headerAt(bytes: Uint8Array, at: number): Header | undefined {
  if (at + HEADER_BYTES > bytes.length) return undefined
  const view = viewOf(bytes)
  const littleEndian = view.getUint32(at, true) < 1000
  const [type, rows, columns, imaginary, nameBytes] = [0, 4, 8, 12, 16].map((offset) =>
    view.getUint32(at + offset, littleEndian),
  )
  const code = littleEndian ? type : type - 1000
  const [storage, className] = [PRECISIONS[Math.floor(code / 10)], CLASSES[code % 10]]
  if (!storage || !className || imaginary > 1 || nameBytes > MAX_NAME_BYTES) return undefined
  const name = /^(\w+)\0+$/.exec(tagAt(bytes, at + HEADER_BYTES, nameBytes))?.[1]
  if (!name) return undefined
  return {
    name,
    className: imaginary ? `complex ${className}` : className,
    shape: [rows, columns],
    storage,
    littleEndian,
    parts: 1 + imaginary,
    end: at + HEADER_BYTES + nameBytes,
  }
}

export function isLevel4(bytes: Uint8Array): boolean {
  return headerAt(bytes, 0) !== undefined
}

export function* level4Entries(bytes: Uint8Array): Generator<MatEntry> {
  for (let at = 0; at < bytes.length;) {
    const header = headerAt(bytes, at)
    if (!header) throw damagedMat(`no variable starts at byte ${grouped(at)}`)
    const { name, className, shape, storage, littleEndian, parts, end } = header
    const size = shape[0] * shape[1] * storage.bytes * parts
    if (end + size > bytes.length) {
      throw damagedMat(
        `${name} promises ${grouped(size)} bytes, but only ${grouped(bytes.length - end)} follow`,
      )
    }
    const read = (): Float64Array =>
      readValues(viewOf(bytes.subarray(end, end + size)), storage, littleEndian)
    yield { name, className, shape, read: className === 'double' ? read : undefined }
    at = end + size
  }
}
