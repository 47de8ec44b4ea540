import { controllerResponse } from '../control/controller'
import type { Pose } from '../geometry'
import { Refusal } from '../refusal'
import { powerToDb } from '../signal/decibels'
import { nextPowerOfTwo } from '../signal/fft'
import { pairMatrix, perPath, requirePair } from '../signal/pair'
import { pairCascade, type PairSpectra, pairSpectraOf } from '../signal/pair-spectra'
import { lengthOf } from '../signal/paths'
import { seededRandom } from '../signal/random'
import { type Band, binsIn, powerAt } from '../signal/spectrum'
import type { Chain } from '../simulation/chain'
import { multiplyBy, pickBins, setDelay, wholeGrid, zerosOn } from '../simulation/frequency-grid'
import type { HrirSet } from '../signal/hrir-set'
import { pathRenderer, responseDurationS } from '../simulation/plant'
import { usableFrequencyHz } from '../simulation/receivers'
import { type Scene, sceneProblem } from '../simulation/scenes'
import { soundField } from '../simulation/sound-field'
import { type Compensator, compensatorSize, prepareCompensator } from '../control/compensator'
import { type BandLeakage, effectiveSeparationOf, thirdOctavesOf } from '../evaluation/effective-separation'
import { requireBand } from '../evaluation/indices'
import type { Figures, Score } from '../evaluation/movement'

export interface Simulation {
  readonly head: HrirSet
  readonly scene: Scene
  readonly chain?: Chain
}

/** The part of `band` in which the head has data. */
export function simulatedBand(head: HrirSet, band: Band, sampleRateHz: number): Band {
  requireBand(band, sampleRateHz)
  const topHz = Math.floor(usableFrequencyHz(head, sampleRateHz))
  if (band.lowHz >= topHz) {
    throw new Refusal(`The simulator ends at ${topHz} Hz; found a band from ${band.lowHz} Hz up.`)
  }
  return { lowHz: band.lowHz, highHz: Math.min(band.highHz, topHz) }
}

/** Scores `compensator` with the simulated head at any pose. All that the poses share is worked out once. */
export function simulatedScorer(
  { head, scene, chain }: Simulation,
  compensator: Compensator,
  band: Band,
): (pose: Pose) => Score {
  const { sampleRateHz } = compensator.kind === 'filters' ? compensator.filters : compensator.controller
  const scoredBand = simulatedBand(head, band, sampleRateHz)
  const plantSamples = Math.ceil(
    (responseDurationS(head, scene) + Math.max(0, chain?.delayS ?? 0)) * sampleRateHz,
  )

  const size = transformSize(compensator, plantSamples)
  const strata = stratify(binsIn(scoredBand, size, sampleRateHz))
  const grid = { sampleRateHz, size, bins: Int32Array.from(strata, ({ bin }) => bin) }
  const thirds = thirdOctavesOf(scoredBand).map((third) => strataIn(third, strata, sampleRateHz / size))
  const picked = (spectra: PairSpectra): PairSpectra => perPath((name) => pickBins(grid, spectra[name]))

  if (compensator.kind === 'filters') {
    const field = soundField(head, scene, grid)
    const filters = picked(pairSpectraOf(compensator.filters, size))
    return (pose) => (sceneProblem(scene, pose) ? 'none' : figuresOver(strata, thirds, field(pose), filters))
  }

  // Stability depends on every bin, so a loop needs the whole plant at each pose.
  const plantAt = pathRenderer(head, scene, sampleRateHz, responseDurationS(head, scene), 'ears')
  const whole = wholeGrid(sampleRateHz, size)
  const added = setDelay(zerosOn(whole), whole, chain?.delayS ?? 0, chain?.gain ?? 1)
  const prepared = prepareCompensator(compensator, size)
  return (pose) => {
    if (sceneProblem(scene, pose)) return 'none'
    const spectra = pairSpectraOf(plantAt(pose), size)
    const plant = perPath((name) => multiplyBy(spectra[name], added))
    const filters = prepared.filtersFor(pairMatrix(plant))
    return filters ? figuresOver(strata, thirds, picked(plant), picked(requirePair(filters))) : 'unstable'
  }
}

const LOOP_RESOLUTION_HZ = 12

