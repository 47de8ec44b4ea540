import { z } from 'zod'
import { LIMITS } from '../limits'

/** A magnitude response as [Hz, dB] points with rising frequencies: a target, a calibration or an overlay. */
export const curvePointsSchema = z
  .array(z.tuple([z.number().nonnegative(), z.number()]))
  .min(1)
  .max(LIMITS.tableLines)
export type CurvePoints = z.infer<typeof curvePointsSchema>

/** Straight lines over log frequency between the points, and level beyond the ends. */
export function curveAt(points: CurvePoints, frequencyHz: number): number {
  let low = 0
  let high = points.length - 1
  if (frequencyHz <= points[low][0]) return points[low][1]
  if (frequencyHz >= points[high][0]) return points[high][1]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (points[middle][0] <= frequencyHz) low = middle
    else high = middle
  }
  const [[lowHz, lowDb], [highHz, highDb]] = [points[low], points[high]]
  const share = lowHz > 0 ? Math.log(frequencyHz / lowHz) / Math.log(highHz / lowHz) : frequencyHz / highHz
  return lowDb + share * (highDb - lowDb)
}
