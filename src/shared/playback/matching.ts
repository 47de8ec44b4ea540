import { defaultBand, evaluationSize } from '../evaluation/indices'
import { Refusal } from '../refusal'
import { commonRate, peakOf } from '../signal/audio'
import { dbToGain, powerToDb } from '../signal/decibels'
import { emptySpectrum, fftSizeOf, ifft, type Spectrum } from '../signal/fft'
import { pairFilters, PATH_NAMES, perPath } from '../signal/pair'
import { pairCascade, type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { cropPaths, type FilterSet, lengthOf, type PathSet, type Plant, scalePaths } from '../signal/paths'
import { addProduct, binsIn, powerAt } from '../signal/spectrum'
import { PLAYBACK_LIMITS } from './limits'

/** What it takes to compare filters with bypass by ear. */
export interface Match {
  /** Makes the ears as loud as in bypass. */
  readonly gainDb: number
  /** How much later than in bypass the sound arrives. */
  readonly delaySamples: number
}

/** Two wires, each with a gain. */
export function wires(sampleRateHz: number, left = 1, right = 1): FilterSet {
  return pairFilters(
    sampleRateHz,
    perPath((_, index) => Float64Array.of([left, 0, 0, right][index])),
  )
}

/** The power gain to both outputs for independent pink noise at both inputs, over the default band. Wires give 0 dB. */
function pinkGainDb(spectra: PairSpectra, sampleRateHz: number): number {
  const { first, last } = binsIn(defaultBand(sampleRateHz), fftSizeOf(spectra.LL), sampleRateHz)
  let power = 0
  let weight = 0
  for (let k = first; k <= last; k++) {
    for (const name of PATH_NAMES) power += powerAt(spectra[name], k) / k
    weight += 2 / k
  }
  return powerToDb(power / weight)
}

/** The gain that makes pink noise as loud behind `set` as in front of it. */
export function levellingGain(set: PathSet): number {
  return dbToGain(-pinkGainDb(pairSpectraOf(set, evaluationSize(lengthOf(set), 0)), set.sampleRateHz))
}

const conjugate = ({ re, im }: Spectrum): Spectrum => ({ re, im: im.map((value) => -value) })

/**
 * Both figures are taken at the ears, as the filters' own level and peak say little about what is heard. The delay
 * is the peak of the cross-correlation between the intended ears' responses with and without filters.
 */
export function matchToBypass(filters: FilterSet, plant: Plant): Match {
  const sampleRateHz = commonRate('Filters and plant', [filters, plant])
  const size = evaluationSize(lengthOf(filters), lengthOf(plant))
  const natural = pairSpectraOf(plant, size)
  const filtered = pairCascade(natural, pairSpectraOf(filters, size))
  const cross = emptySpectrum(size)
  for (const name of ['LL', 'RR'] as const) addProduct(cross, filtered[name], conjugate(natural[name]))
  const correlation = ifft(cross).subarray(0, lengthOf(filters)).map(Math.abs)
  return {
    gainDb: pinkGainDb(natural, sampleRateHz) - pinkGainDb(filtered, sampleRateHz),
    delaySamples: correlation.indexOf(peakOf(correlation)),
  }
}

/** The filters at bypass' loudness, and late enough to arrive after `commonDelaySamples`. */
export function matched(filters: FilterSet, match: Match, commonDelaySamples: number): FilterSet {
  const padding = commonDelaySamples - match.delaySamples
  const taps = padding + lengthOf(filters)
  if (taps > PLAYBACK_LIMITS.filterTaps) {
    throw new Refusal(
      `Live playback takes ${PLAYBACK_LIMITS.filterTaps} taps, aligning delay included; this design needs ${taps}. Design with fewer taps, or render a file.`,
    )
  }
  return scalePaths(cropPaths(filters, -padding, taps), dbToGain(match.gainDb))
}
