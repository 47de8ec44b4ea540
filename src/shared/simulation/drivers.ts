import { z } from 'zod'
import type { Spectrum } from '../signal/fft'
import { multiplyBy } from '../signal/spectrum'
import { delayOn, frequenciesOf, type FrequencyGrid } from './frequency-grid'

interface Driver {
  readonly label: string
  readonly gain: number
  /** The corners of second-order Butterworth filters. Two at one frequency make a Linkwitz–Riley crossover. */
  readonly highPassHz: readonly number[]
  readonly lowPassHz: readonly number[]
}

/** Each comes with the crossover that its amplifier would have. The gains make the bass about as loud as the rest in the car. */
export const DRIVERS = {
  'full-range': { label: 'Full range', gain: 1, highPassHz: [], lowPassHz: [] },
  subwoofer: { label: 'Subwoofer', gain: 1.4, highPassHz: [22], lowPassHz: [80, 80] },
  woofer: { label: 'Woofer', gain: 1.4, highPassHz: [80, 80], lowPassHz: [350, 350] },
  midrange: { label: 'Midrange', gain: 1, highPassHz: [350, 350], lowPassHz: [3000, 3000] },
  tweeter: { label: 'Tweeter', gain: 1, highPassHz: [3000, 3000], lowPassHz: [] },
} as const satisfies Record<string, Driver>

export type DriverName = keyof typeof DRIVERS
export const driverSchema = z.enum(Object.keys(DRIVERS) as DriverName[])

export const playsOnlyBass = (driver?: DriverName): boolean => driver === 'subwoofer' || driver === 'woofer'

export function driverResponse(name: DriverName, grid: FrequencyGrid): Spectrum {
  const { gain, highPassHz, lowPassHz }: Driver = DRIVERS[name]
  const response = delayOn(grid, 0, gain)
  for (const hz of highPassHz) multiplyBy(response, secondOrder('high-pass', hz, grid))
  for (const hz of lowPassHz) multiplyBy(response, secondOrder('low-pass', hz, grid))
  return response
}

/** s²/(s² + √2·s + 1), or 1 over the same. */
export function secondOrder(kind: 'high-pass' | 'low-pass', cornerHz: number, grid: FrequencyGrid): Spectrum {
  const ratios = frequenciesOf(grid).map((hz) => hz / cornerHz)
  const scale = (w: number): number => (kind === 'high-pass' ? -w * w : 1) / (1 + w ** 4)
  return { re: ratios.map((w) => scale(w) * (1 - w * w)), im: ratios.map((w) => -scale(w) * Math.SQRT2 * w) }
}
