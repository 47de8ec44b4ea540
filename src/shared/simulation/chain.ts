import { commonRate, energyOf } from '../signal/audio'
import { emptySpectrum, fft, ifft, nextPowerOfTwo } from '../signal/fft'
import { lengthOf, type Plant } from '../signal/paths'
import { interpolate } from '../signal/resample'
import { addProduct } from '../signal/spectrum'
import { peakIndex } from '../signal/statistics'

/** What a measurement does to all paths alike. Filters do not care, but a feedback loop does. */
export interface Chain {
  readonly gain: number
  readonly delayS: number
}

const STEPS_PER_SAMPLE = 200

/** The gain and delay that turn `simulated` into `measured` with the least squared error. */
export function chainBetween(simulated: Plant, measured: Plant): Chain {
  const sampleRateHz = commonRate('Simulated and measured plant', [simulated, measured])
  const size = nextPowerOfTwo(lengthOf(simulated) + lengthOf(measured))
  const product = emptySpectrum(size)
  const simulatedPaths = simulated.paths.flat()
  measured.paths.flat().forEach((path, index) => {
    addProduct(product, fft(path, size), fft(simulatedPaths[index].toReversed(), size))
  })
  const correlation = ifft(product)
  const start = peakIndex(correlation) - 1
  const fine = interpolate(correlation, start, 1 / STEPS_PER_SAMPLE, 2 * STEPS_PER_SAMPLE + 1)
  const best = peakIndex(fine)
  return {
    gain: fine[best] / simulatedPaths.reduce((sum, path) => sum + energyOf(path), 0),
    delayS: (start + best / STEPS_PER_SAMPLE - (lengthOf(simulated) - 1)) / sampleRateHz,
  }
}
