import { tagAt, viewOf } from '../bytes'
import { grouped, LIMITS, MAX_DEFLATE_RATIO, requireAtMost } from '../../limits'
import { inflateChecked, inflateStart } from './inflate'
import {
  countOf,
  damagedMat,
  type MatEntry,
  MAX_STRUCT_DEPTH,
  NUMERIC_CLASSES,
  readValues,
  requireBytes,
  type Storage,
} from './variable'

interface Element {
  readonly type: number
  readonly data: Uint8Array
}

export const HEADER_BYTES = 128
const TAG_BYTES = 8
const [MATRIX, COMPRESSED] = [14, 15]
const [COMPLEX_FLAG, LOGICAL_FLAG] = [0x800, 0x200]
const MAX_NAME_BYTES = 256
const MAX_AXES = 32
/** Room past a variable's stated size, for writers that leave their padding out of it. */
const SLACK_BYTES = 64
const CLASSES = [
  '',
  'cell',
  'struct',
  'object',
  'char',
  'sparse',
  ...NUMERIC_CLASSES,
  'function_handle',
  'opaque',
]
/** How values are stored, which may be narrower than their class: MATLAB stores the double 48000 as a uint16. */
const STORAGE_TYPES: Partial<Record<number, Storage>> = {
  1: Int8Array,
  2: Uint8Array,
  3: Int16Array,
  4: Uint16Array,
  5: Int32Array,
  6: Uint32Array,
  7: Float32Array,
  9: Float64Array,
  12: BigInt64Array,
  13: BigUint64Array,
}

function* elementsIn(bytes: Uint8Array, littleEndian: boolean): Generator<Element, undefined> {
  const view = viewOf(bytes)
  for (let at = 0; at < bytes.length;) {
    if (at + TAG_BYTES > bytes.length) throw damagedMat('it ends within the tag of an element')
    const type = view.getUint32(at, littleEndian)
    // Up to four bytes of data may share the tag, whose first word then holds their size too.
    if (type >>> 16 > 0) {
      yield { type: type & 0xffff, data: bytes.subarray(at + 4, at + 4 + Math.min(4, type >>> 16)) }
      at += TAG_BYTES
      continue
    }
    const size = view.getUint32(at + 4, littleEndian)
    at += TAG_BYTES
    requireBytes('an element', size, bytes.length - at)
    yield { type, data: bytes.subarray(at, at + size) }
    at += type === COMPRESSED ? size : 8 * Math.ceil(size / 8)
  }
}

/** The variables of a file saved with -v6 or -v7, or by MATLAB 5. */
export function* level5Entries(bytes: Uint8Array, littleEndian: boolean): Generator<MatEntry> {
  const variables: (Element & { size: number })[] = []
  let totalBytes = 0
  for (const element of elementsIn(bytes.subarray(HEADER_BYTES), littleEndian)) {
    if (element.type !== MATRIX && element.type !== COMPRESSED) {
      throw damagedMat(`expected a variable, but found an element of type ${element.type}`)
    }
    const size = element.type === COMPRESSED ? unpackedSize(element.data, littleEndian) : element.data.length
    requireAtMost(variables.push({ ...element, size }), LIMITS.matVariables, 'or more variables')
    requireAtMost((totalBytes += size), 8 * LIMITS.matValues, 'or more bytes of unpacked variables')
  }
  for (const { type, data, size } of variables) {
    const matrix =
      type === COMPRESSED ? inflateChecked(data, TAG_BYTES + size + SLACK_BYTES).subarray(TAG_BYTES) : data
    yield* entriesOf(matrix, littleEndian, [])
  }
}

function unpackedSize(stream: Uint8Array, littleEndian: boolean): number {
  const tag = viewOf(inflateStart(stream, TAG_BYTES))
  if (tag.byteLength < TAG_BYTES || tag.getUint32(0, littleEndian) !== MATRIX) {
    throw damagedMat('a compressed element holds no variable')
  }
  const size = tag.getUint32(4, littleEndian)
  if (size > stream.length * MAX_DEFLATE_RATIO) {
    throw damagedMat(
      `a variable promises ${grouped(size)} bytes, which ${grouped(stream.length)} cannot hold`,
    )
  }
  return size
}

const nameIn = (bytes: Uint8Array, at = 0, length = MAX_NAME_BYTES): string =>
  tagAt(bytes, at, Math.min(length, MAX_NAME_BYTES)).split('\0')[0]

/** A matrix holds flags, shape, name and then its content. `fields` is its path where it is part of a structure. */
function* entriesOf(
  matrix: Uint8Array,
  littleEndian: boolean,
  fields: readonly string[],
): Generator<MatEntry> {
  if (matrix.length === 0) return
  const elements = elementsIn(matrix, littleEndian)
  const next = (): Element => {
    const { value } = elements.next()
    if (!value) throw damagedMat('a variable lacks some of its parts')
    return value
  }
  const integers = (): number[] => [
    ...readValues(next().data.subarray(0, 4 * MAX_AXES), Uint32Array, littleEndian),
  ]
  const [flags] = integers()
  const kind = CLASSES[flags & 0xff]
  if (!kind) throw damagedMat(`a variable is of the unknown class ${flags & 0xff}`)
  const shape = kind === 'opaque' ? [1, 1] : integers()
  const ownName = nameIn(next().data)
  const path = fields.length > 0 ? fields : [ownName]
  const name = path.join('.')
  // MATLAB keeps the insides of objects in a variable without a name.
  if (name === '') return
  const className = flags & LOGICAL_FLAG ? 'logical' : flags & COMPLEX_FLAG ? `complex ${kind}` : kind

  if (kind === 'struct' && countOf(shape) === 1 && path.length <= MAX_STRUCT_DEPTH) {
    const [nameBytes] = integers()
    const names = next().data
    for (let at = 0; nameBytes > 0 && at + nameBytes <= names.length; at += nameBytes) {
      yield* entriesOf(next().data, littleEndian, [...path, nameIn(names, at, nameBytes)])
    }
  } else if (NUMERIC_CLASSES.includes(className)) {
    const { type, data } = next()
    const storage = STORAGE_TYPES[type]
    if (!storage) throw damagedMat(`${name} is stored in the unknown type ${type}`)
    const count = data.length / storage.BYTES_PER_ELEMENT
    if (count !== countOf(shape))
      throw damagedMat(`${name} promises ${shape.join(' × ')} values, but holds ${count}`)
    const singleBytes = storage === Float32Array && littleEndian ? data : undefined
    yield { name, className, shape, singleBytes, read: () => readValues(data, storage, littleEndian) }
  } else {
    yield { name, className, shape }
  }
}
