// Drivers with Butterworth crossovers round two point ears, in closed form.
import { radians, SPEED_OF_SOUND_M_PER_S } from '#shared/geometry'
import { butterworth, filtered } from '#shared/signal/butterworth'
import type { Plant } from '#shared/signal/paths'
import { interpolate } from '#shared/signal/resample'
import { seededRandom } from '#shared/signal/random'

export const CAR_RATE_HZ = 48000

export const DRIVERS = {
  leftWoofer: { deg: 60, metres: 1, band: [70, 300], lateMs: 3, role: 'left' },
  rightWoofer: { deg: -55, metres: 1.45, band: [70, 300], lateMs: 2, gain: 1.3, role: 'right' },
  leftMid: { deg: 35, metres: 0.75, band: [300, 2800], lateMs: 3.4, gain: -0.7, role: 'left' },
  rightMid: { deg: -50, metres: 1.2, band: [300, 2800], lateMs: 2.1, gain: -1, role: 'right' },
  leftTweeter: { deg: 33, metres: 0.77, band: [2800, 0], lateMs: 1, gain: 0.7, role: 'left' },
  rightTweeter: { deg: -48, metres: 1.22, band: [2800, 0], role: 'right' },
  leftDoor: { deg: 65, metres: 0.85, band: [80, 0], role: 'left' },
  rightDoor: { deg: -55, metres: 1.4, band: [80, 0], role: 'right' },
  leftRear: { deg: 140, metres: 1.2, band: [60, 0], role: 'neither' },
  rightRear: { deg: -120, metres: 1.6, band: [60, 0], role: 'neither' },
  subwoofer: { deg: 180, metres: 2.1, band: [25, 80], gain: 2, role: 'both' },
}

export function activeCar(drivers, order = 4): Plant {
  const length = 6000
  const paths = drivers.map(({ deg, metres, band: [lowHz, highHz], lateMs = 0, gain = 1 }, speaker) => {
    const random = seededRandom(speaker + 1)
    const reflections = Array.from({ length: 6 }, () => [360 * random(), metres + 0.5 + 4 * random(), 0.3])
    return [90, -90].map((earDeg) => {
      const samples = new Float64Array(length)
      for (const [fromDeg, wayM, share] of [[deg, metres, 1], ...reflections]) {
        const facing = Math.cos(radians(fromDeg - earDeg))
        const seconds = (wayM - 0.12 * facing) / SPEED_OF_SOUND_M_PER_S + lateMs / 1000
        const ray = interpolate(Float64Array.of((gain * share) / wayM), -seconds * CAR_RATE_HZ, 1, 1400)
        const pole = 0.35 - 0.35 * facing
        for (let n = 1; n < ray.length; n++) samples[n] += ray[n] = (1 - pole) * ray[n] + pole * ray[n - 1]
      }
      return filtered(samples, [
        ...(lowHz ? butterworth('high-pass', order, lowHz, CAR_RATE_HZ) : []),
        ...(highHz ? butterworth('low-pass', order, highHz, CAR_RATE_HZ) : []),
      ])
    })
  })
  return { kind: 'plant', sampleRateHz: CAR_RATE_HZ, paths }
}
