import { gainToDb, powerToDb } from '../signal/decibels'
import { fft, fftSizeOf, type Spectrum } from '../signal/fft'
import { type PerPath, perPath } from '../signal/pair'
import { pairCascade, type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { scalePaths } from '../signal/paths'
import { delayed, powerAt } from '../signal/spectrum'
import type { Comparison, Loops } from './assessment'
import type { PlantModel } from './plant-model'
import type { FeedbackReport } from './report'
import { plus } from './spectral-algebra'
import type { Uncertainty } from './uncertainty'

/** Over the eleven octaves from 10 Hz, these points are about a fiftieth of an octave apart. */
const POINTS = 600
const LOWEST_HZ = 10

const rounded = (db: number): number => Math.round(100 * db) / 100

/** The design's curves at log-spaced frequencies, small enough to store. */
export function curvesOf(
  model: PlantModel,
  uncertainty: Uncertainty,
  { plants, drives }: Loops,
  comparison: Comparison,
): FeedbackReport['curves'] {
  const { sampleRateHz } = model.response
  const size = fftSizeOf(plants[0].LL)
  const bins = [
    ...new Set(
      Array.from({ length: POINTS }, (_, i) =>
        Math.ceil((size / 2) * ((2 * LOWEST_HZ) / sampleRateHz) ** (1 - i / (POINTS - 1))),
      ),
    ),
  ]
  const levels = (spectrum: Spectrum): number[] => bins.map((k) => rounded(powerToDb(powerAt(spectrum, k))))
  const pathLevels = (spectra: PairSpectra): PerPath<number[]> => perPath((name) => levels(spectra[name]))
  // A bound is about the peaks, so none may fall between two points.
  const peaks = (levelsDb: Float64Array): number[] => {
    const at = (k: number): number => Math.round((2 * k * (levelsDb.length - 1)) / size)
    return bins.map((k, i) => {
      const [from, to] = [at((k + (bins[i - 1] ?? k)) / 2), at((k + (bins[i + 1] ?? k)) / 2)]
      return rounded(levelsDb.subarray(from, to + 1).reduce((a, b) => Math.max(a, b)))
    })
  }
  const undelayed = pairSpectraOf(scalePaths(model.response, model.level), size)
  const modelled = perPath((name) =>
    delayed(undelayed[name], model.omittedDelaySamples + model.removedDelaySamples),
  )
  const filters = pairSpectraOf(comparison.leastSquares.filters, size)
  const [largest] = model.hankelSingularValues
  return {
    hankelDb: Array.from(model.hankelSingularValues, (value) => rounded(gainToDb(value) - gainToDb(largest))),
    frequenciesHz: bins.map((k) => (k * sampleRateHz) / size),
    measured: pathLevels(plants[0]),
    modelled: pathLevels(modelled),
    modelError: pathLevels(plus(plants[0], modelled, -1)),
    uncertaintyMatrix: peaks(uncertainty.matrixDb),
    uncertaintySums: peaks(uncertainty.sumsDb),
    positions: drives.map((drive, index) => ({
      loop: drive && pathLevels(pairCascade(plants[index], drive)),
      leastSquares: pathLevels(pairCascade(plants[index], filters)),
    })),
    prefilter: comparison.prefilter.map((taps) => levels(fft(taps, size))),
  }
}
