// How far a path strays from the measured one on another head, or when its loudspeaker is heard from another direction.
import { HEAD_RADIUS_M, radians } from '../../geometry'
import { dot, type Offset } from '../../interpolation/pose-space'
import { curveAt, type CurvePoints } from '../../signal/curve'
import { smoothOverOctaves } from '../../signal/octave-smoothing'
import { sumOf } from '../../signal/statistics'
import { smoothStep } from '../../signal/windows'
import { type Gram, mapGram } from '../algebra/gram'
import type { Arrival } from './arrivals'
import type { Cell, Spread } from './cells'
import type { Seat } from './settings'

/**
 * The power by which two heads' paths differ, relative to their own, once each ear's colouring is taken out: rounded means
 * over directions and 400 pairs of people from the HUTUBS set (Brinkmann et al., TU Berlin, CC BY 4.0).
 */
const FREQUENCIES_HZ = [125, 250, 500, 1000, 2000, 4000, 8000, 12000]
const DIFFERENCES_DB = {
  facing: [-33, -28, -23, -16, -12, -6, -3, 0],
  shadowed: [-33, -27, -20, -11, -7, -3, 0, 2],
}
const [FACING, SHADOWED] = Object.values(DIFFERENCES_DB).map((levels): CurvePoints =>
  levels.map((db, n) => [FREQUENCIES_HZ[n], db]),
)

/** In that set, two directions this far apart differ about as much on one head as one direction does on two heads. */
const ALIKE_RAD = radians(20)
/** The power that strays keeps no detail finer than this. */
const SMOOTHING_OCTAVES = 1

/** The mean square of the angle by which a loudspeaker's direction changes over these spreads. */
function swingRad2({ lengthM }: Arrival, spreads: readonly Spread[]): number {
  // A turn swings every direction alike. Two of the three movements lie across the path, and swing a near one most.
  const perMetre2 = (direction: Offset): number =>
    (direction[3] / HEAD_RADIUS_M) ** 2 + ((2 / 3) * (1 - direction[3] ** 2)) / lengthM ** 2
  return sumOf(
    spreads.map(({ direction, meanM, varianceM2 }) => (meanM ** 2 + varianceM2) * perMetre2(direction)),
  )
}

/** Returns the function that turns the measured head's mean matrix over some cells into the listener's. */
export function strayingAt(
  frequenciesHz: Float64Array,
  listener: Seat['listener'],
): (gram: Gram, arrivals: readonly Arrival[], cells: readonly Cell[]) => Gram {
  const [facing, shadowed] = [FACING, SHADOWED].map((points) =>
    frequenciesHz.map((hz) => 10 ** (curveAt(points, hz) / 10)),
  )
  const smoothed = (values: Float64Array): Float64Array =>
    smoothOverOctaves(frequenciesHz, values.subarray(0, frequenciesHz.length), SMOOTHING_OCTAVES)

  return (gram, arrivals, cells) => {
    const paths = arrivals.map((arrival) => {
      const swing = sumOf(cells.map(({ weight, spreads }) => weight * swingRad2(arrival, spreads)))
      const heads = Number(listener === 'anyone') + swing / ALIKE_RAD ** 2
      const faces = smoothStep(0.5 + arrival.bearing[1] / (2 * ALIKE_RAD))
      // A path that differs by the relative power e keeps 1 − e/2 of its amplitude.
      const kept = facing.map((e, k) =>
        Math.max(0, 1 - (heads * (faces * e + (1 - faces) * shadowed[k])) / 2),
      )
      return { kept, lost: kept.map((share) => Math.sqrt(1 - share * share)), bearing: arrival.bearing }
    })
    return mapGram(gram, (part, row, column) => {
      const [a, b] = [paths[row], paths[column]]
      // Loudspeakers in nearly one direction stray alike. The chord between unit vectors is √(2 − 2·cos).
      const likeness = Math.exp((dot(a.bearing, b.bearing) - 1) / ALIKE_RAD ** 2)
      const [smooth, result] = [smoothed(part), part.slice()]
      for (let k = 0; k < smooth.length; k++)
        result[k] = a.kept[k] * b.kept[k] * part[k] + likeness * a.lost[k] * b.lost[k] * smooth[k]
      return result
    })
  }
}
