import { distanceBetween, type Point, pointAt } from '../geometry'
import { type EnvironmentName, SPEAKER_PRESETS } from './scenes'

/** A surround layout's directions come first. None is within 20° of another, or of the stereo pair. */
const AZIMUTHS_DEG = [110, -110, 0, 180, 70, -70, 150, -150, 50, -50, 90, -90, 130, -130, 30, -30]
/** The car's ring stays inside the driver's door. */
const RING_RADIUS_M = { 'free-field': 1.4, room: 1.4, car: 0.33 }
const CAR_PLACES = (['ceiling', 'headrest', 'dashboard'] as const).flatMap((name) =>
  Object.values<Point>(SPEAKER_PRESETS[name].speakers),
)

/** Where a loudspeaker stands until the user places it: a usual place that fits, and that no other one has. */
export function sparePlace(environment: EnvironmentName, taken: readonly { readonly place: Point }[]): Point {
  const ring = AZIMUTHS_DEG.map((azimuthDeg) => pointAt(azimuthDeg, 0, RING_RADIUS_M[environment]))
  const candidates = environment === 'car' ? [...CAR_PLACES, ...ring] : ring
  // A small loudspeaker is about a tenth of a metre wide.
  return (
    candidates.find((point) => taken.every(({ place }) => distanceBetween(place, point) > 0.1)) ?? ring[0]
  )
}
