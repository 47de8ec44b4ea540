import type { Dataset, Group } from 'h5wasm'
import { type Point, pointAt, type Pose } from '../geometry'
import { joined } from '../joined'
import { commonRate } from '../signal/audio'
import { lengthOf, type PathSet } from '../signal/paths'
import { packText } from './byte-packing'
import { directionOf, seenFrom } from './sofa/scene'

export interface SofaContent {
  /**
   * SimpleFreeFieldHRIR and GeneralFIR hold one position, with a measurement for each loudspeaker.
   * GeneralFIR-E holds a measurement for each position, with the loudspeakers as emitters.
   */
  readonly convention: 'SimpleFreeFieldHRIR' | 'GeneralFIR' | 'GeneralFIR-E'
  readonly title: string
  readonly comment: string
  /** As `2026-01-31T09:30:00Z`. */
  readonly createdAt: string
  /** Where each source stands. */
  readonly places: readonly Point[]
  readonly positions: readonly { readonly pose: Pose; readonly set: PathSet }[]
}

interface Variable {
  /** One letter for each dimension, slowest first. */
  readonly dimensions: string
  readonly values: ArrayLike<number>
  readonly attributes?: Readonly<Record<string, string>>
}

const EAR_OFFSET_M = 0.09
const CARTESIAN = { Type: 'cartesian', Units: 'metre' }
const SPHERICAL = { Type: 'spherical', Units: 'degree, degree, metre' }
/**
 * libmysofa misreads a block of attributes that is nearly full, and misses any attribute near 1 kB. So free
 * text is cut or padded to a fixed size, which keeps the blocks the same in every file.
 */
const FREE_TEXT_BYTES: Readonly<Record<string, number>> = { Title: 160, Comment: 900 }

/**
 * A SOFA file (AES69) in the netCDF-4 layout that libmysofa reads too: version 2 object headers, contiguous
 * doubles and text of fixed length. Every delay is in the taps, so `Data.Delay` is zero.
 */
export async function writeSofa(content: SofaContent): Promise<Uint8Array> {
  const { File, ready } = await import('h5wasm')
  const { FS } = await ready
  const { sizes, variables } = content.convention === 'GeneralFIR-E' ? byEmitter(content) : bySource(content)
  // The path is in the module's own memory, and nothing else runs between here and the unlink.
  const path = '/written.sofa'
  const file = new File(path, 'w', { track_order: true, libver: ['v108', 'v108'] })
  try {
    setAttributes(file, globalAttributes(content))
    // Each dimension is made when first needed and the taps come last: libmysofa finds the names of a
    // variable's dimensions only if the first of them was written within 64 kB of the start.
    for (const [name, { dimensions, values, attributes = {} }] of Object.entries(variables)) {
      for (const dimension of dimensions) {
        if (!file.keys().includes(dimension)) addDimension(file, dimension, sizes[dimension])
      }
      const shape = [...dimensions].map((dimension) => sizes[dimension])
      const dataset = file.create_dataset({ name, data: Float64Array.from(values), shape, track_order: true })
      shape.forEach((_, axis) => dataset.attach_scale(axis, `/${dimensions[axis]}`))
      setAttributes(dataset, attributes)
    }
  } finally {
    file.close()
  }
  const bytes = FS.readFile(path)
  FS.unlink(path)
  return bytes
}

function addDimension(file: Group, name: string, size: number): void {
  const scale = file.create_dataset({ name, data: new Float32Array(size), track_order: true })
  scale.make_scale(`This is a netCDF dimension but not a netCDF variable.${String(size).padStart(10)}`)
}

function setAttributes(owner: Group | Dataset, attributes: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(attributes)) {
    const size = FREE_TEXT_BYTES[name] ?? Math.max(1, text.length)
    const characters = [...text].slice(0, size)
    while (packText(characters.join('')).length > size) characters.pop()
    owner.create_attribute(name, characters.join(''), [], `A${size}`)
  }
}

function globalAttributes({ convention, title, comment, createdAt }: SofaContent): Record<string, string> {
  const date = createdAt.slice(0, 19).replace('T', ' ')
  return {
    Conventions: 'SOFA',
    Version: '2.1',
    SOFAConventions: convention,
    SOFAConventionsVersion: convention === 'GeneralFIR-E' ? '2.0' : '1.0',
    DataType: convention === 'GeneralFIR-E' ? 'FIR-E' : 'FIR',
    RoomType: convention === 'SimpleFreeFieldHRIR' ? 'free field' : 'reverberant',
    RoomDescription: 'Not stated',
    APIName: 'Transaural Lab',
    APIVersion: '1',
    AuthorContact: '',
    Organization: '',
    License: 'No license provided, ask the author for permission',
    DatabaseName: '',
    ListenerShortName: '',
    DateCreated: date,
    DateModified: date,
    Title: title,
    Comment: comment,
  }
}

