import { type Controller, controllerResponse } from '../control/controller'
import { targetLevelsDb } from '../evaluation/target'
import type { Pose } from '../geometry'
import { Refusal } from '../refusal'
import { powerToDb } from '../signal/decibels'
import { nextPowerOfTwo, type Spectrum } from '../signal/fft'
import { cascade, type PathSpectra, spectraOf } from '../signal/path-spectra'
import { lengthOf, mapMatrix } from '../signal/paths'
import { seededRandom } from '../signal/random'
import { firstTwoRoles, type Role, stereoSpectra } from '../signal/roles'
import { type Band, powerAt } from '../signal/spectrum'
import type { Electronics } from '../simulation/electronics'
import {
  frequenciesOf,
  multiplyBy,
  pickBins,
  setDelay,
  wholeGrid,
  zerosOn,
} from '../simulation/frequency-grid'
import type { HrirSet } from '../signal/hrir-set'
import { pathRenderer, responseDurationS } from '../simulation/plant'
import { usableFrequencyHz } from '../simulation/receivers'
import { type Scene, sceneProblem } from '../simulation/scenes'
import { soundField } from '../simulation/sound-field'
import { type BandLeakage, effectiveSeparationOf, thirdOctavesOf } from '../evaluation/effective-separation'
import { evaluationSize, requireBand } from '../evaluation/indices'
import type { Figures, PoseOutcome } from '../evaluation/movement'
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
  const plantSamples = Math.ceil(
    (responseDurationS(head, scene) + Math.max(0, electronics?.delayS ?? 0)) * sampleRateHz,
  )

  const size = controller
    ? shortestLoopSize(controller, plantSamples)
    : evaluationSize(lengthOf(filters), plantSamples)
  const strata = stratify(scoredBand, size, sampleRateHz)
  const grid = { sampleRateHz, size, bins: Int32Array.from(strata, ({ bin }) => bin) }
  const picked = (spectra: PathSpectra): PathSpectra => mapMatrix(spectra, (path) => pickBins(grid, path))
  const frequenciesHz = frequenciesOf(grid)
  const figuresOn = (plant: PathSpectra, drive: PathSpectra): Figures => {
    const stereo = stereoSpectra(plant, roles)
    const targetDb = design.target && targetLevelsDb(design.target, stereo, frequenciesHz)
    return figuresOver(strata, stereo, cascade(plant, drive), targetDb)
  }

  if (!controller) {
    const field = soundField(head, scene, grid)
    const still = picked(spectraOf(filters, size))
    const drive = (pose: Pose): PathSpectra =>
      design.bank ? picked(spectraOf(filtersAt(design, pose), size)) : still
    return (pose) => (sceneProblem(scene, pose) ? 'none' : figuresOn(field(pose), drive(pose)))
  }

  // Stability depends on every bin, so a loop needs the whole plant at each pose.
  const plantAt = pathRenderer(head, scene, sampleRateHz, responseDurationS(head, scene), 'ears')
  const whole = wholeGrid(sampleRateHz, size)
  const added = setDelay(zerosOn(whole), whole, electronics?.delayS ?? 0, electronics?.gain ?? 1)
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

/** One bin that stands for `count` neighbouring ones, whose weights 1/k sum to `weight`. */
interface Stratum {
  readonly bin: number
  readonly count: number
  readonly weight: number
  /** The centre of the third octave that it lies in. */
  readonly centreHz: number
}

/** No stratum spans more than these shares of the band: in log frequency for separation, and in linear for σ. */
const LOG_STRATA = 400
const LINEAR_STRATA = 250

/**
 * The figures are means over thousands of bins, and a few hundred estimate them well. Each is drawn at random
 * from its stratum, because evenly spaced ones could fall in step with a comb filter or with the design's own bins.
 */
function stratify(band: Band, size: number, sampleRateHz: number): Stratum[] {
  const binAt = (hz: number): number => Math.ceil((hz * size) / sampleRateHz)
  const random = seededRandom(1)
  const growth = Math.log(band.highHz / band.lowHz) / LOG_STRATA
  const widest = (binAt(band.highHz) - binAt(band.lowHz)) / LINEAR_STRATA
  const strata: Stratum[] = []
  for (const { lowHz, highHz } of thirdOctavesOf(band)) {
    const centreHz = Math.sqrt(lowHz * highHz)
    for (let start = binAt(lowHz), end = binAt(highHz); start < end;) {
      const count = Math.min(Math.max(1, Math.round(Math.min(start * growth, widest))), end - start)
      const weight = Math.log((start + count - 0.5) / (start - 0.5))
      strata.push({ bin: start + Math.floor(random() * count), count, weight, centreHz })
      start += count
    }
  }
  if (strata.length === 0) throw new Refusal('The band is too narrow to score.')
  return strata
}

/** The definitions of `indicesOf`, on spectra that hold one value per stratum. */
function figuresOver(
  strata: readonly Stratum[],
  stereo: PathSpectra,
  ears: PathSpectra,
  targetDb?: Float64Array,
): Figures {
  const [left, right] = [ears[0][0], ears[1][1]].map((intended) => deviationOver(strata, intended, targetDb))
  return {
    ...effectiveSeparationOf(leakageOver(strata, ears)),
    naturalEffectiveDb: effectiveSeparationOf(leakageOver(strata, stereo)).effectiveDb,
    naturalDb: betaOver(strata, stereo),
    separationDb: betaOver(strata, ears),
    colourationDb: (left + right) / 2,
  }
}

function leakageOver(strata: readonly Stratum[], [[LL, LR], [RL, RR]]: PathSpectra): BandLeakage[] {
  const bands: BandLeakage[] = []
  for (let k = 0; k < strata.length;) {
    const { centreHz } = strata[k]
    let [ll, lr, rl, rr] = [0, 0, 0, 0]
    for (; k < strata.length && strata[k].centreHz === centreHz; k++) {
      const { count } = strata[k]
      ll += count * powerAt(LL, k)
      lr += count * powerAt(LR, k)
      rl += count * powerAt(RL, k)
      rr += count * powerAt(RR, k)
    }
    bands.push({ centreHz, ratios: [lr / ll, rl / rr] })
  }
  return bands
}

function betaOver(strata: readonly Stratum[], [[LL, LR], [RL, RR]]: PathSpectra): number {
  let [sum, weights] = [0, 0]
  strata.forEach(({ weight }, k) => {
    sum += weight * (powerToDb(powerAt(LL, k) * powerAt(RR, k)) - powerToDb(powerAt(LR, k) * powerAt(RL, k)))
    weights += weight
  })
  return sum / weights / 2
}

function deviationOver(strata: readonly Stratum[], intended: Spectrum, targetDb?: Float64Array): number {
  let [sum, squares, counts] = [0, 0, 0]
  strata.forEach(({ count }, k) => {
    const db = powerToDb(powerAt(intended, k)) - (targetDb?.[k] ?? 0)
    sum += count * db
    squares += count * db * db
    counts += count
  })
  return Math.sqrt(Math.max(0, squares / counts - (sum / counts) ** 2))
}
