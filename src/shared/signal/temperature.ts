import { lengthOf, mapPaths, type Plant } from './paths'
import { interpolate } from './resample'

/** Near room temperature, sound is faster by this share for each degree. */
export const SPEED_SHARE_PER_C = 0.00171

/**
 * The plant in air that is `warmerC` warmer, or colder if that is negative: every path shrinks in time by the share that
 * sound is faster. It is a model, since the loudspeakers' own responses and electronic delays do not shrink.
 */
export function plantAtTemperature(plant: Plant, warmerC: number): Plant {
  if (warmerC === 0) return plant
  const step = 1 + SPEED_SHARE_PER_C * warmerC
  const length = Math.ceil(lengthOf(plant) / Math.min(1, step))
  return mapPaths(plant, (samples) => interpolate(samples, 0, step, length).map((value) => value * step))
}
