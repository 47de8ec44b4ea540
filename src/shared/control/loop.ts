import { evaluationSize } from '../evaluation/indices'
import { fft, fftSizeOf, ifft, type Spectrum } from '../signal/fft'
import { perPath } from '../signal/pair'
import { determinant, pairCascade, type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { lengthOf } from '../signal/paths'
import { delayed, multiply } from '../signal/spectrum'
import { type Controller, controllerResponse } from './controller'
import { identityPlus, inverse } from './spectral-algebra'

/** Where the Nyquist curve turns too fast to follow, it is drawn again with this many times the points. */
const REFINEMENT = 32

/** Half turns about the origin from 0 Hz to the Nyquist frequency, or null if a step exceeds `largestStepRad`. */
function halfTurns({ re, im }: Spectrum, largestStepRad: number): number | null {
  let phase = 0
  for (let k = 1; k < re.length; k++) {
    const step = Math.atan2(im[k] * re[k - 1] - re[k] * im[k - 1], re[k] * re[k - 1] + im[k] * im[k - 1])
    if (!(Math.abs(step) <= largestStepRad) || (re[k] === 0 && im[k] === 0)) return null
    phase += step
  }
  return Math.round(phase / Math.PI)
}

/**
 * The generalised Nyquist criterion for a stable open loop: the closed loop is stable if and only if
 * det(I + PC) does not wind about the origin. A curve that grazes the origin counts as unstable.
 */
export function isStable(returnDifference: PairSpectra): boolean {
  const curve = determinant(returnDifference)
  const turns =
    halfTurns(curve, Math.PI / 4) ?? halfTurns(fft(ifft(curve), REFINEMENT * fftSizeOf(curve)), Math.PI / 2)
  return turns === 0
}

/** C(I + PC)⁻¹, from r to the loudspeakers, for stable P and C; null if the loop is unstable. */
export function closeLoop(plant: PairSpectra, controller: PairSpectra): PairSpectra | null {
  const returnDifference = identityPlus(pairCascade(plant, controller))
  return isStable(returnDifference) ? pairCascade(controller, inverse(returnDifference)) : null
}

/** `loop` with one filter ahead of each input. */
export function prefiltered(loop: PairSpectra, inputs: readonly Spectrum[]): PairSpectra {
  return perPath((name, index) => multiply(loop[name], inputs[index >> 1]))
}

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
