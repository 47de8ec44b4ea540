import { Refusal } from '../../refusal'
import { grouped, LIMITS, requireAtMost } from '../../limits'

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

export function requireBytes(subject: string, promised: number, held: number): void {
  if (promised <= held) return
  throw damagedMat(`${subject} promises ${grouped(promised)} bytes, but only ${grouped(held)} follow`)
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
  return entries.map(({ name, className, shape, read }) => ({ name, className, shape, values: read?.() }))
}

/** The class of typed array whose elements are stored as a variable's values are. */
export interface Storage {
  readonly BYTES_PER_ELEMENT: number
  new (buffer: ArrayBuffer): ArrayLike<number | bigint>
}

export function readValues(bytes: Uint8Array, Stored: Storage, littleEndian: boolean): Float64Array {
  const aligned = new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length % Stored.BYTES_PER_ELEMENT)))
  // Reversing all the bytes makes each value little-endian, and puts the last one first.
  const stored = new Stored((littleEndian ? aligned : aligned.reverse()).buffer)
  const values = stored instanceof Float64Array ? stored : new Float64Array(stored.length)
  if (values !== stored) for (let n = 0; n < values.length; n++) values[n] = Number(stored[n])
  return littleEndian ? values : values.reverse()
}
