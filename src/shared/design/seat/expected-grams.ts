// One account of doubt: movement, other people's heads and a tracker's error all add to the same expected matrices. The
// solver minimises what they say, and seated separation reads them.
import { SPEED_OF_SOUND_M_PER_S } from '../../geometry'
import { scaled, sum, times, withBins } from '../../signal/bin-algebra'
import { smoothOverOctaves } from '../../signal/octave-smoothing'
import type { PathSpectra } from '../../signal/path-spectra'
import { type PathMatrix, pathMatrix } from '../../signal/paths'
import { emptyGram, type Gram } from '../algebra/gram'
import { pathsToEar, perSide } from '../algebra/loudspeaker-vectors'
import { powerOf } from '../../signal/spectrum'
import type { Arrival } from './arrivals'
import type { Cell, Spread } from './cells'
import { addMovingHead, type EarPaths, keptShare } from './movement'
import { strayingAt } from './people'
import type { Seat } from './settings'

/** A room's reflections have a power that is even over this range, whatever their fine structure. */
const REST_OCTAVES = 1 / 3

/** A take, split into its direct sound and the rest, for each ear. */
export type SplitTake = readonly EarPaths[]

/** The spectra are at these frequencies, and may go on beyond them. */
export function splitTake(
  frequenciesHz: Float64Array,
  whole: PathSpectra,
  direct: PathSpectra,
  arrivals: PathMatrix<Arrival>,
): SplitTake {
  return perSide((ear) => {
    const own = pathsToEar(direct, ear).map((path) => withBins(path, frequenciesHz.length))
    const rest = pathsToEar(whole, ear).map((path, speaker) => ({
      re: sum(path.re, times(own[speaker].re, -1)),
      im: sum(path.im, times(own[speaker].im, -1)),
    }))
    const restPowers = rest.map((path) =>
      smoothOverOctaves(frequenciesHz, powerOf(path), REST_OCTAVES, 'values'),
    )
    return { direct: own, rest, restPowers, arrivals: arrivals.map((ears) => ears[ear]) }
  })
}

export interface SeatModel {
  /** For each ear, the mean of hᴴh over the cells and the listeners. `takeOf` gives a cell's take. */
  gramsOver(cells: readonly Cell[], takeOf: (index: number) => SplitTake): Gram[]
  /** The take's paths with only as much of their reflections as stays the same over the spreads. */
  lastingPart(take: SplitTake, spreads: readonly Spread[]): PathSpectra
}

export function seatModel(frequenciesHz: Float64Array, listener: Seat['listener']): SeatModel {
  const wavenumbers = times(frequenciesHz, (2 * Math.PI) / SPEED_OF_SOUND_M_PER_S)
  const stray = strayingAt(frequenciesHz, listener)
  return {
    gramsOver: (cells, takeOf) =>
      perSide((ear) => {
        const { arrivals } = takeOf(cells[0].index)[ear]
        const gram = emptyGram(arrivals.length, 2 * (frequenciesHz.length - 1))
        for (const cell of cells) addMovingHead(gram, takeOf(cell.index)[ear], wavenumbers, cell)
        return stray(gram, arrivals, cells)
      }),
    lastingPart(take, spreads) {
      const kept = keptShare(wavenumbers, spreads)
      return pathMatrix(take[0].direct.length, 2, (speaker, ear) => {
        const [direct, rest] = [take[ear].direct[speaker], scaled(take[ear].rest[speaker], kept)]
        return { re: sum(direct.re, rest.re), im: sum(direct.im, rest.im) }
      })
    },
  }
}
