import { ifft } from '../../signal/fft'
import { pairFilters } from '../../signal/pair'
import type { PairSpectra } from '../../signal/pair-spectra'
import type { FilterSet } from '../../signal/paths'
import { faded } from '../../signal/windows'
import { product, times } from '../algebra/bin-algebra'
import { addGram, addOuter, applied, emptyGram, type Gram, inverted, withRegularisation } from '../algebra/gram'
import { filtersOfInput, joinInputs, pathsToEar, perSide } from '../algebra/pairs'
import type { PreparedPlants } from '../plants/prepared-plants'
import { solveToeplitz } from '../algebra/toeplitz'

/** An error at the far ear costs separation, and the same error at the near ear only a little colouration. */
const LEAK_WEIGHT = 1.5
/** What an error costs at the loudspeakers, relative to one at the near ear. */
const EFFORT_WEIGHT = { inside: 0.03, outside: 0.3 }
const STOP = { iterations: 3, tolerance: 0.001 }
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
 * the taps is dropped. `leaks` gives each input's crosstalk where more than the nominal position counts.
 */
export function truncatorFor(
  prepared: PreparedPlants,
  leaks?: readonly Gram[],
): (ideal: PairSpectra, delaySamples: number) => FilterSet {
  const { plants, share, size, sampleRateHz } = prepared
  const effort = share.map((inside) => EFFORT_WEIGHT.inside + EFFORT_WEIGHT.outside * (1 - inside))
  const leakWeight = times(share, LEAK_WEIGHT)
  const systems = perSide((side) => {
    const ears = addOuter(emptyGram(size), pathsToEar(plants[0], side), share)
    if (leaks) addGram(ears, leaks[side], leakWeight)
    else addOuter(ears, pathsToEar(plants[0], 1 - side), leakWeight)
    const gram = withRegularisation(ears, effort)
    return { gram, preconditioner: inverted(gram) }
  })
  return (ideal, delaySamples) => {
    const taper = taperOf(prepared, delaySamples)
    const inputs = systems.map((system, side) => {
      const filters = filtersOfInput(ideal, side)
      const windowed = perSide((speaker) => product(ifft(filters[speaker]), taper))
      return solveToeplitz({ ...system, taper }, applied(system.gram, filters), windowed, STOP)
    })
    return pairFilters(sampleRateHz, joinInputs(inputs))
  }
}
