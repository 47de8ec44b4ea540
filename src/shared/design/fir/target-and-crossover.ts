import { curveAt } from '../../signal/curve'
import { dbToGain, gainToDb, powerToDb } from '../../signal/decibels'
import { emptySpectrum, type Spectrum } from '../../signal/fft'
import { fromPolar, minimumPhase } from '../../signal/minimum-phase'
import type { PairSpectra } from '../../signal/pair-spectra'
import { addProduct, multiply } from '../../signal/spectrum'
import { crossoverPhase } from './band-edges'
import { bandMean, impulseAt, scaled, sum } from '../algebra/bin-algebra'
import type { Limited } from './boost-limiter'
import { filtersOfInput, joinInputs, perSide, wantedPowers } from '../algebra/pairs'
import type { PreparedPlants } from '../plants/prepared-plants'

const STOP_BAND_GAIN = 1e-4
const FLOOR_POWER = 1e-10

export type Outside = 'stereo' | 'nothing'

/** The target curve, and the band's slopes if nothing plays beyond them. */
export function targetLevelsDb({ input, share, size, sampleRateHz, bins }: PreparedPlants, outside: Outside): Float64Array {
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

/**
 * Applies the common gain and the delay, and adds plain stereo outside the band. The common gain has the phase that
 * makes the ears' response minimum-phase: with zero phase, every dip that regularisation and the gain curve leave
 * would ring as much before the sound as after it.
 */
export function shaped(prepared: PreparedPlants, limited: Limited, shaping: Shaping): PairSpectra {
  const { size, share, lagSamples } = prepared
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
  return joinInputs(
    lagSamples.map((lag, side) => {
      // The further loudspeaker cannot be heard before its sound arrives.
      const arrival = Math.max(shaping.delaySamples, lag)
      const common = multiply(gain, impulseAt(arrival, size))
      const filters = filtersOfInput(limited.filters, side)
      return perSide((speaker) => {
        const plain = speaker === side ? scaled(impulseAt(arrival - lag, size), stereo) : emptySpectrum(size)
        return addProduct(plain, filters[speaker], common)
      })
    }),
  )
}

/** Of both ears together, and level beyond the band. */
function earLevelsDb({ plants, bins }: PreparedPlants, filters: PairSpectra): Float64Array {
  const [left, right] = wantedPowers(plants[0], filters)
  const levelsDb = new Float64Array(left.length)
  for (let k = bins.first; k <= bins.last; k++) levelsDb[k] = powerToDb(left[k] + right[k] + FLOOR_POWER)
  return levelsDb.fill(levelsDb[bins.first], 0, bins.first).fill(levelsDb[bins.last], bins.last)
}

/** The sum of the direct filters, each relative to the delay of plain stereo on its side. */
function againstStereo({ size, lagSamples }: PreparedPlants, { LL, RR }: PairSpectra): Spectrum {
  const [left, right] = lagSamples.map((lag) => impulseAt(lag, size))
  return addProduct(multiply(LL, left), RR, right)
}
