// The crosstalk that a listener gets, read from the same expected matrices that the design methods minimise.
import { type Gram, powerThrough } from '../design/algebra/gram'
import { arrivalsIn, directSoundOf, type SeatTakes } from '../design/seat/arrivals'
import type { Cell } from '../design/seat/cells'
import { seatModel, splitTake } from '../design/seat/expected-grams'
import type { Seat } from '../design/seat/settings'
import {
  type EffectiveSeparation,
  effectiveSeparationOf,
  type Third,
  thirdsIn,
} from '../evaluation/effective-separation'
import { evaluationSize } from '../evaluation/indices'
import { remembered } from '../remembered'
import { type PathSpectra, spectraOf } from '../signal/path-spectra'
import { lengthOf, mapMatrix, pathMatrix, type PathSet } from '../signal/paths'
import { seededRandom } from '../signal/random'
import { type Role, stereoGain } from '../signal/roles'
import type { Band } from '../signal/spectrum'
import { sumOf } from '../signal/statistics'
import { delayOn, frequenciesOf, pickBins } from '../simulation/frequency-grid'
import { filtersAt, type LoadedDesign } from './loaded-design'

export interface SeatedFigures extends EffectiveSeparation {
  /** The same for plain stereo. */
  readonly naturalEffectiveDb: number
}

/** A silent ear then gives a finite ratio. */
const SILENCE = 1e-60

/** The bins are drawn at random, because evenly spaced ones could fall in step with a comb filter. */
function drawnFrom(whole: readonly Third[], binsPerBand: number): { bins: number[]; thirds: Third[] } {
  const random = seededRandom(1)
  const bins: number[] = []
  const thirds = whole.map((third) => {
    const [first, count] = [bins.length, third.end - third.first]
    const step = Math.max(1, count / binsPerBand)
    for (let n = 0; n < Math.min(count, binsPerBand); n++)
      bins.push(third.first + Math.floor((n + random()) * step))
    return { ...third, first, end: bins.length }
  })
  return { bins, thirds }
}

/** Scores a design for a head in any cells, on at most `binsPerBand` bins of each third octave. */
export type SeatScorer = (binsPerBand: number) => (cells: readonly Cell[]) => SeatedFigures

export function seatScorer(
  design: LoadedDesign,
  band: Band,
  takes: SeatTakes,
  listener: Seat['listener'],
  roles: readonly Role[],
): SeatScorer {
  const { plants, poses } = takes
  const { sampleRateHz } = plants[0]
  const size = evaluationSize(lengthOf(design.filters), Math.max(...plants.map(lengthOf)))
  const arrivals = arrivalsIn(takes)
  const transformed = remembered((set: PathSet) => spectraOf(set, size))
  const directOf = remembered((index: number) => directSoundOf(plants[index], arrivals[index]))
  const filtersOf = remembered((index: number) => filtersAt(design, poses[index]))

  return (binsPerBand) => {
    const { bins, thirds } = drawnFrom(thirdsIn(band, size, sampleRateHz), binsPerBand)
    const grid = { sampleRateHz, size, bins: Int32Array.from(bins) }
    const frequenciesHz = frequenciesOf(grid)
    const sampled = remembered((set: PathSet) => mapMatrix(transformed(set), (path) => pickBins(grid, path)))
    const takeOf = remembered((index: number) =>
      splitTake(frequenciesHz, sampled(plants[index]), sampled(directOf(index)), arrivals[index]),
    )
    const gramsOver = seatModel(frequenciesHz, listener, takeOf)
    const plain = pathMatrix(2, roles.length, (side, n) => delayOn(grid, 0, stereoGain(roles[n], side)))

    /** Adds the share `weight` of what these filters leak, for a head with these matrices at its two ears. */
    function addLeakage(
      sums: number[][],
      filters: PathSpectra,
      grams: readonly Gram[],
      weight: number,
    ): void {
      for (const input of [0, 1]) {
        const [leaked, wanted] = [1 - input, input].map((ear) => powerThrough(grams[ear], filters[input]))
        thirds.forEach(({ first, end }, n) => {
          const ratio = sumOf(leaked.subarray(first, end)) / (sumOf(wanted.subarray(first, end)) + SILENCE)
          sums[n][input] += weight * ratio
        })
      }
    }
    const separationOf = (sums: number[][]): EffectiveSeparation =>
      effectiveSeparationOf(thirds.map(({ centreHz }, n) => ({ centreHz, ratios: sums[n] })))

    return (cells) => {
      const [filtered, natural] = [0, 1].map(() => thirds.map(() => [0, 0]))
      for (const { index, weight, spreads } of cells) {
        const grams = gramsOver([{ index, weight: 1, spreads }])
        addLeakage(filtered, sampled(filtersOf(index)), grams, weight)
        addLeakage(natural, plain, grams, weight)
      }
      return { ...separationOf(filtered), naturalEffectiveDb: separationOf(natural).effectiveDb }
    }
  }
}
