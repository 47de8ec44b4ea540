import { degrees, type Point, pointAt } from '../../geometry'
import { Refusal } from '../../refusal'
import type { Delayed } from '../../signal/placement'
import { type Hdf5File, isHdf5, withHdf5 } from '../hdf5'
import { LIMITS, requireAtMost, requireSampleRate } from '../../limits'

/** An open SOFA file (AES69) of impulse responses. Indices count from 0. */
export interface Sofa {
  readonly convention: string
  readonly sampleRateHz: number
  readonly measurements: number
  readonly receivers: number
  readonly emitters: number
  readonly frames: number
  /** The samples as stored, and the delay that goes with them. */
  readonly response: (measurement: number, receiver: number, emitter: number) => Delayed
  /** ListenerPosition, ListenerView and so on, in metres. Undefined where the file leaves one out. */
  readonly point: (variable: PointVariable, measurement: number, item?: number) => SofaPoint | undefined
}

/** `isDirection` marks a point whose distance the file does not give. */
type SofaPoint = Point & { readonly isDirection?: boolean }
type PointVariable = `${'Listener' | 'Source'}${'Position' | 'View'}` | 'ReceiverPosition' | 'EmitterPosition'
type Lookup = (...indices: number[]) => number

/** netCDF fills what was never written with 9.97e36. */
const UNWRITTEN = 9e36
/** A direction that comes without a distance is put this far away. */
export const ASSUMED_DISTANCE_M = 1
/** AES69 asks for metres, but a file that names another unit means it. */
const METRES_PER_UNIT: readonly [unit: RegExp, metres: number][] = [
  [/centimet|\bcm\b/, 0.01],
  [/millimet|\bmm\b/, 0.001],
]
const BLOCK_VALUES = 2 ** 23
const MAX_RESPONSES = 2 ** 21

export async function withSofa<Result>(bytes: Uint8Array, use: (sofa: Sofa) => Result): Promise<Result> {
  if (!isHdf5(bytes)) throw new Refusal('This is not a SOFA file: it has no netCDF-4 (HDF5) signature.')
  return withHdf5(bytes, (file) => use(openSofa(file)))
}

function openSofa(file: Hdf5File): Sofa {
  const convention = file.attribute('', 'SOFAConventions')
  const dataType = file.attribute('', 'DataType')
  if (!file.has('Data.IR')) {
    throw new Refusal(
      convention
        ? `The SOFA file (${convention}, data type ${dataType}) has no Data.IR. Only impulse responses are read.`
        : 'This HDF5 file is neither SOFA nor MAT: it has no Data.IR and no MATLAB header.',
    )
  }
  const data = file.array('Data.IR')
  const { shape } = data
  if (shape.length < 3 || shape.length > 4 || shape.includes(0)) {
    throw new Refusal(`Data.IR must have three or four axes, none empty; found ${shape.join(' × ')}.`)
  }
  const [measurements, receivers] = shape
  const emittersLast = shape.length === 3 || hasEmittersLast(file, shape, dataType)
  const [frames, emitters = 1] = emittersLast ? shape.slice(2) : [shape[3], shape[2]]
  requireAtMost(frames, LIMITS.responseFrames, 'samples in each response')
  requireAtMost(measurements * receivers * emitters, MAX_RESPONSES, 'responses')

  const delayAt = readDelays(file, [measurements, receivers, emitters])
  const rowValues = receivers * emitters * frames
  const blockRows = Math.ceil(BLOCK_VALUES / rowValues)
  let block: { first: number; values: Float64Array } | undefined
  const points = new Map<PointVariable, ReturnType<typeof readPoints>>()
  const items: Record<string, number> = { ReceiverPosition: receivers, EmitterPosition: emitters }
  return {
    convention: convention ?? 'unnamed',
    sampleRateHz: readRate(file, measurements),
    measurements,
    receivers,
    emitters,
    frames,
    response(measurement, receiver, emitter) {
      const first = measurement - (measurement % blockRows)
      if (block?.first !== first) block = { first, values: data.read(first, blockRows) }
      const { values } = block
      const [offset, step] = emittersLast ? [emitter, emitters] : [emitter * frames, 1]
      const start = (measurement - first) * rowValues + receiver * emitters * frames + offset
      const samples = new Float64Array(frames)
      for (let n = 0; n < frames; n++) samples[n] = values[start + n * step]
      requireWritten(samples, `Data.IR of measurement ${measurement + 1}`)
      return { samples, delaySamples: delayAt(measurement, receiver, emitter) }
    },
    point(variable, measurement, item = 0) {
      if (!points.has(variable))
        points.set(variable, readPoints(file, variable, measurements, items[variable]))
      return points.get(variable)?.(measurement, item)
    },
  }
}

