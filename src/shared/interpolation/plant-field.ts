import { plantName } from '../evaluation/observation'
import { type Pose, samePose } from '../geometry'
import { Refusal } from '../refusal'
import { remembered } from '../remembered'
import { firstArrivalSample } from '../signal/gate'
import { lengthOf, mapMatrix, type PathMatrix, type Plant } from '../signal/paths'
import { delayModel, directDelays, largestLagSamples } from './direct-delays'
import { type Neighbour, neighbourWeights } from './neighbour-weights'
import { distanceM, type Offset, offsetOf, spanOf } from './pose-space'
import { type Contribution, frameLags, framesOf, framingFor, mixFrames } from './response-frames'

/** An interpolated plant starts this long before the nominal one's first arrival, which leaves room to move. */
const LEAD_S = 0.005
/** It ends this long after the nominal one, for the same reason. */
const TAIL_S = 0.002

export interface InterpolatedPlant extends Plant {
  /** The power by which each path is expected to be wrong, at equal steps from 0 Hz to half the sample rate. */
  readonly doubt: PathMatrix<Float64Array>
}

export interface PlantField {
  readonly nominal: Pose
  /** Where the plants were measured. */
  readonly places: readonly Offset[]
  /** The directions in which those places differ. */
  readonly span: readonly Offset[]
  /**
   * All results have one length and one time origin. Beyond the measured poses the nearest edge's responses are kept
   * and their delays go on changing, which holds for a centimetre or so.
   */
  plantAt(pose: Pose): InterpolatedPlant
  /** How many samples later than at the nominal pose each path's direct sound comes in that plant, in file order. */
  delaysAt(pose: Pose): Offset
}

/** Refuses poses that cannot be interpolated between. `names` are those of the positions. */
export function requireDistinctPoses(poses: readonly Pose[], names?: readonly string[]): void {
  const places = poses.map((pose) => offsetOf(pose, poses[0]))
  poses.forEach((pose, index) => {
    const twin = poses.findIndex((other) => samePose(other, pose))
    if (twin === index) return
    const [first, second] = [twin, index].map((at) => plantName(at, names))
    throw new Refusal(
      `${first} and ${second} have the same pose. Give each its own place or turn, or leave one out.`,
    )
  })
  if (spanOf(places).length === 0) {
    throw new Refusal(
      'A bank needs at least two head positions that are 3 mm or 2° apart. Measure further ones.',
    )
  }
}

/**
 * The plant at any pose, from plants of one rate at distinct poses, the nominal one first. They may lie on a line, on a
 * grid or anywhere, and need no common time origin. `longestS` ends the results that long after the first arrival.
 */
export function plantField(
  plants: readonly Plant[],
  poses: readonly Pose[],
  longestS = Infinity,
): PlantField {
  const [{ sampleRateHz, paths }] = plants
  const places = poses.map((pose) => offsetOf(pose, poses[0]))
  const span = spanOf(places)
  const delays = directDelays(plants, places)
  const delaysAt = delayModel(delays, places, span)
  const arrival = firstArrivalSample(plants[0])
  const start = arrival - Math.round(LEAD_S * sampleRateHz)
  const duration = Math.min(lengthOf(plants[0]) - arrival, longestS * sampleRateHz)
  const framing = framingFor(Math.round(arrival - start + duration + TAIL_S * sampleRateHz), sampleRateHz)

  const framesAt = remembered((index: number) =>
    plants[index].paths
      .flat()
      .map((samples, path) => framesOf(framing, samples, start + delays[index][path])),
  )
  const lagsFrom = remembered((from: number) =>
    remembered((to: number) => {
      const reach = largestLagSamples(distanceM(places[from], places[to]), sampleRateHz)
      return framesAt(from).map((earlier, path) => frameLags(framing, earlier, framesAt(to)[path], reach))
    }),
  )

  /** Each neighbour's frames move by the weighted mean of their lags to the other neighbours. */
  function contributions(neighbours: readonly Neighbour[], path: number): Contribution[] {
    const parts = neighbours.map(({ index, weight }) => ({
      index,
      weight,
      frames: framesAt(index)[path],
      shifts: new Float64Array(framing.count),
    }))
    for (const from of parts) {
      for (const to of parts.filter(({ index }) => index > from.index)) {
        lagsFrom(from.index)(to.index)[path].forEach((lag, frame) => {
          from.shifts[frame] += to.weight * lag
          to.shifts[frame] -= from.weight * lag
        })
      }
    }
    return parts
  }

  return {
    nominal: poses[0],
    places,
    span,
    delaysAt(pose) {
      const place = offsetOf(pose, poses[0])
      return delaysAt(place, neighbourWeights(places, place))
    },
    plantAt(pose) {
      const place = offsetOf(pose, poses[0])
      const neighbours = neighbourWeights(places, place)
      const delaySamples = delaysAt(place, neighbours)
      const mixed = mapMatrix(paths, (_, speaker, ear) =>
        mixFrames(framing, contributions(neighbours, 2 * speaker + ear), delaySamples[2 * speaker + ear]),
      )
      return {
        kind: 'plant',
        sampleRateHz,
        paths: mapMatrix(mixed, ({ samples }) => samples),
        doubt: mapMatrix(mixed, ({ doubt }) => doubt),
      }
    },
  }
}
