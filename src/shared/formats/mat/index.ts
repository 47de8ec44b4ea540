import { Refusal } from '../../refusal'
import { tagAt } from '../bytes'
import { type Hdf5File, isHdf5, withHdf5 } from '../hdf5'
import { isLevel4, level4Entries } from './level4'
import { HEADER_BYTES, level5Entries } from './level5'
import {
  damagedMat,
  loadEntries,
  type MatEntry,
  type MatVariable,
  MAX_STRUCT_DEPTH,
  NUMERIC_CLASSES,
} from './variable'

export interface MatFile {
  /** Files saved with -v6 and -v7 have the layout of version 5. */
  readonly version: '4' | '5' | '7.3'
  readonly variables: readonly MatVariable[]
}

/** The last four bytes of the header: the version and a mark of the byte order. */
const MARKS: Partial<Record<string, MatFile['version']>> = {
  '\x00\x01IM': '5',
  '\x01\x00MI': '5',
  '\x00\x02IM': '7.3',
  '\x02\x00MI': '7.3',
}

const markOf = (bytes: Uint8Array): string => tagAt(bytes, HEADER_BYTES - 4)

export function isMat(bytes: Uint8Array): boolean {
  return markOf(bytes) in MARKS || /^MATLAB \d\.\d MAT/.test(tagAt(bytes, 0, 14)) || isLevel4(bytes)
}

export async function readMat(bytes: Uint8Array): Promise<MatFile> {
  if (isLevel4(bytes)) return { version: '4', variables: loadEntries(level4Entries(bytes)) }
  const mark = markOf(bytes)
  if (MARKS[mark] === '5')
    return { version: '5', variables: loadEntries(level5Entries(bytes, mark.endsWith('IM'))) }
  if (!isMat(bytes)) throw new Refusal('This is not a MAT file.')
  if (!isHdf5(bytes)) throw damagedMat('its header is incomplete')
  return { version: '7.3', variables: await withHdf5(bytes, (file) => loadEntries(hdf5Entries(file, []))) }
}

/** MATLAB writes its columns as HDF5's rows, so the shape is reversed and the values are in order. */
function* hdf5Entries(file: Hdf5File, group: readonly string[]): Generator<MatEntry> {
  for (const field of file.names(group.join('/'))) {
    if (field.startsWith('#')) continue
    const [path, name] = ['/', '.'].map((mark) => [...group, field].join(mark))
    const kind = file.kindOf(path)
    const className = file.attribute(path, 'MATLAB_class') ?? (kind === 'numbers' ? 'double' : 'unknown')
    const isNumeric = NUMERIC_CLASSES.includes(className)
    const stored = (file.shapeOf(path) ?? []).toReversed()
    const shape = [stored[0] ?? 1, stored[1] ?? 1, ...stored.slice(2)]
    if (kind === 'group' && className === 'struct' && group.length < MAX_STRUCT_DEPTH) {
      yield* hdf5Entries(file, [...group, field])
    } else if (kind === 'numbers' && Number(file.attribute(path, 'MATLAB_empty'))) {
      // An empty array holds its shape in place of values.
      const sizes = [...file.array(path).read(0, 32)]
      const read = isNumeric ? () => new Float64Array(0) : undefined
      yield { name, className, shape: sizes.includes(0) ? sizes : [0, 0], read }
    } else if (!isNumeric) {
      yield { name, className, shape }
    } else if (kind === 'numbers') {
      yield { name, className, shape, read: file.array(path).read }
    } else {
      yield { name, className: kind === 'group' ? 'sparse' : `complex ${className}`, shape }
    }
  }
}
