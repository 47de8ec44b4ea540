import { evaluationSize } from '../evaluation/indices'
import { fft } from '../signal/fft'
import { perPath } from '../signal/pair'
import { type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { delayed } from '../signal/spectrum'
import { lengthOf } from '../signal/paths'
import { type Controller, controllerResponse } from './controller'
import { closeLoop, prefiltered } from './loop'

/** The transform size at which to close the loop around plants of up to `plantSamples`. */
export function loopSize(controller: Controller, plantSamples: number): number {
  // det(I + PC) is twice as long as PC. The controller's response is followed down to −180 dB, and
  // the product of two second halves is far below that.
  return evaluationSize(lengthOf(controllerResponse(controller)), 2 * plantSamples)
}

/** Returns the drive from inputs to loudspeakers on a plant, C(I + PC)⁻¹F, which is null where the loop is unstable. */
export function loopDrive(controller: Controller, size: number): (plant: PairSpectra) => PairSpectra | null {
  const { removedDelaySamples, prefilter } = controller
  const response = pairSpectraOf(controllerResponse(controller), size)
  const inputs = prefilter?.map((taps) => fft(taps, size))
  return (plant) => {
    const inLoop = removedDelaySamples ? perPath((name) => delayed(plant[name], -removedDelaySamples)) : plant
    const loop = closeLoop(inLoop, response)
    return loop && inputs ? prefiltered(loop, inputs) : loop
  }
}
