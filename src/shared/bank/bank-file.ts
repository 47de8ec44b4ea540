// A bank's file is a level 5 MAT file. docs/tracking.md describes its variables.
import { dot, inverseOf, type Offset, POSE_DIMENSIONS, type PoseMap } from '../interpolation/pose-space'
import { tagAt } from '../formats/bytes'
import { matPieces } from '../formats/mat-writer'
import { HEADER_BYTES, level5Entries } from '../formats/mat/level5'
import { countOf, type MatEntry } from '../formats/mat/variable'
import { METRES_PER_DEGREE, type Pose } from '../geometry'
import { column } from '../interpolation/regression'
import { Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { MOST_LOUDSPEAKERS } from '../signal/paths'
import { type Bank, type GridAxis, MOST_COEFFICIENTS, type PoseGrid } from './bank'

const FORMAT_VERSION = 1
const RATES_HZ = { least: 1000, most: 768_000 }
/** The design allows no boost near this (120 dB), and the sums of larger taps could overflow in a player. */
const LARGEST_TAP = 1e6

const DESCRIPTION =
  'A head-tracked filter bank from Transaural Lab. filters(tap, loudspeaker, input, set) is the filter set for ' +
  'poses(set, :) = [x y z yaw], in metres and degrees: x forward, y left, z up, yaw to the left. ' +
  'Mix the sets nearest to the head linearly.'

const rowOf = ({ xM, yM, zM, yawDeg }: Pose): number[] => [xM, yM, zM, yawDeg]
const poseOf = ([xM, yM, zM, yawDeg]: readonly number[]): Pose => ({ xM, yM, zM, yawDeg })

const perDegree = ([x, y, z, turn]: Offset): Offset => [x, y, z, turn * METRES_PER_DEGREE]
const perMetre = ([x, y, z, turn]: Offset): Offset => [x, y, z, turn / METRES_PER_DEGREE]
/** The row that gives for any offset what `row` gives for the mapped one. */
const through = (map: PoseMap, row: Offset): Offset => row.map((_, axis) => dot(row, column(map, axis)))

/** The file in pieces, which spares a copy of up to 96 MB. */
export function bankPieces(bank: Bank): Uint8Array[] {
  const { toHead, axes, poses, setOfNode, borrows } = bank.grid
  const counts = axes.map(({ ticksM }) => ticksM.length)
  // A MAT file's arrays have at least two dimensions.
  const shape = counts.length > 1 ? counts : [...counts, 1]
  const ticks = axes.map(({ ticksM }, axis) => [`ticks${axis + 1}`, Float64Array.from(ticksM)] as const)
  return matPieces({
    bank_version: FORMAT_VERSION,
    description: DESCRIPTION,
    fs: bank.sampleRateHz,
    latency_samples: bank.latencySamples,
    poses: poses.map(rowOf),
    measured_poses: bank.measuredPoses.map(rowOf),
    axes: axes.map(({ direction }) => perDegree(toHead ? through(toHead, direction) : direction)),
    ...(toHead && { head_from_tracker: toHead.map(perDegree) }),
    ...Object.fromEntries(ticks),
    node_set: { shape, values: Float64Array.from(setOfNode, (set) => set + 1) },
    node_held: { shape, values: Float64Array.from(borrows) },
    filters: { shape: [bank.taps, bank.loudspeakers, 2, poses.length], values: bank.coefficients },
  })
}

/** The bank's coefficients may be a view into `bytes`. */
export function readBank(bytes: Uint8Array): Bank {
  const isLevel5 = tagAt(bytes, HEADER_BYTES - 4) === '\x00\x01IM'
  const file: Variables = new Map(
    [...(isLevel5 ? level5Entries(bytes, true) : [])].map((entry) => [entry.name, entry]),
  )
  if (!file.has('bank_version')) {
    throw new Refusal('This is not a filter bank. `transaural bank` makes one, and so does Export.')
  }
  const [version] = numbersIn(file, 'bank_version')
  if (version !== FORMAT_VERSION) {
    throw new Refusal(
      `Expected a filter bank of version ${FORMAT_VERSION}; found version ${version}. A newer release may read it.`,
    )
  }
  const measuredPoses = rowsIn(file, 'measured_poses').map(poseOf)
  const grid = gridIn(file, measuredPoses[0])
  const [taps, loudspeakers, inputs, sets = 1, ...more] = entryIn(file, 'filters').shape
  const fits = taps >= 1 && loudspeakers >= 2 && loudspeakers <= MOST_LOUDSPEAKERS && inputs === 2
  check(fits && sets === grid.poses.length && more.length === 0, 'filters', 'taps × loudspeakers × 2 × poses')
  const [[sampleRateHz], [latencySamples]] = [numbersIn(file, 'fs'), numbersIn(file, 'latency_samples')]
  const { least, most } = RATES_HZ
  const isRate = Number.isInteger(sampleRateHz) && sampleRateHz >= least && sampleRateHz <= most
  check(isRate, 'fs', `a rate from ${least} to ${most} Hz`)
  check(Number.isInteger(latencySamples) && latencySamples >= 0, 'latency_samples', 'a whole number')
  const coefficients = coefficientsIn(file)
  return { sampleRateHz, loudspeakers, taps, latencySamples, grid, measuredPoses, coefficients }
}

type Variables = ReadonlyMap<string, MatEntry>

function check(holds: unknown, name: string, expected: string): asserts holds {
  if (!holds)
    throw new Refusal(`The filter bank is damaged: "${name}" should hold ${expected}. Make or copy it again.`)
}

function entryIn(file: Variables, name: string): Required<Pick<MatEntry, 'read'>> & MatEntry {
  const entry = file.get(name)
  const count = countOf(entry?.shape ?? [0])
  const fits = count > 0 && count <= MOST_COEFFICIENTS
  check(entry?.read && fits, name, `from 1 to ${MOST_COEFFICIENTS} numbers`)
  return { ...entry, read: entry.read }
}

function numbersIn(file: Variables, name: string): Float64Array {
  const values = entryIn(file, name).read()
  check(values.every(Number.isFinite), name, 'finite numbers')
  return values
}

function rowsIn(file: Variables, name: string): number[][] {
  const values = numbersIn(file, name)
  const [rows] = entryIn(file, name).shape
  check(values.length === rows * POSE_DIMENSIONS, name, 'rows of x, y, z and yaw')
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: POSE_DIMENSIONS }, (_, axis) => values[axis * rows + row]),
  )
}

