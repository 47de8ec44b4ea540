import { z } from 'zod'
import { Refusal } from '../../refusal'
import { optionalNumberSetting } from '../../settings'
import { fft, ifft, type Spectrum } from '../../signal/fft'
import { firstArrivalSample } from '../../signal/gate'
import { pairFilters } from '../../signal/pair'
import { delayed } from '../../signal/spectrum'
import { type Gram, inverted, plantGram, withRegularisation } from '../algebra/gram'
import { joinInputs, matched, pathsToEar, perSide } from '../algebra/pairs'
import { defineMethod } from '../method'
import { withinOptionalLimit } from '../fir/optional-boost-limit'
import { directArrivals, preparePlants } from '../plants/prepared-plants'
import { basicSettings, gateSetting, optionalBoostSetting, regularisationSetting } from '../shared-settings'
import { solveToeplitz } from '../algebra/toeplitz'

const STOP = { iterations: 1000, tolerance: 1e-7 }

const settings = z.object({
  ...basicSettings,
  gateMs: gateSetting('none'),
  delaySamples: optionalNumberSetting({
    label: 'Modelling delay',
    help: "When the ears should hear the impulse, counted from the plant's first sample; automatic is its arrival plus half the filter length.",
    unit: 'samples',
    min: 0,
    max: 1000000,
    integer: true,
    automatic: 'centred',
  }),
  regularisationDb: regularisationSetting(
    'Whatever the plant passes more weakly than this, relative to its mean level, is not inverted.',
    -30,
  ),
  maxBoostDb: optionalBoostSetting,
})

/** Samejima et al., section 4.1: the taps that minimise Σₙ ‖(h ∗ c)[n] − δ[n − delay]·I‖² + β‖c‖². */
export const leastSquares = defineMethod(
  {
    label: 'Least squares',
    summary: 'The best fit in the time domain for a given length and delay, over the whole spectrum.',
    settings,
    usesAllPositions: false,
  },
  (input, settings) => {
    const prepared = preparePlants(input, settings, Infinity)
    const { plants, size, taps, sampleRateHz } = prepared
    const arrival = Math.min(...directArrivals(input.plants[0]))
    const delaySamples = settings.delaySamples ?? arrival + Math.floor(taps / 2)
    const earliest = firstArrivalSample(input.plants[0])
    if (delaySamples < earliest || delaySamples >= arrival + taps) {
      throw new Refusal(
        `With this plant and ${taps} taps the modelling delay (delaySamples) must be from ${earliest}, when the ` +
          `sound arrives, to ${arrival + taps - 1}; found ${delaySamples}.`,
      )
    }
    const regularisation = new Float64Array(size / 2 + 1).fill(10 ** (settings.regularisationDb / 10))
    const gram = withRegularisation(plantGram(plants[0]), regularisation)
    const taper = new Float64Array(taps).fill(1)
    const system = { gram, preconditioner: inverted(atResolution(gram, taps)), taper }
    const inputs = perSide((ear) => {
      const filters = matched(pathsToEar(plants[0], ear))
      const rightSide = perSide((speaker) => delayed(filters[speaker], delaySamples - arrival))
      return solveToeplitz(
        system,
        rightSide,
        perSide(() => new Float64Array(taps)),
        STOP,
      )
    })
    return withinOptionalLimit(prepared, pairFilters(sampleRateHz, joinInputs(inputs)), settings.maxBoostDb)
  },
)

/** Smooths away what `taps` cannot resolve. A triangular lag window keeps the matrix positive definite. */
function atResolution(gram: Gram, taps: number): Gram {
  const smooth = (spectrum: Spectrum): Spectrum => {
    const lags = ifft(spectrum)
    return fft(
      lags.map((value, n) => value * Math.max(0, 1 - Math.min(n, lags.length - n) / taps)),
      lags.length,
    )
  }
  const im = new Float64Array(gram.im.length)
  return { ...smooth(gram), left: smooth({ re: gram.left, im }).re, right: smooth({ re: gram.right, im }).re }
}
