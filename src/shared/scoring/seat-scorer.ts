// The crosstalk that a listener gets, read from the same expected matrices that the design methods minimise.
import { type Gram, powerThrough } from '../design/algebra/gram'
import { arrivalsIn, directSoundOf, type SeatTakes } from '../design/seat/arrivals'
import type { Cell } from '../design/seat/cells'
import { seatModel, splitTake } from '../design/seat/expected-grams'
import type { Seat } from '../design/seat/settings'
import {
  type EffectiveSeparation,
  effectiveSeparationOf,
  thirdOctavesOf,
} from '../evaluation/effective-separation'
import { evaluationSize } from '../evaluation/indices'
import { remembered } from '../remembered'
import { spectraOf } from '../signal/path-spectra'
import { lengthOf, mapMatrix, pathMatrix, type PathSet } from '../signal/paths'
import { seededRandom } from '../signal/random'
import { type Role, stereoGain } from '../signal/roles'
import type { Band } from '../signal/spectrum'
import { sumOf } from '../signal/statistics'
import { pickBins, zerosOn } from '../simulation/frequency-grid'
import { filtersAt, type LoadedDesign } from './loaded-design'

export interface SeatedFigures extends EffectiveSeparation {
  /** The same for plain stereo. */
  readonly naturalEffectiveDb: number
}

/** A silent ear then gives a finite ratio. */
const SILENCE = 1e-60

interface Sampling {
  readonly bins: readonly number[]
  /** The third octaves, each with the index of its first sample and of the one after its last. */
  readonly bands: readonly { readonly centreHz: number; readonly first: number; readonly end: number }[]
}

/** The bins are drawn at random, because evenly spaced ones could fall in step with a comb filter. */
function sampling(band: Band, size: number, sampleRateHz: number, binsPerBand: number): Sampling {
  const binAt = (hz: number): number => Math.ceil((hz * size) / sampleRateHz)
  const random = seededRandom(1)
  const bins: number[] = []
  const bands = thirdOctavesOf(band).flatMap(({ lowHz, highHz }) => {
    const [start, count, first] = [binAt(lowHz), binAt(highHz) - binAt(lowHz), bins.length]
    const step = Math.max(1, count / binsPerBand)
    for (let n = 0; n < Math.min(count, binsPerBand); n++)
      bins.push(start + Math.floor((n + random()) * step))
    return count > 0 ? [{ centreHz: Math.sqrt(lowHz * highHz), first, end: bins.length }] : []
  })
  return { bins, bands }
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
    const { bins, bands } = sampling(band, size, sampleRateHz, binsPerBand)
    const frequenciesHz = Float64Array.from(bins, (bin) => (bin * sampleRateHz) / size)
    const grid = { sampleRateHz, size, bins: Int32Array.from(bins) }
    const sampled = remembered((set: PathSet) => mapMatrix(transformed(set), (path) => pickBins(grid, path)))
    const takeOf = remembered((index: number) =>
      splitTake(frequenciesHz, sampled(plants[index]), sampled(directOf(index)), arrivals[index]),
    )
    const gramsOver = seatModel(frequenciesHz, listener, takeOf)
    const plain = pathMatrix(2, roles.length, (side, speaker) => {
      const { re, im } = zerosOn(grid)
      return { re: re.fill(stereoGain(roles[speaker], side)), im }
    })

    return (cells) => {
      const [filtered, natural] = [0, 1].map(() =>
        bands.map(({ centreHz }) => ({ centreHz, ratios: [0, 0] })),
      )
      for (const { index, weight, spreads } of cells) {
        const grams = gramsOver([{ index, weight: 1, spreads }])
        sampled(filtersOf(index)).forEach((filters, input) => {
          const add = (leakage: typeof filtered, powerAtEar: (gram: Gram) => Float64Array): void => {
            const [leaked, wanted] = [grams[1 - input], grams[input]].map(powerAtEar)
            bands.forEach(({ first, end }, n) => {
              const ratio =
                sumOf(leaked.subarray(first, end)) / (sumOf(wanted.subarray(first, end)) + SILENCE)
              leakage[n].ratios[input] += weight * ratio
            })
          }
          add(filtered, (gram) => powerThrough(gram, filters))
          add(natural, (gram) => powerThrough(gram, plain[input]))
        })
      }
      return {
        ...effectiveSeparationOf(filtered),
        naturalEffectiveDb: effectiveSeparationOf(natural).effectiveDb,
      }
    }
  }
}
