import { COORDINATE_AXES, POSE_DIMENSIONS, turnDeg } from '../interpolation/pose-space'
import { METRES_PER_DEGREE, type Pose } from '../geometry'
import { type FilterSet, pathMatrix } from '../signal/paths'
import { type Bank, filterOf, type PoseGrid } from './bank'

/** A mix has at most this many filter sets: the corners of a simplex in x, y, z and yaw. */
export const MOST_MIXED = POSE_DIMENSIONS + 1

/** A pose this close to the end of an axis counts as on it, so that rounding and a tracker's jitter raise no warning. */
const EDGE_TOLERANCE_M = 0.001
/** A head never keeps to a measured line. It counts as beyond the bank once it is this far from the line or plane. */
const ASIDE_TOLERANCE_M = 0.02
/** A smaller weight comes from rounding, and is not worth a convolution. */
const LEAST_WEIGHT = 1e-9

export interface Mix {
  /** How many entries of `sets` and `weights` are in use. */
  readonly count: number
  /** Each filter set appears once. */
  readonly sets: Int32Array
  /** They are above 0 and add up to 1. */
  readonly weights: Float64Array
  /** The pose lies beyond the measured ones, and gets the filters of the nearest edge. */
  readonly held: boolean
}

/**
 * Returns a function from a finite pose to the filter sets to mix. It is continuous in the pose and allocates nothing:
 * its answer is the same object every time. Each cell of the grid is cut into simplices (Kuhn's triangulation), so d
 * axes need d + 1 convolutions where multilinear weights would need 2^d.
 */
export function mixerFor({
  nominal,
  toHead = COORDINATE_AXES,
  axes,
  setOfNode,
  borrows,
}: PoseGrid): (pose: Pose) => Mix {
  const mix = {
    count: 0,
    sets: new Int32Array(MOST_MIXED),
    weights: new Float64Array(MOST_MIXED),
    held: false,
  }
  const directions = Float64Array.from(axes.flatMap(({ direction }) => direction))
  const ticks = axes.map(({ ticksM }) => Float64Array.from(ticksM))
  const map = Float64Array.from(toHead.flat())
  const [given, offset] = [new Float64Array(POSE_DIMENSIONS), new Float64Array(POSE_DIMENSIONS)]
  // These hold each axis' share of the way through the cell, and its step between nodes, by falling share.
  const shares = new Float64Array(axes.length + 1)
  const strides = new Int32Array(axes.length + 1)

  /** Fills `shares` and `strides` from `offset`, and returns the cell's first node. */
  function findCell(): number {
    let node = 0
    let stride = 1
    let asideSquared = 0
    for (let n = 0; n < POSE_DIMENSIONS; n++) asideSquared += offset[n] * offset[n]
    for (let axis = 0; axis < ticks.length; axis++) {
      const along = ticks[axis]
      const last = along.length - 1
      let place = 0
      for (let n = 0; n < POSE_DIMENSIONS; n++) place += directions[POSE_DIMENSIONS * axis + n] * offset[n]
      asideSquared -= place * place
      if (place < along[0] - EDGE_TOLERANCE_M || place > along[last] + EDGE_TOLERANCE_M) mix.held = true
      let cell = 0
      while (cell + 1 < last && along[cell + 1] <= place) cell++
      const share = Math.min(1, Math.max(0, (place - along[cell]) / (along[cell + 1] - along[cell])))
      let rank = axis
      for (; rank > 0 && shares[rank - 1] < share; rank--) {
        shares[rank] = shares[rank - 1]
        strides[rank] = strides[rank - 1]
      }
      shares[rank] = share
      strides[rank] = stride
      node += cell * stride
      stride *= along.length
    }
    if (asideSquared > ASIDE_TOLERANCE_M ** 2) mix.held = true
    return node
  }

  return (pose) => {
    given[0] = pose.xM - nominal.xM
    given[1] = pose.yM - nominal.yM
    given[2] = pose.zM - nominal.zM
    given[3] = METRES_PER_DEGREE * turnDeg(nominal.yawDeg, pose.yawDeg)
    offset.fill(0)
    for (let n = 0; n < map.length; n++)
      offset[Math.floor(n / POSE_DIMENSIONS)] += map[n] * given[n % POSE_DIMENSIONS]
    mix.count = 0
    mix.held = false
    for (let corner = 0, node = findCell(); corner <= ticks.length; node += strides[corner++]) {
      const weight = (corner === 0 ? 1 : shares[corner - 1]) - shares[corner]
      if (weight < LEAST_WEIGHT) continue
      if (borrows[node]) mix.held = true
      let entry = 0
      while (entry < mix.count && mix.sets[entry] !== setOfNode[node]) entry++
      if (entry === mix.count) mix.weights[mix.count++] = 0
      mix.sets[entry] = setOfNode[node]
      mix.weights[entry] += weight
    }
    return mix
  }
}

/** The filters that a player applies while the head rests at `pose`. */
export function filtersAtPose(bank: Bank, pose: Pose): FilterSet {
  const { count, sets, weights } = mixerFor(bank.grid)(pose)
  const paths = pathMatrix(2, bank.loudspeakers, (input, speaker) => {
    const mixed = new Float64Array(bank.taps)
    for (let entry = 0; entry < count; entry++) {
      const filter = filterOf(bank, sets[entry], input, speaker)
      for (let n = 0; n < mixed.length; n++) mixed[n] += weights[entry] * filter[n]
    }
    return mixed
  })
  return { kind: 'filters', sampleRateHz: bank.sampleRateHz, paths }
}
