import { musicLevelsDb, shapeDb } from '../../evaluation/target'
import { dbToGain, gainToDb, powerToDb } from '../../signal/decibels'
import { emptySpectrum, type Spectrum } from '../../signal/fft'
import { fromPolar, minimumPhase } from '../../signal/minimum-phase'
import { cascade, type PathSpectra } from '../../signal/path-spectra'
import { stereoSpectra } from '../../signal/roles'
import {
  addProduct,
  bandMean,
  type Bins,
  binsIn,
  conjugate,
  delayed,
  multiplyBy,
  product,
  scaled,
  sum,
  sumOfProducts,
} from '../../signal/spectrum'
import { crossoverPhases, stereoShare, withSlopes } from './band-edges'
import type { Limited } from './boost-limiter'
import { pathsToEar, perSide, wantedPowers } from '../algebra/loudspeaker-vectors'
import type { PreparedPlants } from '../plants/prepared-plants'
import { plainFilters } from './plain-stereo'

/** A stop band at −80 dB is silent enough, and its minimum phase can still be computed. */
const STOP_BAND_GAIN = 1e-4
/** This power keeps an empty bin from dominating the cepstrum. */
const FLOOR_POWER = 1e-10

export type Outside = 'stereo' | 'nothing'

/** The gains that give the target, at each bin. */
export interface TargetGains {
  /** For the cancelling filters. It has the band's slopes if nothing plays beyond them. */
  readonly targetDb: Float64Array
  /** For plain stereo, which has the natural tone already. */
  readonly stereoDb: Float64Array
}

export function targetGains(prepared: PreparedPlants, filters: PathSpectra, outside: Outside): TargetGains {
  const { target, share, frequenciesHz, bins } = prepared
  const shape = shapeDb(target, frequenciesHz)
  const levelsDb = target.tone === 'natural' ? sum(shape, naturalGainDb(prepared, filters)) : shape
  const meanDb = bandMean(levelsDb, bins)
  const slopeDb = (k: number): number =>
    outside === 'nothing' ? gainToDb(Math.max(share[k], STOP_BAND_GAIN)) : 0
  return {
    targetDb: levelsDb.map((db, k) => db - meanDb + slopeDb(k)),
    stereoDb: shape.map((db) => db - meanDb),
  }
}

/** What gives music through these filters the tone of plain stereo. Its mean is how much louder plain stereo makes music. */
function naturalGainDb(prepared: PreparedPlants, filters: PathSpectra): Float64Array {
  const { plants, roles, size, sampleRateHz, frequenciesHz, band, bins } = prepared
  const plainDb = musicLevelsDb(stereoSpectra(plants[0], roles), frequenciesHz)
  const filteredDb = heldBeyond(musicLevelsDb(cascade(plants[0], filters), frequenciesHz), bins)
  const meanDb = bandMean(filteredDb, bins)
  const gainDb = plainDb.map((db, k) => db - filteredDb[k] + meanDb)
  return heldBeyond(gainDb, binsIn(withSlopes(band), size, sampleRateHz))
}

function heldBeyond(levelsDb: Float64Array, { first, last }: Bins): Float64Array {
  return levelsDb.fill(levelsDb[first], 0, first).fill(levelsDb[last], last)
}

export interface Shaping extends TargetGains {
  readonly filters: PathSpectra
  readonly outside: Outside
  /** The filters give the nominal ears zero phase. */
  readonly equalises: boolean
  readonly delaySamples: number
}

/** What all of a design's filters have in common. */
export interface Crossover {
  /** The gain of the cancelling filters: target curve, boost limit and the band's slopes. */
  readonly gain: Spectrum
  /** The gain of plain stereo on each side, which is 0 inside the band. */
  readonly stereo: readonly Spectrum[]
  readonly delaySamples: number
}

/**
 * The common gain has the phase that makes the ears' response minimum-phase: with zero phase, every dip that
 * regularisation and the gain curve leave would ring as much before the sound as after it.
 */
export function crossoverOf(prepared: PreparedPlants, limited: Limited, shaping: Shaping): Crossover {
  const { share, plants, size } = prepared
  const { filters, equalises, delaySamples } = shaping
  const levelsDb = sum(shaping.targetDb, limited.cutDb)
  const phase = minimumPhase(equalises ? sum(levelsDb, earLevelsDb(prepared, filters)) : levelsDb)
  const gain = fromPolar(levelsDb, phase)
  if (shaping.outside === 'nothing') return { gain, stereo: perSide(() => emptySpectrum(size)), delaySamples }

  const stereoGains = stereoShare(prepared, limited.cutDb).map((part, k) =>
    part > 0 ? part * dbToGain(Math.min(limited.ceilingDb, limited.loudnessDb + shaping.stereoDb[k])) : 0,
  )
  const overlaps = perSide((side) => {
    const paths = pathsToEar(plants[0], side)
    const cancelling = multiplyBy(sumOfProducts(paths, filters[side]), gain)
    const plain = sumOfProducts(paths, plainFilters(prepared, side, 0))
    return scaled(multiplyBy(cancelling, conjugate(plain)), product(share, stereoGains))
  })
  const { common, ofStereo } = crossoverPhases(overlaps, prepared)
  const flatDb = new Float64Array(share.length)
  return {
    gain: scaled(fromPolar(levelsDb, sum(phase, common)), share),
    stereo: ofStereo.map((turn) => scaled(fromPolar(flatDb, turn), stereoGains)),
    delaySamples,
  }
}

/** Applies the common gain and the delay, and adds plain stereo outside the band. */
export function throughCrossover(
  prepared: PreparedPlants,
  filters: PathSpectra,
  { gain, stereo, delaySamples }: Crossover,
): PathSpectra {
  const { lagSamples, leaders } = prepared
  return filters.map((ofInput, side) => {
    // The further loudspeaker cannot be heard before its sound arrives.
    const arrival = Math.max(delaySamples, lagSamples[leaders[side]])
    const common = delayed(gain, arrival)
    return plainFilters(prepared, side, arrival, 0).map((plain, speaker) =>
      addProduct(multiplyBy(plain, stereo[side]), ofInput[speaker], common),
    )
  })
}

/** The level of both ears together, held constant beyond the band. */
function earLevelsDb({ plants, bins }: PreparedPlants, filters: PathSpectra): Float64Array {
  const [left, right] = wantedPowers(plants[0], filters)
  const levelsDb = new Float64Array(left.length)
  for (let k = bins.first; k <= bins.last; k++) levelsDb[k] = powerToDb(left[k] + right[k] + FLOOR_POWER)
  return heldBeyond(levelsDb, bins)
}
