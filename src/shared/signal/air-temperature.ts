import { firstArrivalSample } from './gate'
import { lengthOf, mapPaths, type Plant } from './paths'
import { interpolate } from './resample'

/** The air temperature that is assumed where none was recorded. */
export const ROOM_TEMPERATURE_C = 20
const ABSOLUTE_ZERO_C = -273.15

/**
 * How many times as fast sound travels once air at `fromC` has become `warmerC` warmer. The speed follows the root
 * of the absolute temperature, which is 0.171 % for each °C in a room.
 */
export function soundSpeedRatio(warmerC: number, fromC = ROOM_TEMPERATURE_C): number {
  return Math.sqrt(1 + warmerC / (fromC - ABSOLUTE_ZERO_C))
}

/**
 * The plant as it would be in air that is `warmerC` warmer (or colder, if negative) than it was measured in:
 * H(f) becomes H(f / ratio). It is a model, because a loudspeaker's own response and electronic delays do not shrink.
 *
 * All paths shrink towards one instant, the first arrival. The delays between loudspeakers therefore shrink too,
 * while the latency before that arrival, which is common to all paths and which nobody hears, stays as it is.
 */
export function warmedPlant(plant: Plant, warmerC: number, fromC = ROOM_TEMPERATURE_C): Plant {
  if (warmerC === 0) return plant
  const ratio = soundSpeedRatio(warmerC, fromC)
  const pivot = firstArrivalSample(plant)
  const length = Math.max(lengthOf(plant), Math.ceil(pivot + (lengthOf(plant) - pivot) / ratio))
  return mapPaths(plant, (samples) =>
    interpolate(samples, pivot * (1 - ratio), ratio, length).map((value) => value * ratio),
  )
}
