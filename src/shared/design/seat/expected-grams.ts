// One account of doubt: movement, other people's heads and a tracker's error all add to the same expected matrices. The
// solver minimises what they say, and seated separation reads them.
import { smoothOverOctaves } from '../../signal/octave-smoothing'
import type { PathSpectra } from '../../signal/path-spectra'
import type { PathMatrix } from '../../signal/paths'
import { emptyGram, type Gram } from '../algebra/gram'
import { pathsToEar, perSide } from '../algebra/loudspeaker-vectors'
import { addedSpectra, negated, powerOf, withBins } from '../../signal/spectrum'
import type { Arrival } from './arrivals'
import type { Cell } from './cells'
import { addMovingHead, type EarPaths } from './movement'
import { strayingAt } from './people'
import type { Seat } from './settings'

/** A room's reflections have a power that is even over this range, whatever their fine structure. */
const REST_OCTAVES = 1 / 3

/** For each ear, a take's direct sound and the rest. The spectra are at these frequencies, and may go on beyond them. */
export function splitTake(
  frequenciesHz: Float64Array,
  whole: PathSpectra,
  direct: PathSpectra,
  arrivals: PathMatrix<Arrival>,
): EarPaths[] {
  return perSide((ear) => {
    const own = pathsToEar(direct, ear).map((path) => withBins(path, frequenciesHz.length))
    const rest = own.map((path, speaker) => addedSpectra([negated(path), whole[speaker][ear]]))
    const restPowers = rest.map((path) => smoothOverOctaves(frequenciesHz, powerOf(path), REST_OCTAVES))
    return { direct: own, rest, restPowers, arrivals: arrivals.map((ears) => ears[ear]) }
  })
}

/** Returns each ear's mean of hᴴh over any cells, and over the listeners. `takeOf` gives a cell's take. */
export function seatModel(
  frequenciesHz: Float64Array,
  listener: Seat['listener'],
  takeOf: (index: number) => readonly EarPaths[],
): (cells: readonly Cell[]) => Gram[] {
  const stray = strayingAt(frequenciesHz, listener)
  return (cells) =>
    perSide((ear) => {
      const { arrivals } = takeOf(cells[0].index)[ear]
      const gram = emptyGram(arrivals.length, 2 * (frequenciesHz.length - 1))
      for (const cell of cells) addMovingHead(gram, takeOf(cell.index)[ear], frequenciesHz, cell)
      return stray(gram, arrivals, cells)
    })
}
