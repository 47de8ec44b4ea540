import { type Point, pointAt } from '../geometry'
import { Refusal } from '../refusal'
import { remembered } from '../remembered'
import { lagBetween } from '../signal/lag'
import type { Plant } from '../signal/paths'
import { interpolate, resamplePaths } from '../signal/resample'
import type { Hrir, HrirSet } from '../signal/hrir-set'
import { times } from '../signal/spectrum'
import { added } from '../signal/statistics'
import { type Neighbour, triangulate } from './triangulation'

export type Ear = 'left' | 'right'

/** One of the measured responses that together stand for one ear in one direction. */
export interface BlendPart extends Neighbour {
  /** This brings the part into step with the others, without which their sum would be a comb filter. */
  readonly delaySamples: number
}

const preparedFor = remembered(({ directions }: HrirSet) => {
  if (directions.length === 0) throw new Refusal('The set of head-related responses is empty.')
  const points = directions.map(({ azimuthDeg, elevationDeg }) => pointAt(azimuthDeg, elevationDeg, 1))
  const [left, right] = [0, 1].map(() => new Map<number, number>())
  return { neighboursOf: triangulate(points), lagsByEar: { left, right } }
}, new WeakMap())

/** Each part moves by the weighted mean of the others' lags behind it, so the blend changes smoothly with direction. */
export function blendFor(head: HrirSet, direction: Point, ear: Ear): BlendPart[] {
  const { directions } = head
  const { neighboursOf, lagsByEar } = preparedFor(head)
  const lags = lagsByEar[ear]
  function lagBehind(from: number, to: number): number {
    if (from >= to) return from === to ? 0 : -lagBehind(to, from)
    const key = from * directions.length + to
    const lag =
      lags.get(key) ?? lagBetween([directions[to][ear]], [directions[from][ear]], { polarity: 1 }).lagSamples
    lags.set(key, lag)
    return lag
  }
  const neighbours = neighboursOf(direction)
  return neighbours.map(({ index, weight }) => ({
    index,
    weight,
    delaySamples: neighbours.reduce((sum, other) => sum + other.weight * lagBehind(index, other.index), 0),
  }))
}

/**
 * The responses from any direction, with the set's rate, length and time origin. A measured direction comes
 * back as it is. Where the set has nothing, as above a horizontal ring, its nearest edge stands in.
 */
export function hrirAt(head: HrirSet, azimuthDeg: number, elevationDeg: number): Hrir {
  const response = (ear: Ear): Float64Array => {
    const parts = blendFor(head, pointAt(azimuthDeg, elevationDeg, 1), ear)
    if (parts.length === 1) return head.directions[parts[0].index][ear].slice()
    const aligned = parts.map(({ index, weight, delaySamples }) => {
      const samples = head.directions[index][ear]
      return times(interpolate(samples, -delaySamples, 1, samples.length), weight)
    })
    return added(aligned)
  }
  return { azimuthDeg, elevationDeg, left: response('left'), right: response('right') }
}

/** The same frequency responses at another rate. If any starts too early to ring before its onset, all move later. */
export function hrirSetAtRate(head: HrirSet, sampleRateHz: number): HrirSet {
  const ears = head.directions.map(({ left, right }) => [left, right])
  const set: Plant = { kind: 'plant', sampleRateHz: head.sampleRateHz, paths: ears }
  const { paths } = resamplePaths(set, sampleRateHz)
  const directions = paths.map(([left, right], index) => ({ ...head.directions[index], left, right }))
  return { ...head, sampleRateHz, directions }
}
