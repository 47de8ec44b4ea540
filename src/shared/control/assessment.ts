import { pairMatrix } from '../signal/pair'
import { pairCascade, pairPathsOf, type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { type Design, designFilters } from '../design/methods'
import { earLevels, indicesOf } from '../evaluation/indices'
import { Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { dbToGain, powerToDb } from '../signal/decibels'
import { fft, fftSizeOf } from '../signal/fft'
import { directPeakSample, firstArrivalSample } from '../signal/gate'
import { singularValues } from '../signal/path-spectra'
import { cropPaths, type FilterSet, lengthOf, mapPaths, type Plant, scalePaths } from '../signal/paths'
import { type Band, binFrequencies } from '../signal/spectrum'
import { type Controller, controllerResponse, stateSpaceOf } from './controller'
import { pathsEnergy } from './identification'
import { closeLoop, loopDrive, loopSize, prefiltered } from './loop'
import { asModelled, type PlantModel, withoutTail } from './plant-model'
import { flatteningPrefilter } from './prefilter'
import type { FeedbackReport, PositionReport } from './report'
import { simulateLoop } from './simulation'
import type { WeightedController } from './solve'
import { adjoint, identityPlus, plus, weighted } from './spectral-algebra'
import { type Weight, weightLevelsDb } from './weights'

/** The sample-by-sample check runs for several times the longest modelled response. */
const SIMULATED_SAMPLES = 2048
/** The feed-forward equivalent ends where this share of its energy is left. */
const DROPPED_TAIL = 1e-11
/** The least-squares method makes no shorter filters. */
const FEWEST_TAPS = 16

/** A controller with no pre-filter, closed around each measured plant. */
export interface Loops {
  readonly plants: readonly PairSpectra[]
  /** Each position's drive from r to the loudspeakers, or null where the loop is unstable. */
  readonly drives: readonly (PairSpectra | null)[]
}

export function closeLoops(controller: Controller, plants: readonly Plant[], model: PlantModel): Loops {
  const size = loopSize(controller, Math.max(lengthOf(model.response), ...plants.map(lengthOf)))
  const spectra = plants.map((plant) => pairSpectraOf(plant, size))
  return { plants: spectra, drives: spectra.map(loopDrive(controller, size)) }
}

export function checksOf(
  controller: WeightedController,
  model: PlantModel,
  plants: readonly Plant[],
  size: number,
): FeedbackReport['checks'] {
  const { sampleRateHz, weights } = controller
  const response = pairSpectraOf(scalePaths(controllerResponse(controller), model.level), size)
  const modelled = pairSpectraOf(model.response, size)
  const drive = closeLoop(modelled, response)
  const nominal = asModelled(plants[0], model)
  const nominalSpectra = pairSpectraOf(nominal, size)
  const nominalDrive = closeLoop(nominalSpectra, response)
  if (!drive || !nominalDrive) throw unstableAtNominal()

  const power = (weight: Weight): Float64Array =>
    weightLevelsDb(weight, binFrequencies(size, sampleRateHz), sampleRateHz).map((db) => dbToGain(2 * db))
  const complementary = pairCascade(modelled, drive)
  const squared = (matrix: PairSpectra): PairSpectra => pairCascade(adjoint(matrix), matrix)
  const squares = [
    weighted(squared(complementary), power(weights.robustness)),
    weighted(squared(identityPlus(complementary, -1)), power(weights.performance)),
    weighted(squared(drive), dbToGain(2 * weights.effortDb)),
  ]
  const peakGain = (matrix: PairSpectra): number => peakOf(singularValues(pairMatrix(matrix)).largest)

  const ears = pairPathsOf('plant', pairCascade(nominalSpectra, nominalDrive), sampleRateHz)
  const predicted = cropPaths(ears, 0, SIMULATED_SAMPLES)
  const simulated = simulateLoop(
    stateSpaceOf(controller),
    scalePaths(nominal, model.level),
    SIMULATED_SAMPLES,
  )
  const missed = mapPaths(simulated, (samples, input, ear) =>
    samples.map((value, n) => value - predicted.paths[input][ear][n]),
  )
  return {
    norm: Math.sqrt(peakGain(squares.reduce((total, square) => plus(total, square)))),
    smallGain: Math.max(
      ...plants.map((plant) =>
        peakGain(pairCascade(plus(pairSpectraOf(asModelled(plant, model), size), modelled, -1), drive)),
      ),
    ),
    simulationErrorDb: powerToDb(pathsEnergy(missed) / pathsEnergy(predicted)),
  }
}

function unstableAtNominal(): Refusal {
  return new Refusal(
    'The loop is unstable even at the nominal position. Raise W_m until it lies above the uncertainty, or ask for a smaller model error.',
  )
}

export interface Comparison {
  readonly prefilter: number[][]
  readonly leastSquares: Design
  readonly leastSquaresSize: FeedbackReport['leastSquares']
  readonly positions: PositionReport[]
}

/** Designs least squares with as little regularisation as the method allows, since the paper has none. */
export function equalLeastSquares(
  request: FeedbackReport['leastSquares'] & { plant: Plant; band: Band },
): Design {
  const { plant, band, taps, delaySamples } = request
  return designFilters({
    method: 'least-squares',
    plants: [plant],
    settings: { ...band, taps, delaySamples, regularisationDb: -120 },
  })
}

/** Scores the loop, with and without a pre-filter, beside least squares of equal size and delay (Samejima et al., section 4.1). */
export function compare(
  controller: Controller,
  { plants, drives }: Loops,
  nominal: Plant,
  band: Band,
): Comparison {
  const { sampleRateHz } = controller
  const size = fftSizeOf(plants[0].LL)
  const ears = drives.flatMap((drive, index) => (drive ? [pairCascade(plants[index], drive)] : []))
  const prefilter = flatteningPrefilter(ears, sampleRateHz, band)
  const inputs = prefilter.map((taps) => fft(taps, size))

  const taps = Math.max(FEWEST_TAPS, controller.a.length + 1)
  const peak = directPeakSample(pairPathsOf('plant', ears[0], sampleRateHz))
  const arrival = firstArrivalSample(nominal)
  const delaySamples = Math.max(arrival, Math.min(arrival + taps - 1, peak))
  const leastSquares = equalLeastSquares({ plant: nominal, band, taps, delaySamples })
  const filters = pairSpectraOf(leastSquares.filters, size)

  const positions = plants.map((plant, index): PositionReport => {
    const figuresOf = (drive: PairSpectra): PositionReport['leastSquares'] => {
      const { effectiveDb, weakestBandDb, separationDb, colourationDb, boostDb } = indicesOf(
        pairMatrix(drive),
        pairMatrix(plant),
        sampleRateHz,
        band,
      )
      return { effectiveDb, weakestBandDb, separationDb, colourationDb, boostDb }
    }
    const drive = drives[index]
    return {
      naturalDb: earLevels(pairMatrix(plant), sampleRateHz, band).separationDb,
      loop: drive && {
        ...figuresOf(drive),
        gainDb: earLevels(pairMatrix(pairCascade(plant, drive)), sampleRateHz, band).loudnessDb,
      },
      prefiltered: drive && figuresOf(prefiltered(drive, inputs)),
      leastSquares: figuresOf(filters),
    }
  })
  return { prefilter, leastSquares, leastSquaresSize: { taps, delaySamples }, positions }
}

/** The filters that do at the nominal position what the loop does, as loud as no filters. They have no feedback. */
export function feedForwardEquivalent(controller: Controller, nominal: PairSpectra, band: Band): FilterSet {
  const { sampleRateHz } = controller
  const drive = loopDrive(controller, fftSizeOf(nominal.LL))(nominal)
  if (!drive) throw unstableAtNominal()
  const [natural, looped] = [nominal, pairCascade(nominal, drive)].map(
    (ears) => earLevels(pairMatrix(ears), sampleRateHz, band).loudnessDb,
  )
  const filters = scalePaths(pairPathsOf('filters', drive, sampleRateHz), dbToGain(natural - looped))
  return withoutTail(filters, DROPPED_TAIL * pathsEnergy(filters))
}
