import { distanceBetween, type Point, pointAt, SPEED_OF_SOUND_M_PER_S } from '#shared/geometry'
import { kaiser, sinc } from '#shared/signal/windows'
import type { HrirSet } from '#shared/signal/hrir-set'

export const PULSE_RATE_HZ = 48000
/** When sound from the measuring loudspeaker reaches the centre of the head. */
export const PULSE_LEAD_SAMPLES = 48
export const PULSE_EARS = { left: pointAt(90, 0, 0.09), right: pointAt(-90, 0, 0.09) }

/** A pulse with a flat spectrum up to a third of the rate. */
export const pulseAt = (sample: number, gain = 1) =>
  new Float64Array(128).map((_, n) => gain * 0.8 * sinc(0.8 * (n - sample)) * kaiser((n - sample) / 24, 8))

/** Two microphones where the ears are, with no head between them, so that every path has a closed form. */
export function pulseHead(): HrirSet {
  const distanceM = 1.4
  const response = (source: Point, ear: Point) => {
    const pathM = distanceBetween(source, ear)
    return pulseAt(
      PULSE_LEAD_SAMPLES + ((pathM - distanceM) / SPEED_OF_SOUND_M_PER_S) * PULSE_RATE_HZ,
      distanceM / pathM,
    )
  }
  const directions = []
  for (let elevationDeg = -90; elevationDeg <= 90; elevationDeg += 10) {
    for (let azimuthDeg = 0; azimuthDeg < (Math.abs(elevationDeg) === 90 ? 1 : 360); azimuthDeg += 5) {
      const source = pointAt(azimuthDeg, elevationDeg, distanceM)
      directions.push({
        azimuthDeg,
        elevationDeg,
        left: response(source, PULSE_EARS.left),
        right: response(source, PULSE_EARS.right),
      })
    }
  }
  return { sampleRateHz: PULSE_RATE_HZ, distanceM, directions }
}
