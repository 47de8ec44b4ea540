import { curveAt } from '../../signal/curve'
import { dbToGain, gainToDb, powerToDb } from '../../signal/decibels'
import { emptySpectrum, type Spectrum } from '../../signal/fft'
import { fromPolar, minimumPhase } from '../../signal/minimum-phase'
import type { PathSpectra } from '../../signal/path-spectra'
import { addProduct, multiply } from '../../signal/spectrum'
import { crossoverPhase } from './band-edges'
import { bandMean, impulseAt, product, scaled, sum } from '../../signal/bin-algebra'
import type { Limited } from './boost-limiter'
import { perSide, wantedPowers } from '../algebra/loudspeaker-vectors'
import type { PreparedPlants } from '../plants/prepared-plants'

/** A stop band at −80 dB is silent enough, and its minimum phase can still be computed. */
const STOP_BAND_GAIN = 1e-4
/** This power keeps an empty bin from dominating the cepstrum. */
const FLOOR_POWER = 1e-10

export type Outside = 'stereo' | 'nothing'

/** The target curve, and the band's slopes if nothing plays beyond them. */
export function targetLevelsDb(
  { input, share, size, sampleRateHz, bins }: PreparedPlants,
  outside: Outside,
): Float64Array {
  const { target } = input
  const levelsDb = share.map((_, k) => (target ? curveAt(target, (k * sampleRateHz) / size) : 0))
  const meanDb = bandMean(levelsDb, bins)
  return levelsDb.map(
    (db, k) => db - meanDb + (outside === 'nothing' ? gainToDb(Math.max(share[k], STOP_BAND_GAIN)) : 0),
  )
}

export interface Shaping {
  readonly targetDb: Float64Array
  readonly outside: Outside
  /** The filters give the nominal ears zero phase. */
  readonly equalises: boolean
  readonly delaySamples: number
}

/** What all of a design's filters have in common. */
export interface Crossover {
  /** The gain of the cancelling filters: target curve, boost limit and the band's slopes. */
  readonly gain: Spectrum
  /** The gain of plain stereo on the main pair, which is 0 inside the band. */
  readonly stereo: Float64Array
  readonly delaySamples: number
}

/**
 * The common gain has the phase that makes the ears' response minimum-phase: with zero phase, every dip that
 * regularisation and the gain curve leave would ring as much before the sound as after it.
 */
export function crossoverOf(prepared: PreparedPlants, limited: Limited, shaping: Shaping): Crossover {
  const { share } = prepared
  const levelsDb = sum(shaping.targetDb, limited.cutDb)
  const phase = minimumPhase(
    shaping.equalises ? sum(levelsDb, earLevelsDb(prepared, limited.filters)) : levelsDb,
  )
  let gain = fromPolar(levelsDb, phase)
  const stereo = new Float64Array(share.length)
  if (shaping.outside === 'stereo') {
    const offset = multiply(againstStereo(prepared, limited.filters), gain)
    gain = scaled(fromPolar(levelsDb, sum(phase, crossoverPhase(offset, prepared))), share)
    for (let k = 0; k < share.length; k++) {
      if (share[k] === 1) continue
      stereo[k] =
        (1 - share[k]) * dbToGain(Math.min(limited.ceilingDb, limited.loudnessDb + shaping.targetDb[k]))
    }
  }
  return { gain, stereo, delaySamples: shaping.delaySamples }
}

/** Applies the common gain and the delay, and adds plain stereo outside the band. */
export function throughCrossover(
  { size, lagSamples, driveShares }: PreparedPlants,
  filters: PathSpectra,
  { gain, stereo, delaySamples }: Crossover,
): PathSpectra {
  return filters.map((ofInput, side) => {
    // The further loudspeaker cannot be heard before its sound arrives.
    const arrival = Math.max(delaySamples, lagSamples[side])
    const common = multiply(gain, impulseAt(arrival, size))
    const plain = scaled(impulseAt(arrival - lagSamples[side], size), product(stereo, driveShares[side]))
    return ofInput.map((filter, speaker) =>
      addProduct(speaker === side ? plain : emptySpectrum(size), filter, common),
    )
  })
}

/** The level of both ears together, held constant beyond the band. */
function earLevelsDb({ plants, bins }: PreparedPlants, filters: PathSpectra): Float64Array {
  const [left, right] = wantedPowers(plants[0], filters)
  const levelsDb = new Float64Array(left.length)
  for (let k = bins.first; k <= bins.last; k++) levelsDb[k] = powerToDb(left[k] + right[k] + FLOOR_POWER)
  return levelsDb.fill(levelsDb[bins.first], 0, bins.first).fill(levelsDb[bins.last], bins.last)
}

/** The sum of the direct filters, each relative to the delay of plain stereo on its side. */
function againstStereo({ size, lagSamples }: PreparedPlants, filters: PathSpectra): Spectrum {
  const [left, right] = perSide((side) => impulseAt(lagSamples[side], size))
  return addProduct(multiply(filters[0][0], left), filters[1][1], right)
}