function gridIn(file: Variables, nominal: Pose): PoseGrid {
  const directions = rowsIn(file, 'axes')
  check(directions.length <= POSE_DIMENSIONS, 'axes', `at most ${POSE_DIMENSIONS} rows`)
  const toHead = file.has('head_from_tracker') ? rowsIn(file, 'head_from_tracker').map(perMetre) : undefined
  check(!toHead || toHead.length === POSE_DIMENSIONS, 'head_from_tracker', `${POSE_DIMENSIONS} rows`)
  const axes = directions.map((row, axis): GridAxis => {
    const name = `ticks${axis + 1}`
    const ticksM = [...numbersIn(file, name)]
    const rises = ticksM.length > 1 && ticksM.every((tick, n) => n === 0 || tick > ticksM[n - 1])
    check(rises, name, 'rising numbers')
    const direction = toHead ? through(inverseOf(toHead), perMetre(row)) : perMetre(row)
    check(Math.abs(Math.hypot(...direction) - 1) < 1e-6, 'axes', 'directions of length 1')
    return { direction, ticksM }
  })
  const poses = rowsIn(file, 'poses').map(poseOf)
  const nodes = countOf(axes.map(({ ticksM }) => ticksM.length))
  const [sets, held] = [numbersIn(file, 'node_set'), numbersIn(file, 'node_held')]
  const isSet = (set: number): boolean => Number.isInteger(set) && set >= 1 && set <= poses.length
  check(sets.length === nodes && sets.every(isSet), 'node_set', 'the number of a filter set for each node')
  check(held.length === nodes, 'node_held', 'a 0 or a 1 for each node')
  return {
    nominal,
    ...(toHead && { toHead }),
    axes,
    poses,
    setOfNode: Int32Array.from(sets, (set) => set - 1),
    borrows: Uint8Array.from(held),
  }
}

function coefficientsIn(file: Variables): Float32Array {
  const { singleBytes: bytes, read } = entryIn(file, 'filters')
  const taps =
    bytes && bytes.byteOffset % 4 === 0
      ? new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4)
      : new Float32Array(read())
  check(peakOf(taps) <= LARGEST_TAP, 'filters', `finite numbers of at most ${LARGEST_TAP}`)
  return taps
}
