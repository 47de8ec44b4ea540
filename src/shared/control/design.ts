import { pairMatrix, requirePair } from '../signal/pair'
import { spectraOf } from '../signal/path-spectra'
import { type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { directPeakSample } from '../signal/gate'
import { requireInvertible, requirePlants } from '../design/plants/plant-checks'
import { evaluationSize, requireBand } from '../evaluation/indices'
import type { ReportProgress } from '../progress'
import { Refusal } from '../refusal'
import { parseSettings, type SettingValues } from '../settings'
import { fftSizeOf, nextPowerOfTwo } from '../signal/fft'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import { checksOf, closeLoops, compare, feedForwardEquivalent } from './assessment'
import { type Controller, isStableAlone } from './controller'
import { curvesOf } from './curves'
import { leastEffort } from './least-effort'
import { notesOn } from './notes'
import { asModelled, modelPlant, type PlantModel } from './plant-model'
import { type FeedbackReport, reportSchema } from './report'
import { bandOf, type FeedbackSettings, feedbackSettings } from './settings'
import { controllerFor, lowered, noController, type WeightedController } from './solve'
import { levelsToBound, uncertaintyOf } from './uncertainty'
import { NO_STABLE_LOOP, searchWeights } from './weight-search'
import type { Weights } from './weights'

export interface FeedbackRequest {
  /** The first is the nominal head position. */
  readonly plants: readonly Plant[]
  readonly settings?: SettingValues
  /** The weights are searched for unless they are given. */
  readonly weights?: Weights
}

export interface FeedbackDesign {
  readonly settings: FeedbackSettings
  readonly controller: Controller
  /** The nominal feed-forward equivalent. It has no feedback. */
  readonly filters: FilterSet
  readonly latencySamples: number
  readonly report: FeedbackReport
}

/** The search's grid holds this many times the modelled response, so that the inverse's ringing fits too. */
const SEARCH_GRID = { factor: 6, least: 1024, most: 4096 }
/** If the search's weights fail in the synthesis, W_s is lowered and the weight on effort raised by these in turn. */
const RETREATS_DB = [
  [0, 0],
  [0.3, 0],
  [1, 6],
  [3, 12],
  [10, 18],
]
/** About how many values of γ a synthesis tries. */
const GAMMA_TRIALS = 10

/** Samejima et al., sections 3 and 4: identification, weights, synthesis and checks. */
export function designFeedback(
  request: FeedbackRequest,
  report: ReportProgress = () => undefined,
): FeedbackDesign {
  const { plants } = request
  const settings = parseSettings(feedbackSettings, request.settings ?? {})
  requirePlants(plants)
  requirePair(plants[0].paths, 'Feedback control')
  const [{ sampleRateHz }] = plants
  const band = bandOf(settings, sampleRateHz)
  requireBand(band, sampleRateHz)
  if (request.weights) requireBelowNyquist(request.weights, sampleRateHz)
  const longest = Math.max(...plants.map(lengthOf))
  requireInvertible(spectraOf(plants[0], evaluationSize(0, longest)), band, sampleRateHz)

  report({ fraction: 0, message: 'Identifying a state-space model' })
  const model = modelPlant(plants[0], settings)
  const onGrid = (size: number): { model: PairSpectra; positions: PairSpectra[] } => ({
    model: pairSpectraOf(model.response, size),
    positions: plants.map((plant) => pairSpectraOf(asModelled(plant, model), size)),
  })
  const fine = onGrid(evaluationSize(longest, longest))
  requireInvertible(pairMatrix(fine.model), band, sampleRateHz)
  const uncertainty = uncertaintyOf(fine.model, fine.positions)

  let controller: WeightedController
  let gammas = 0
  const onGamma = (): void =>
    report({ fraction: 0.95 - 0.25 * Math.exp(-(2 * gammas++) / GAMMA_TRIALS), message: 'Iterating on γ' })
  if (request.weights) {
    controller = controllerFor(model, request.weights, onGamma)
    if (controller.gamma >= 1) {
      report({ fraction: 0.95, message: 'Finding out which demand to relax' })
      throw noController(model, request.weights, controller.gamma)
    }
  } else {
    const modelled = model.delaySamples + model.hankelSingularValues.length / 2
    const size = Math.min(
      SEARCH_GRID.most,
      nextPowerOfTwo(Math.max(SEARCH_GRID.least, SEARCH_GRID.factor * modelled)),
    )
    const boundDb = levelsToBound(
      settings.bound === 'matrix' ? uncertainty.matrixDb : uncertainty.sumsDb,
      fine.model,
    )
    const weights = searchWeights(
      { ...onGrid(size), sampleRateHz, band, boundDb, leastEffortDb: leastEffort(model.response) },
      settings.trials,
      (share) => report({ fraction: 0.2 + 0.5 * share, message: 'Searching for weights' }),
    )
    controller = firstSound(model, weights, plants, onGamma)
  }

  report({ fraction: 0.95, message: 'Checking the loop' })
  const { weights } = controller
  const loops = closeLoops(controller, plants, model)
  const checks = checksOf(controller, model, plants, fftSizeOf(loops.plants[0].LL))
  const comparison = compare(controller, loops, plants[0], band)
  if (settings.prefilter) controller = { ...controller, prefilter: comparison.prefilter }
  const filters = feedForwardEquivalent(controller, loops.plants[0], band)
  const facts = {
    sampleRateHz,
    band,
    gamma: controller.gamma,
    states: controller.a.length,
    weights,
    model: reportSchema.shape.model.parse({ ...model, states: model.system.a.rows }),
    checks,
    leastSquares: comparison.leastSquaresSize,
    positions: comparison.positions,
  }
  return {
    settings,
    controller,
    filters,
    latencySamples: directPeakSample(filters),
    report: {
      ...facts,
      notes: notesOn(facts, settings),
      curves: curvesOf(model, uncertainty, loops, comparison),
    },
  }
}

function requireBelowNyquist({ robustness, performance }: Weights, sampleRateHz: number): void {
  const section = [...robustness.sections, ...performance.sections].find(
    ({ frequencyHz }) => frequencyHz >= sampleRateHz / 2,
  )
  if (section)
    throw new Refusal(
      `A weight's sections must lie below half the sample rate (${sampleRateHz / 2} Hz); found ${section.frequencyHz} Hz.`,
    )
}

/** The search works on a coarse grid, so what it promises is confirmed here on the real controller. */
function firstSound(
  model: PlantModel,
  weights: Weights,
  plants: readonly Plant[],
  onGamma: () => void,
): WeightedController {
  for (const [retreatDb, effortDb] of RETREATS_DB) {
    const controller = controllerFor(
      model,
      lowered(lowered(weights, 'performance', retreatDb), 'effort', -effortDb),
      onGamma,
    )
    if (
      controller.gamma < 1 &&
      isStableAlone(controller) &&
      closeLoops(controller, plants, model).drives.every(Boolean)
    )
      return controller
  }
  throw new Refusal(NO_STABLE_LOOP)
}
