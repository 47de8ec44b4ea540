import { joined } from '../joined'
import { bytesOf, packText, packUnsigned } from './byte-packing'

/**
 * A number, a row of text, a column vector, a matrix as its rows, or an array of any shape whose first index
 * runs fastest.
 */
export type MatValue =
  | number
  | string
  | Float64Array
  | readonly ArrayLike<number>[]
  | { readonly shape: readonly number[]; readonly values: Float64Array | Float32Array }

const TYPE = { int8: 1, int32: 5, uint32: 6, single: 7, double: 9, matrix: 14, utf16: 17 }
const CLASS = { char: 4, double: 6, single: 7 }
const VERSION = 0x0100

/** An uncompressed level 5 MAT file, which MATLAB, Octave and SciPy load. Numbers are doubles, except in a Float32Array. */
export function writeMat(variables: Readonly<Record<string, MatValue>>): Uint8Array {
  return joined(Uint8Array, matPieces(variables))
}

/** The same file in pieces, of which the large ones are views of the arrays themselves. */
export function matPieces(variables: Readonly<Record<string, MatValue>>): Uint8Array[] {
  return [
    packText('MATLAB 5.0 MAT-file, written by Transaural Lab'.padEnd(116)),
    new Uint8Array(8),
    packUnsigned(2, [VERSION]),
    packText('IM'),
    ...Object.entries(variables).flatMap(([name, value]) => variable(name, value)),
  ]
}

function variable(name: string, value: MatValue): Uint8Array[] {
  if (!/^[A-Za-z]\w{0,62}$/.test(name)) throw new Error(`"${name}" is no MATLAB variable name`)
  const matrix = (arrayClass: number, shape: readonly number[], data: Uint8Array[]): Uint8Array[] =>
    element(
      TYPE.matrix,
      ...element(TYPE.uint32, packUnsigned(4, [arrayClass, 0])),
      ...element(TYPE.int32, packUnsigned(4, shape)),
      ...element(TYPE.int8, packText(name)),
      ...data,
    )
  if (typeof value === 'string') {
    // Readers disagree on whether a surrogate pair is one character or two, so none is written.
    const units = [...value].map((character) => (character.length > 1 ? 0xfffd : character.charCodeAt(0)))
    const shape = [Math.min(1, units.length), units.length]
    return matrix(CLASS.char, shape, element(TYPE.utf16, packUnsigned(2, units)))
  }
  const { shape, values } = columnMajor(value)
  const precision = values instanceof Float32Array ? 'single' : 'double'
  return matrix(CLASS[precision], shape, element(TYPE[precision], bytesOf(values)))
}

function columnMajor(value: Exclude<MatValue, string>): Extract<MatValue, { shape: unknown }> {
  if (typeof value === 'number') return { shape: [1, 1], values: Float64Array.of(value) }
  if (value instanceof Float64Array) return { shape: [value.length, 1], values: value }
  if ('shape' in value) return value
  const [rows, columns] = [value.length, value[0]?.length ?? 0]
  const values = new Float64Array(rows * columns).map((_, at) => value[at % rows][Math.floor(at / rows)])
  return { shape: [rows, columns], values }
}

/** An element stays in pieces, so that a large array is copied only once, into the file. */
function element(type: number, ...pieces: Uint8Array[]): Uint8Array[] {
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0)
  return [packUnsigned(4, [type, length]), ...pieces, new Uint8Array(-length & 7)]
}
