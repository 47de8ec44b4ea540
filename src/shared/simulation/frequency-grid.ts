import type { Spectrum } from '../signal/fft'

/** Some bins of one transform. A spectrum "on the grid" holds one value for each. */
export interface FrequencyGrid {
  readonly sampleRateHz: number
  readonly size: number
  readonly bins: Int32Array
}

/** Every bin from 0 Hz to `topHz`. */
export function wholeGrid(sampleRateHz: number, size: number, topHz = sampleRateHz / 2): FrequencyGrid {
  const length = Math.floor((topHz * size) / sampleRateHz) + 1
  return { sampleRateHz, size, bins: Int32Array.from({ length }, (_, bin) => bin) }
}

export function frequenciesOf({ sampleRateHz, size, bins }: FrequencyGrid): Float64Array {
  return Float64Array.from(bins, (bin) => (bin * sampleRateHz) / size)
}

export function zerosOn({ bins }: FrequencyGrid): Spectrum {
  return { re: new Float64Array(bins.length), im: new Float64Array(bins.length) }
}

/** The grid's bins of a whole transform. */
export function pickBins(grid: FrequencyGrid, whole: Spectrum): Spectrum {
  const { re, im } = zerosOn(grid)
  for (let k = 0; k < re.length; k++) {
    re[k] = whole.re[grid.bins[k]]
    im[k] = whole.im[grid.bins[k]]
  }
  return { re, im }
}

const TURN_STEPS = 4096
const STEP_RAD = (2 * Math.PI) / TURN_STEPS
const COSINES = Float64Array.from({ length: TURN_STEPS }, (_, step) => Math.cos(step * STEP_RAD))
const SINES = Float64Array.from({ length: TURN_STEPS }, (_, step) => Math.sin(step * STEP_RAD))

/**
 * Writes gain·exp(−jω·delay) into `target`. A map needs tens of millions of these, so they come from a table
 * and a Taylor step, which is right to 1e-9 and several times faster than Math.sin and Math.cos.
 */
export function setDelay(target: Spectrum, grid: FrequencyGrid, delayS: number, gain: number): Spectrum {
  const { bins } = grid
  const { re, im } = target
  const turnsPerBin = (-delayS * grid.sampleRateHz) / grid.size
  const stepsPerBin = (turnsPerBin - Math.floor(turnsPerBin)) * TURN_STEPS
  for (let k = 0; k < bins.length; k++) {
    const steps = bins[k] * stepsPerBin
    const whole = Math.floor(steps)
    const sin = (steps - whole) * STEP_RAD
    const cos = 1 - 0.5 * sin * sin
    const index = whole & (TURN_STEPS - 1)
    re[k] = gain * (COSINES[index] * cos - SINES[index] * sin)
    im[k] = gain * (SINES[index] * cos + COSINES[index] * sin)
  }
  return target
}

export function delayOn(grid: FrequencyGrid, delayS: number, gain: number): Spectrum {
  return setDelay(zerosOn(grid), grid, delayS, gain)
}
