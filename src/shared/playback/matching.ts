import { defaultBand, evaluationSize } from '../evaluation/indices'
import { commonRate } from '../signal/audio'
import { dbToGain, powerToDb } from '../signal/decibels'
import { fftSizeOf } from '../signal/fft'
import { crossSpectrum, lagOf } from '../signal/lag'
import { cascade, type PathSpectra, spectraOf } from '../signal/path-spectra'
import { cropPaths, type FilterSet, lengthOf, type PathSet, type Plant, scalePaths } from '../signal/paths'
import { rolesOf } from '../signal/role-proposal'
import { type Role, stereoSpectra } from '../signal/roles'
import { binsIn, powerAt } from '../signal/spectrum'
import { requireLiveTaps } from './limits'

/** What it takes to compare filters with bypass by ear. */
export interface Match {
  /** This makes the ears as loud as in bypass. It is null where no plant is known. */
  readonly gainDb: number | null
  /** How much later than in bypass the sound arrives. */
  readonly delaySamples: number
}

/** The power gain to both ears for independent pink noise at two sources, over the default band. */
function pinkGainDb(spectra: PathSpectra, sampleRateHz: number): number {
  const { first, last } = binsIn(defaultBand(sampleRateHz), fftSizeOf(spectra[0][0]), sampleRateHz)
  const paths = spectra.flat()
  let power = 0
  let weight = 0
  for (let k = first; k <= last; k++) {
    for (const path of paths) power += powerAt(path, k) / k
    weight += 2 / k
  }
  return powerToDb(power / weight)
}

/** The gain that makes pink noise as loud behind `set` as in front of it. A plant counts as plain stereo. */
export function levellingGain(set: PathSet): number {
  const spectra = spectraOf(set, evaluationSize(lengthOf(set), 0))
  const stereo =
    spectra.length > 2 ? stereoSpectra(spectra, rolesOf({ plant: { ...set, kind: 'plant' } })) : spectra
  return dbToGain(-pinkGainDb(stereo, set.sampleRateHz))
}

/**
 * Both figures are taken at the ears, as the filters' own level and peak say little about what is heard. The delay
 * is the peak of the cross-correlation between the intended ears' responses with and without filters.
 */
export function matchToBypass(
  filters: FilterSet,
  plant: Plant,
  roles: readonly Role[] = rolesOf({ plant }),
): Match {
  const sampleRateHz = commonRate('Filters and plant', [filters, plant])
  const size = evaluationSize(lengthOf(filters), lengthOf(plant))
  const spectra = spectraOf(plant, size)
  const natural = stereoSpectra(spectra, roles)
  const filtered = cascade(spectra, spectraOf(filters, size))
  const cross = crossSpectrum([filtered[0][0], filtered[1][1]], [natural[0][0], natural[1][1]])
  const { lagSamples } = lagOf(cross, { from: 0, to: lengthOf(filters) - 1 })
  return {
    gainDb: pinkGainDb(natural, sampleRateHz) - pinkGainDb(filtered, sampleRateHz),
    delaySamples: Math.max(0, Math.round(lagSamples)),
  }
}

/** The filters at bypass' loudness, and late enough to arrive after `commonDelaySamples`. */
export function matched(filters: FilterSet, match: Match, commonDelaySamples: number): FilterSet {
  const padding = commonDelaySamples - match.delaySamples
  const taps = padding + lengthOf(filters)
  requireLiveTaps(taps)
  return scalePaths(cropPaths(filters, -padding, taps), dbToGain(match.gainDb ?? 0))
}