/** FIR-E is M,R,N,E and the older FIRE is M,R,E,N. Writers confuse the two names, so the sizes decide first. */
function hasEmittersLast(file: Hdf5File, shape: readonly number[], dataType: string | undefined): boolean {
  const listed = file.shapeOf('EmitterPosition')?.[0]
  const emitters = file.shapeOf('E')?.[0] ?? (listed === 1 ? undefined : listed)
  if ((emitters === shape[2]) !== (emitters === shape[3])) return emitters === shape[3]
  if (dataType === 'FIR-E' || dataType === 'FIRE') return dataType === 'FIR-E'
  throw new Refusal(`Data.IR has four axes, so DataType must be FIR-E or FIRE; found ${dataType ?? 'none'}.`)
}

function requireWritten(values: Float64Array, what: string): void {
  for (let n = 0; n < values.length; n++) {
    if (!(Math.abs(values[n]) < UNWRITTEN)) throw new Refusal(`${what} holds a missing or non-finite value.`)
  }
}

/** A variable whose axes have the given sizes. An axis of size 1, or one left off the end, holds for all. */
function lookup(file: Hdf5File, name: string, sizes: readonly number[]): Lookup {
  const { shape, read } = file.array(name)
  if (shape.some((size, axis) => size !== 1 && size !== sizes[axis])) {
    throw new Refusal(
      `${name} must fit the size ${sizes.join(' × ')} of Data.IR; found ${shape.join(' × ')}.`,
    )
  }
  const values = read()
  requireWritten(values, name)
  return (...indices) =>
    values[shape.reduce((at, size, axis) => at * size + (size > 1 ? indices[axis] : 0), 0)]
}

function readDelays(file: Hdf5File, sizes: readonly number[]): Lookup {
  if (!file.has('Data.Delay')) return () => 0
  if (file.shapeOf('Data.Delay')?.length !== 1) return lookup(file, 'Data.Delay', sizes)
  // A writer that drops the axis of size 1 from I,R leaves the receivers.
  const delayAt = lookup(file, 'Data.Delay', [sizes[1]])
  return (_, receiver) => delayAt(receiver)
}

function readRate(file: Hdf5File, measurements: number): number {
  const rateAt = lookup(file, 'Data.SamplingRate', [measurements])
  for (let measurement = 1; measurement < measurements; measurement++) {
    if (rateAt(measurement) !== rateAt(0)) {
      throw new Refusal(
        `All measurements must have one sample rate; found ${rateAt(0)} and ${rateAt(measurement)} Hz.`,
      )
    }
  }
  return requireSampleRate(rateAt(0))
}

/** Listener and source variables are M,C. Receivers and emitters, of which there are `items`, are R,C,M or E,C,M. */
function readPoints(
  file: Hdf5File,
  name: PointVariable,
  measurements: number,
  items: number | undefined,
): ((measurement: number, item: number) => SofaPoint) | undefined {
  const shape = file.shapeOf(name)
  if (!shape) return undefined
  const type = file.attribute(name, 'Type')?.toLowerCase()
  const units = file.attribute(name, 'Units')?.toLowerCase() ?? ''
  if (type && type !== 'cartesian' && type !== 'spherical') {
    throw new Refusal(`${name} must be cartesian or spherical; found "${type}".`)
  }
  if (shape[1] !== 3)
    throw new Refusal(`${name} must have three coordinates; found the size ${shape.join(' × ')}.`)
  const isSpherical = type ? type === 'spherical' : units.startsWith('deg')
  // Files of one emitter per measurement may still list the whole array.
  const sizes = items ? [items === 1 ? shape[0] : items, 3, measurements] : [measurements, 3]
  const valueAt = lookup(file, name, sizes)
  const coordinatesAt = (measurement: number, item: number): number[] =>
    [0, 1, 2].map((axis) => (items ? valueAt(item, axis, measurement) : valueAt(measurement, axis)))
  // Some writers leave the radius at 0 where they know only the direction. All zeros, though, is the origin.
  const givesDirections =
    name !== 'ListenerPosition' &&
    Array.from({ length: shape[0] }, (_, row) =>
      items ? coordinatesAt(0, row) : coordinatesAt(row, 0),
    ).some(([a, b, c]) => c === 0 && (a !== 0 || b !== 0))
  const metresPerUnit = METRES_PER_UNIT.find(([unit]) => unit.test(units))?.[1] ?? 1
  const toDegrees = /\brad/.test(units) ? degrees : (angle: number) => angle
  return (measurement, item) => {
    const [a, b, c] = coordinatesAt(measurement, item)
    if (!isSpherical) return { xM: a * metresPerUnit, yM: b * metresPerUnit, zM: c * metresPerUnit }
    const isDirection = name.endsWith('View') || (c === 0 && givesDirections)
    const distanceM = isDirection ? ASSUMED_DISTANCE_M : c * metresPerUnit
    return { ...pointAt(toDegrees(a), toDegrees(b), distanceM), isDirection }
  }
}