/** Every bin costs a loop time at every pose, so it gets the shortest transform that holds det(I + PC). */
function transformSize(compensator: Compensator, plantSamples: number): number {
  if (compensator.kind === 'filters') return compensatorSize(compensator, plantSamples)
  const { controller } = compensator
  const loopSamples = lengthOf(controllerResponse(controller)) + 2 * plantSamples
  return nextPowerOfTwo(Math.max(loopSamples, controller.sampleRateHz / LOOP_RESOLUTION_HZ))
}

/** One bin that stands for `count` neighbouring ones, whose weights 1/k sum to `weight`. */
interface Stratum {
  readonly bin: number
  readonly count: number
  readonly weight: number
}

/** No stratum spans more than these shares of the band: in log frequency for β, and in linear for σ. */
const LOG_STRATA = 400
const LINEAR_STRATA = 250

/**
 * β and σ are means over thousands of bins, and a few hundred estimate them well. Each is drawn at random
 * from its stratum, because evenly spaced ones could fall in step with a comb filter or with the design's own bins.
 */
function stratify({ first, last }: { first: number; last: number }): Stratum[] {
  if (last < first) throw new Refusal('The band is too narrow to score.')
  const random = seededRandom(1)
  const growth = Math.log(last / first) / LOG_STRATA
  const strata: Stratum[] = []
  for (let start = first; start <= last;) {
    const span = Math.max(1, Math.round(Math.min(start * growth, (last - first) / LINEAR_STRATA)))
    const count = Math.min(span, last + 1 - start)
    const weight = Math.log((start + count - 0.5) / (start - 0.5))
    strata.push({ bin: start + Math.floor(random() * count), count, weight })
    start += count
  }
  return strata
}

/** The strata of one third octave, by their index. */
interface Third {
  readonly centreHz: number
  readonly members: readonly number[]
}

function strataIn({ lowHz, highHz }: Band, strata: readonly Stratum[], binHz: number): Third {
  const members = strata.flatMap(({ bin }, k) => (bin * binHz >= lowHz && bin * binHz < highHz ? [k] : []))
  return { centreHz: Math.sqrt(lowHz * highHz), members }
}

function leakageOver(strata: readonly Stratum[], thirds: readonly Third[], ears: PairSpectra): BandLeakage[] {
  return thirds.flatMap(({ centreHz, members }) => {
    const [LL, LR, RL, RR] = [ears.LL, ears.LR, ears.RL, ears.RR].map((path) =>
      members.reduce((sum, k) => sum + strata[k].count * powerAt(path, k), 1e-60),
    )
    return members.length > 0 ? [{ centreHz, ratios: [LR / LL, RL / RR] }] : []
  })
}

/** The definitions of `earLevels`, on spectra that hold one value per stratum. */
function figuresOver(
  strata: readonly Stratum[],
  thirds: readonly Third[],
  plant: PairSpectra,
  filters: PairSpectra,
): Figures {
  const ears = pairCascade(plant, filters)
  const ratioDb = ({ LL, LR, RL, RR }: PairSpectra, k: number): number =>
    (powerToDb(powerAt(LL, k) * powerAt(RR, k)) - powerToDb(powerAt(LR, k) * powerAt(RL, k))) / 2
  let [natural, separation, weights] = [0, 0, 0]
  strata.forEach(({ weight }, k) => {
    natural += weight * ratioDb(plant, k)
    separation += weight * ratioDb(ears, k)
    weights += weight
  })
  const [left, right] = [ears.LL, ears.RR].map((intended) => {
    let [sum, squares, counts] = [0, 0, 0]
    strata.forEach(({ count }, k) => {
      const db = powerToDb(powerAt(intended, k))
      sum += count * db
      squares += count * db * db
      counts += count
    })
    return Math.sqrt(Math.max(0, squares / counts - (sum / counts) ** 2))
  })
  return {
    ...effectiveSeparationOf(leakageOver(strata, thirds, ears)),
    naturalEffectiveDb: effectiveSeparationOf(leakageOver(strata, thirds, plant)).effectiveDb,
    naturalDb: natural / weights,
    separationDb: separation / weights,
    colourationDb: (left + right) / 2,
  }
}
