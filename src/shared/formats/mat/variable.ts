import { Refusal } from '../../refusal'
import { LIMITS, requireAtMost } from '../../limits'

export interface MatVariable {
  /** A field of a structure is named as in MATLAB: `rig.h_ll`. */
  readonly name: string
  /** MATLAB's class, after "complex" where that applies. */
  readonly className: string
  readonly shape: readonly number[]
  /** Column by column. Only real numeric arrays have them. */
  readonly values?: Float64Array
}

export const NUMERIC_CLASSES = 'double single int8 uint8 int16 uint16 int32 uint32 int64 uint64'.split(' ')
export const MAX_STRUCT_DEPTH = 4

export function countOf(shape: readonly number[]): number {
  return shape.reduce((count, size) => count * size, 1)
}

export function damagedMat(cause: string): Refusal {
  return new Refusal(`The MAT file is cut short or damaged: ${cause}. Copy or save it again.`)
}

/** A variable whose values are still in the file. */
export type MatEntry = Omit<MatVariable, 'values'> & {
  readonly read?: () => Float64Array
  /** The values as the file holds them, where those are little-endian singles. */
  readonly singleBytes?: Uint8Array
}

/** Reads no value before all the entries are known to lie within the limits. */
export function loadEntries(found: Iterable<MatEntry>): MatVariable[] {
  const entries: MatEntry[] = []
  for (const entry of found) requireAtMost(entries.push(entry), LIMITS.matVariables, 'or more variables')
  const total = entries.reduce((sum, { shape, read }) => sum + (read ? countOf(shape) : 0), 0)
  requireAtMost(total, LIMITS.matValues, 'values')
  return entries.map(({ name, className, shape, read }) => ({
    name,
    className,
    shape,
    ...(read && { values: read() }),
  }))
}

export interface Storage {
  readonly bytes: number
  readonly get: (view: DataView, at: number, littleEndian: boolean) => number
}

export const STORAGE = {
  int8: { bytes: 1, get: (view, at) => view.getInt8(at) },
  uint8: { bytes: 1, get: (view, at) => view.getUint8(at) },
  int16: { bytes: 2, get: (view, at, little) => view.getInt16(at, little) },
  uint16: { bytes: 2, get: (view, at, little) => view.getUint16(at, little) },
  int32: { bytes: 4, get: (view, at, little) => view.getInt32(at, little) },
  uint32: { bytes: 4, get: (view, at, little) => view.getUint32(at, little) },
  single: { bytes: 4, get: (view, at, little) => view.getFloat32(at, little) },
  double: { bytes: 8, get: (view, at, little) => view.getFloat64(at, little) },
  int64: { bytes: 8, get: (view, at, little) => Number(view.getBigInt64(at, little)) },
  uint64: { bytes: 8, get: (view, at, little) => Number(view.getBigUint64(at, little)) },
} as const satisfies Record<string, Storage>

export function readValues(view: DataView, { bytes, get }: Storage, littleEndian: boolean): Float64Array {
  const values = new Float64Array(Math.floor(view.byteLength / bytes))
  for (let n = 0; n < values.length; n++) values[n] = get(view, n * bytes, littleEndian)
  return values
}
