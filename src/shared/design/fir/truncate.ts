import { ifft } from '../../signal/fft'
import type { PathSpectra } from '../../signal/path-spectra'
import type { FilterSet } from '../../signal/paths'
import { product, times } from '../../signal/spectrum'
import { faded } from '../../signal/windows'
import { addGram, addOuter, applied, emptyGram, solverFor, withRegularisation } from '../algebra/gram'
import { pathsToEar, perSide } from '../algebra/loudspeaker-vectors'
import type { PreparedPlants } from '../plants/prepared-plants'
import { withinUsableBands } from '../plants/regularisation'
import { solveToeplitz } from '../algebra/toeplitz'
import { binsUpToSilence } from './band-edges'
import type { IdealFilters } from './ideal-filters'

/** An error at the far ear costs separation, and the same error at the near ear only a little colouration. */
const LEAK_WEIGHT = 1.5
/** What an error costs at the loudspeakers, relative to one at the near ear. */
const EFFORT_WEIGHT = { inside: 0.03, outside: 0.3 }
/** A few steps gain nearly all that there is to gain, and leave the filters' ends soft. */
const STOP = { iterations: 3, tolerance: 0.001 }
/** An error outside a loudspeaker's band costs 1/0.2² times as much. A higher price would be paid in separation. */
const LEAST_DRIVE = 0.2
/** The share of the taps before the main peak, and of those after it, that fades. */
const FADE_SHARE = { before: 0.5, after: 0.3 }

/** The fade-in ends before the further loudspeaker's peak, which comes sooner by its lag. */
export function taperOf({ taps, lagSamples }: PreparedPlants, delaySamples: number): Float64Array {
  const fadeIn = Math.floor(FADE_SHARE.before * Math.max(0, delaySamples - Math.max(...lagSamples)))
  return faded(new Float64Array(taps).fill(1), fadeIn, Math.floor(FADE_SHARE.after * (taps - delaySamples)))
}

/**
 * Returns a function that cuts ideal filters to length. A window alone would spread its error over both ears, so a
 * few least-squares steps then move the error to where it is heard least. Nothing wraps round: what lies outside
 * the taps is dropped.
 */
export function truncatorFor(
  prepared: PreparedPlants,
  { leaks, leakWeight = LEAK_WEIGHT }: IdealFilters,
): (ideal: PathSpectra, delaySamples: number) => FilterSet {
  const { plants, share, size, sampleRateHz } = prepared
  const cost = share.map((inside) => EFFORT_WEIGHT.inside + EFFORT_WEIGHT.outside * (1 - inside))
  const effort = withinUsableBands(prepared, cost, LEAST_DRIVE)
  const leakWeights = times(share, leakWeight)
  const systems = perSide((side) => {
    const ears = emptyGram(effort.length, size, binsUpToSilence(share))
    addOuter(ears, pathsToEar(plants[0], side), share)
    if (leaks) addGram(ears, leaks[side], leakWeights)
    else addOuter(ears, pathsToEar(plants[0], 1 - side), leakWeights)
    const gram = withRegularisation(ears, effort)
    return { gram, precondition: solverFor(gram) }
  })
  return (ideal, delaySamples) => {
    const taper = taperOf(prepared, delaySamples)
    const paths = systems.map((system, side) => {
      const filters = ideal[side]
      const windowed = filters.map((filter) => product(ifft(filter, new Float64Array(taper.length)), taper))
      return solveToeplitz({ ...system, taper }, applied(system.gram, filters), windowed, STOP)
    })
    return { kind: 'filters', sampleRateHz, paths }
  }
}
