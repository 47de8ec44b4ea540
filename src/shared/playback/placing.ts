import type { Responses } from '../convolver/packed-spectra'
import type { HrirSet } from '../signal/hrir-set'
import { type FilterSet, mapMatrix } from '../signal/paths'
import { faded } from '../signal/windows'
import { hrirAt } from '../simulation/hrir'
import { PLAYBACK_LIMITS } from './limits'
import { levellingGain } from './matching'

/** Neighbours then differ by about 10 µs at each ear, so their mix loses half a decibel at 10 kHz. */
const RING_STEP_DEG = 2

/** The sum of both channels, heard from one direction. */
export function placed(set: HrirSet, azimuthDeg: number): FilterSet {
  const { left, right } = hrirAt(set, azimuthDeg, 0)
  const ears = [left, right]
  return { kind: 'filters', sampleRateHz: set.sampleRateHz, paths: [ears, ears] }
}

/** The gain that makes a source straight ahead as loud as an unplaced one. */
export function placingGain(set: HrirSet): number {
  // Each ear gets both channels, which doubles the power that the levelling gain counts on.
  return Math.SQRT1_2 * levellingGain(placed(set, 0))
}

/** Responses with a gain and in single precision. Any that are longer than `taps` are faded out there. */
export function shortened(paths: FilterSet['paths'], taps: number, gain: number): Responses {
  return mapMatrix(paths, (path) => {
    const kept = path.length > taps ? faded(path.subarray(0, taps), 0, taps / 8) : path
    return new Float32Array(kept).map((value) => gain * value)
  })
}

/** A source placed at even steps all round the head, so that it can stay put while the head turns. */
export function placingRing(set: HrirSet): Responses[] {
  const gain = placingGain(set)
  const taps = Math.round(PLAYBACK_LIMITS.headSeconds * set.sampleRateHz)
  return Array.from({ length: 360 / RING_STEP_DEG }, (_, step) =>
    shortened(placed(set, step * RING_STEP_DEG).paths, taps, gain),
  )
}