interface Layout {
  readonly sizes: Readonly<Record<string, number>>
  readonly variables: Readonly<Record<string, Variable>>
}

function commonVariables({ convention, positions }: SofaContent): Record<string, Variable> {
  const sets = positions.map(({ set }) => set)
  const receivers = sets[0].paths[0].length
  return {
    ListenerUp: { dimensions: 'IC', values: [0, 0, 1] },
    ReceiverPosition: {
      // The tables of the general conventions allow no axis I here, while libmysofa demands it of an HRIR.
      dimensions: convention === 'SimpleFreeFieldHRIR' ? 'RCI' : 'RC',
      // More than two receivers are the loudspeakers of a filter set, which have no place on a head.
      values: receivers === 2 ? [0, EAR_OFFSET_M, 0, 0, -EAR_OFFSET_M, 0] : new Float64Array(3 * receivers),
      attributes: CARTESIAN,
    },
    'Data.SamplingRate': {
      dimensions: 'I',
      values: [commonRate('The positions of a SOFA file', sets)],
      attributes: { Units: 'hertz' },
    },
  }
}

/** The listener is at the origin and looks ahead, so the loudspeakers are given as the head sees them. */
function bySource(content: SofaContent): Layout {
  const [{ pose, set }] = content.positions
  const [M, R] = [set.paths.length, set.paths[0].length]
  const sources = content.places.flatMap((point) => spherical(seenFrom(pose, point)))
  return {
    sizes: { I: 1, C: 3, R, E: 1, N: lengthOf(set), M },
    variables: {
      ...commonVariables(content),
      ListenerPosition: { dimensions: 'IC', values: [0, 0, 0], attributes: CARTESIAN },
      ListenerView: { dimensions: 'IC', values: [1, 0, 0], attributes: CARTESIAN },
      SourcePosition: { dimensions: 'MC', values: sources, attributes: SPHERICAL },
      EmitterPosition: { dimensions: 'ECI', values: [0, 0, 0], attributes: CARTESIAN },
      'Data.Delay': { dimensions: 'IR', values: new Float64Array(R) },
      'Data.IR': { dimensions: 'MRN', values: joined(Float64Array, set.paths.flat()) },
    },
  }
}

function byEmitter(content: SofaContent): Layout {
  const { positions } = content
  const E = content.places.length
  const samples = Math.max(...positions.map(({ set }) => lengthOf(set)))
  const taps = new Float64Array(2 * E * samples * positions.length)
  positions.forEach(({ set }, position) =>
    set.paths.flat().forEach((path, index) => {
      const [speaker, ear] = [index >> 1, index & 1]
      path.forEach((value, n) => (taps[((2 * position + ear) * samples + n) * E + speaker] = value))
    }),
  )
  const coordinates = ({ xM, yM, zM }: Point): number[] => [xM, yM, zM]
  const places = positions.flatMap(({ pose }) => coordinates(pose))
  const views = positions.flatMap(({ pose }) => coordinates(pointAt(pose.yawDeg, 0, 1)))
  const emitters = content.places.flatMap(coordinates)
  return {
    sizes: { I: 1, C: 3, R: 2, E, N: samples, M: positions.length },
    variables: {
      ...commonVariables(content),
      ListenerPosition: { dimensions: 'MC', values: places, attributes: CARTESIAN },
      ListenerView: { dimensions: 'MC', values: views, attributes: CARTESIAN },
      SourcePosition: { dimensions: 'IC', values: [0, 0, 0], attributes: CARTESIAN },
      EmitterPosition: { dimensions: 'EC', values: emitters, attributes: CARTESIAN },
      'Data.Delay': { dimensions: 'IRE', values: new Float64Array(2 * E) },
      'Data.IR': { dimensions: 'MRNE', values: taps },
    },
  }
}

/** Azimuth from 0° to 360°, elevation and distance. */
function spherical(point: Point): number[] {
  const { azimuthDeg, elevationDeg, distanceM } = directionOf(point)
  return [azimuthDeg < 0 ? azimuthDeg + 360 : azimuthDeg, elevationDeg, distanceM]
}
