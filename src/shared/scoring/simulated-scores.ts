import { type Controller, controllerResponse } from '../control/controller'
import { targetLevelsDb } from '../evaluation/target'
import type { Pose } from '../geometry'
import { Refusal } from '../refusal'
import { nextPowerOfTwo } from '../signal/fft'
import { cascade, type PathSpectra, spectraOf } from '../signal/path-spectra'
import { lengthOf, mapMatrix } from '../signal/paths'
import { seededRandom } from '../signal/random'
import { firstTwoRoles, type Role, stereoSpectra } from '../signal/roles'
import { type Band, multiplyBy } from '../signal/spectrum'
import type { Electronics } from '../simulation/electronics'
import { delayOn, frequenciesOf, pickBins, wholeGrid } from '../simulation/frequency-grid'
import type { HrirSet } from '../signal/hrir-set'
import { pathRenderer, responseDurationS } from '../simulation/plant'
import { usableFrequencyHz } from '../simulation/receivers'
import { type Scene, sceneProblem } from '../simulation/scenes'
import { soundField } from '../simulation/sound-field'
import { thirdsIn } from '../evaluation/effective-separation'
import {
  evaluationSize,
  type Figures,
  figuresOf,
  levelsOver,
  requireBand,
  type Sampling,
} from '../evaluation/indices'
import type { PoseOutcome } from '../evaluation/movement'
import { filtersAt, type LoadedDesign } from './loaded-design'
import { driveOf } from './scorer'

export interface Simulation {
  readonly head: HrirSet
  readonly scene: Scene
  readonly electronics?: Electronics
  /** By default the first two loudspeakers are plain stereo's. */
  readonly roles?: readonly Role[]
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

/** Scores a design with the simulated head at any pose. All that the poses share is worked out once. */
export function simulatedScorer(
  { head, scene, electronics, roles = firstTwoRoles(scene.loudspeakers.length) }: Simulation,
  design: LoadedDesign,
  band: Band,
): (pose: Pose) => PoseOutcome {
  const { filters, controller } = design
  const { sampleRateHz } = controller ?? filters
  const scoredBand = simulatedBand(head, band, sampleRateHz)
  const durationS = responseDurationS(head, scene)
  const plantSamples = Math.ceil((durationS + Math.max(0, electronics?.delayS ?? 0)) * sampleRateHz)

  const size = controller
    ? shortestLoopSize(controller, plantSamples)
    : evaluationSize(lengthOf(filters), plantSamples)
  const strata = stratify(scoredBand, size, sampleRateHz)
  const grid = { sampleRateHz, size, bins: Int32Array.from(strata.bins) }
  const picked = (spectra: PathSpectra): PathSpectra => mapMatrix(spectra, (path) => pickBins(grid, path))
  const frequenciesHz = frequenciesOf(grid)
  const figuresOn = (plant: PathSpectra, drive: PathSpectra): Figures => {
    const stereo = stereoSpectra(plant, roles)
    const targetDb = design.target && targetLevelsDb(design.target, stereo, frequenciesHz)
    return figuresOf(levelsOver(stereo, strata), levelsOver(cascade(plant, drive), strata, targetDb))
  }

  if (!controller) {
    const field = soundField(head, scene, grid)
    const still = picked(spectraOf(filters, size))
    const drive = (pose: Pose): PathSpectra =>
      design.bank ? picked(spectraOf(filtersAt(design, pose), size)) : still
    return (pose) => (sceneProblem(scene, pose) ? 'none' : figuresOn(field(pose), drive(pose)))
  }

  // Stability depends on every bin, so a loop needs the whole plant at each pose.
  const plantAt = pathRenderer(head, scene, sampleRateHz, durationS, 'ears')
  const whole = wholeGrid(sampleRateHz, size)
  const added = delayOn(whole, electronics?.delayS ?? 0, electronics?.gain ?? 1)
  const closed = driveOf(design, size)
  return (pose) => {
    if (sceneProblem(scene, pose)) return 'none'
    const plant = mapMatrix(spectraOf(plantAt(pose), size), (path) => multiplyBy(path, added))
    const drive = closed(plant, pose)
    return drive ? figuresOn(picked(plant), picked(drive)) : 'unstable'
  }
}

const LOOP_RESOLUTION_HZ = 12

/** Every bin costs a loop time at every pose, so it gets the shortest transform that holds det(I + PC). */
function shortestLoopSize(controller: Controller, plantSamples: number): number {
  const loopSamples = lengthOf(controllerResponse(controller)) + 2 * plantSamples
  return nextPowerOfTwo(Math.max(loopSamples, controller.sampleRateHz / LOOP_RESOLUTION_HZ))
}

/** No stratum spans more than these shares of the band: in log frequency for separation, and in linear for σ. */
const LOG_STRATA = 400
const LINEAR_STRATA = 250

/**
 * The figures are means over thousands of bins, and a few hundred estimate them well. Each is drawn at random
 * from its stratum, because evenly spaced ones could fall in step with a comb filter or with the design's own bins.
 */
function stratify(band: Band, size: number, sampleRateHz: number): Sampling & { bins: number[] } {
  const whole = thirdsIn(band, size, sampleRateHz)
  if (whole.length === 0) throw new Refusal('The band is too narrow to score.')
  const random = seededRandom(1)
  const growth = Math.log(band.highHz / band.lowHz) / LOG_STRATA
  const widest = (whole[whole.length - 1].end - whole[0].first) / LINEAR_STRATA
  const [bins, counts, weights]: number[][] = [[], [], []]
  const thirds = whole.map((third) => {
    const first = bins.length
    for (let start = third.first; start < third.end;) {
      const count = Math.min(Math.max(1, Math.round(Math.min(start * growth, widest))), third.end - start)
      bins.push(start + Math.floor(random() * count))
      counts.push(count)
      weights.push(Math.log((start + count - 0.5) / (start - 0.5)))
      start += count
    }
    return { ...third, first, end: bins.length }
  })
  return { bins, first: 0, last: bins.length - 1, thirds, counts, weights }
}
