import { z } from 'zod'
import { Refusal } from '../../refusal'
import { optionalNumberSetting } from '../../settings'
import { fft, ifft, type Spectrum } from '../../signal/fft'
import { firstArrivalSample } from '../../signal/gate'
import type { FilterSet } from '../../signal/paths'
import { delayed, product } from '../../signal/spectrum'
import { type Gram, solverFor, withRegularisation } from '../algebra/gram'
import { matched, pathsToEar, perSide } from '../algebra/loudspeaker-vectors'
import { solveToeplitz } from '../algebra/toeplitz'
import { idealToFir } from '../fir/ideal-to-fir'
import { idealOfTaps, OWN_TAPS_LIMITS, withinOptionalLimit } from '../fir/optional-boost-limit'
import { defineMethod } from '../method'
import { type PreparedPlants, preparePlants } from '../plants/prepared-plants'
import { withinUsableBands } from '../plants/regularisation'
import {
  basicSettings,
  gateSetting,
  latencySetting,
  optionalBoostSetting,
  regularisationSetting,
  temperatureSettings,
} from '../shared-settings'
import { normalMatrices } from './regularised'

/** The tolerance is that of float32, in which the taps are stored. Usual plants reach it in under 100 steps. */
const STOP = { iterations: 1000, tolerance: 1e-7 }
/** Further loudspeakers can be driven in many ways that the ears cannot tell apart, and settling those takes very long. */
const STOP_BEYOND_A_PAIR = { iterations: 40, tolerance: 1e-4 }
/** This leaves a loudspeaker about 40 dB down outside its band. Less would slow the solver and gain little. */
const LEAST_DRIVE = 0.01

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
  maxLatencyMs: latencySetting('none'),
  ...temperatureSettings,
})

/** Samejima et al., section 4.1: the taps that minimise Σₙ ‖(h ∗ c)[n] − δ[n − delay]·I‖² + regularisation·‖c‖². */
export const leastSquares = defineMethod({
  label: 'Least squares',
  summary:
    'The best fit in the time domain for a given length and delay; for a pair, over the whole spectrum.',
  settings,
  usesAllPositions: false,
  design(input, settings) {
    const prepared = preparePlants(input, settings, Infinity)
    const resolved = { delaySamples: modellingDelay(prepared, settings) }
    const delay = resolved.delaySamples - prepared.origins[0]
    const { taps, leaks } = fit(prepared, delay, settings)
    if (prepared.lagSamples.length === 2) {
      const finished = withinOptionalLimit(prepared, taps, settings.maxBoostDb)
      // A boost limit that had to be enforced may have shortened the delay.
      return { ...finished, resolved: finished.resolved ?? resolved }
    }
    // The paper has a pair. Further loudspeakers are confined to the band, outside which plain stereo plays.
    const ideal = { ...idealOfTaps(prepared, taps, delay), leaks }
    const finished = idealToFir(prepared, ideal, {
      ...OWN_TAPS_LIMITS,
      maxBoostDb: settings.maxBoostDb ?? Infinity,
      maxLatencyMs: settings.maxLatencyMs,
      modellingDelaySamples: Math.max(0, delay),
    })
    return { ...finished, resolved }
  },
})

type Settings = z.output<typeof settings>

/** The delay counts from the plant's first sample. */
function modellingDelay(
  { input, taps, sampleRateHz, lagSamples, origins }: PreparedPlants,
  settings: Settings,
): number {
  const arrival = origins[0]
  const maxLatency = Math.floor(((settings.maxLatencyMs ?? Infinity) * sampleRateHz) / 1000)
  const longest = Math.min(taps - 1, Math.max(0, maxLatency + Math.min(...lagSamples)))
  const delaySamples = settings.delaySamples ?? arrival + Math.min(Math.floor(taps / 2), longest)
  const earliest = firstArrivalSample(input.plants[0])
  if (delaySamples < earliest || delaySamples > arrival + longest) {
    const limits = `${taps} taps${settings.maxLatencyMs === null ? '' : ' within this latency limit'}`
    throw new Refusal(
      `With this plant and ${limits} the modelling delay (delaySamples) must be from ${earliest}, when the ` +
        `sound arrives, to ${arrival + longest}; found ${delaySamples}.`,
    )
  }
  return delaySamples
}

/** Solves for the taps, with a delay that counts from the direct sound. */
function fit(
  prepared: PreparedPlants,
  delay: number,
  settings: Settings,
): { taps: FilterSet; leaks?: readonly Gram[] } {
  const { plants, size, taps, sampleRateHz } = prepared
  const level = new Float64Array(size / 2 + 1).fill(10 ** (settings.regularisationDb / 10))
  const regularisation = withinUsableBands(prepared, level, LEAST_DRIVE)
  const { grams, leaks } = normalMatrices(prepared, settings.temperatureToleranceC)
  const taper = new Float64Array(taps).fill(1)
  const systems = grams
    .map((gram) => withRegularisation(gram, regularisation))
    .map((gram) => ({ gram, precondition: solverFor(atResolution(gram, prepared)), taper }))
  const stop = plants[0].length === 2 ? STOP : STOP_BEYOND_A_PAIR
  const paths = perSide((ear) => {
    const rightSide = matched(pathsToEar(plants[0], ear)).map((filter) => delayed(filter, delay))
    const start = rightSide.map(() => new Float64Array(taps))
    return solveToeplitz(systems[ear % systems.length], rightSide, start, stop)
  })
  return { taps: { kind: 'filters', sampleRateHz, paths }, leaks }
}

/** Smooths away what `taps` cannot resolve. A triangular lag window keeps the matrix positive definite. */
function atResolution(gram: Gram, { size, taps }: PreparedPlants): Gram {
  const window = new Float64Array(size).map((_, n) => Math.max(0, 1 - Math.min(n, size - n) / taps))
  const smooth = (spectrum: Spectrum): Spectrum => fft(product(ifft(spectrum), window), size)
  const im = new Float64Array(gram.diagonal[0].length)
  return {
    diagonal: gram.diagonal.map((re) => smooth({ re, im }).re),
    below: gram.below.map((row) => row.map(smooth)),
  }
}
