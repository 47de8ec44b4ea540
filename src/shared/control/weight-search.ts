import { earLevels } from '../evaluation/indices'
import { Refusal } from '../refusal'
import { peakOf } from '../signal/audio'
import { dbToGain, gainToDb, powerToDb } from '../signal/decibels'
import { pairMatrix } from '../signal/pair'
import { pairCascade, pairPathsOf, type PairSpectra } from '../signal/pair-spectra'
import { singularValues } from '../signal/path-spectra'
import { cropPaths, lengthOf } from '../signal/paths'
import { type Band, binFrequencies } from '../signal/spectrum'
import { averageOf, leastBy } from '../signal/statistics'
import { pathsEnergy } from './identification'
import { closeLoop, isStable } from './loop'
import { minimise } from './minimise'
import { previewer } from './preview'
import { identityPlus, inverse, plus } from './spectral-algebra'
import { EFFORT_RANGE, reciprocal, type Section, type Weight, weightLevelsDb, type Weights } from './weights'

export interface SearchProblem {
  readonly sampleRateHz: number
  readonly band: Band
  /** The spectra are on the search's own grid, at level 1. */
  readonly model: PairSpectra
  readonly positions: readonly PairSpectra[]
  /** What W_m must lie above, at equal steps from 0 Hz to half the rate. */
  readonly boundDb: Float64Array
  readonly leastEffortDb: (robustness: Weight) => number
}

/** What one decibel of each costs. Leak is the crosstalk's mean amplitude, so the worst positions count most. */
const COST_PER_DB = { leak: 3, colouration: 1, gain: 0.2, boost: 0.2, ringing: 0.5 }
/** The controller's energy in the grid's second half. More means that it is nearly unstable, and the preview inexact. */
const FREE_RINGING_DB = -40
/** Separation beyond 40 dB is worth nothing. */
const LEAST_LEAK = 0.01
/** The search's first steps. Frequency and Q move by a factor. */
const STEP = { factor: 1.5, gainDb: 5 }
/** Below this range the loudspeakers’ drive is hardly bounded, and above it the loop hardly cancels. */
const EFFORT_DB = { start: -42, min: -54, max: -10 }
/** A small uncertainty allows so much gain that the controller itself is unstable. W_m then goes this much higher. */
const MARGINS_DB = [0, 6, 12, 18, 24]
/** This gives the simplex a hundred trials for each parameter of three shelves. */
const FIT_EVALUATIONS = 900
/** This many log-spaced points are about twenty to the octave, far finer than a shelf. */
const FIT_POINTS = 200

export const NO_STABLE_LOOP =
  'No weights gave a loop that is stable at every position. Leave out the farthest positions, or let W_m bound the largest singular value.'

const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value))

/**
 * The paper's recipe with a search in place of trial and error. W_m is first fitted closely above the uncertainty.
 * W_s is its reciprocal with one more peak, at the highest gain for which a controller exists. A simplex search then
 * moves every section, and the weight on effort, while W_m stays above the uncertainty.
 */
export function searchWeights(
  problem: SearchProblem,
  trials: number,
  onTrial: (fraction: number) => void,
): Weights {
  const { sampleRateHz, model } = problem
  const preview = previewer(model, sampleRateHz)
  // A section below a few bins would ring for longer than the grid can show.
  const lowestHz = Math.max(10, sampleRateHz / (model.LL.re.length - 1))
  const moved = (sections: readonly Section[], steps: readonly number[]): Section[] =>
    sections.map(({ kind, frequencyHz, gainDb, q }, i) => ({
      kind,
      frequencyHz: Number(
        clamp(frequencyHz * STEP.factor ** steps[3 * i], lowestHz, 0.49 * sampleRateHz).toPrecision(4),
      ),
      gainDb: Number(clamp(gainDb + STEP.gainDb * steps[3 * i + 1], -60, 60).toFixed(1)),
      q: Number(clamp(q * STEP.factor ** steps[3 * i + 2], 0.2, 5).toFixed(2)),
    }))
  const above = bounding(problem)
  const fitted = fitSections(problem, lowestHz, moved)

  let best: { cost: number; weights: Weights } | undefined
  let done = 0
  const costOf = (sections: readonly Section[], effortDb: number, marginDb: number): number => {
    onTrial(Math.min(1, done++ / trials))
    const robustness = above(sections.slice(0, -1), marginDb)
    const performance = { gainDb: 0, sections: [...reciprocal(robustness).sections, ...sections.slice(-1)] }
    const result = preview({
      robustness,
      performance,
      effortDb: clamp(Math.ceil(problem.leastEffortDb(robustness)), effortDb, EFFORT_RANGE.max),
    })
    const cost = (result && loopCost(problem, result.drive)) ?? Infinity
    if (result && cost < (best?.cost ?? Infinity)) best = { cost, weights: result.weights }
    return cost
  }

  // Below the band nothing is to be gained, and a loudspeaker needs the most drive: a high W_m shuts the loop there.
  const shut = fitted.with(0, { kind: 'lowShelf', frequencyHz: 0.8 * problem.band.lowHz, gainDb: 35, q: 0.9 })
  const starts = [fitted, shut].flatMap((sections) =>
    [6, 18, 54].flatMap((bins) =>
      [6, 20].map((gainDb): Section[] => [
        ...sections,
        { kind: 'peak', frequencyHz: bins * lowestHz, gainDb, q: 0.7 },
      ]),
    ),
  )
  const rest = new Array<number>(3 * starts[0].length + 1).fill(0)
  const effortAt = (step: number): number =>
    Math.round(clamp(EFFORT_DB.start + STEP.gainDb * step, EFFORT_DB.min, EFFORT_DB.max))
  for (const marginDb of MARGINS_DB) {
    const costs = starts.map((sections) => costOf(moved(sections, rest), EFFORT_DB.start, marginDb))
    if (!best) continue
    const start = starts[costs.indexOf(best.cost)]
    const costAt = (steps: readonly number[]): number =>
      costOf(moved(start, steps), effortAt(steps[rest.length - 1]), marginDb)
    if (done < trials) minimise(costAt, rest.length, trials - done)
    return best.weights
  }
  throw new Refusal(NO_STABLE_LOOP)
}

/** Gives sections the lowest gain at which they lie `marginDb` above the bound at every bin. */
function bounding({
  boundDb,
  sampleRateHz,
}: SearchProblem): (sections: Section[], marginDb: number) => Weight {
  const frequenciesHz = binFrequencies(2 * (boundDb.length - 1), sampleRateHz)
  return (sections, marginDb) => {
    const levels = weightLevelsDb({ gainDb: 0, sections }, frequenciesHz, sampleRateHz)
    const gainDb = boundDb.reduce((most, db, k) => Math.max(most, db - levels[k]), -Infinity)
    return { gainDb: Math.ceil(100 * (gainDb + marginDb)) / 100, sections }
  }
}

/** Three shelves, for the bass, the rise with head movement and the top, with the least mean excess per octave. */
function fitSections(
  { boundDb, sampleRateHz }: SearchProblem,
  lowestHz: number,
  moved: (sections: readonly Section[], steps: readonly number[]) => Section[],
): Section[] {
  const last = boundDb.length - 1
  const edge = (i: number): number =>
    Math.floor(((2 * lowestHz) / sampleRateHz) ** (1 - i / FIT_POINTS) * last)
  const frequenciesHz = Float64Array.from(
    { length: FIT_POINTS },
    (_, i) => (edge(i) * sampleRateHz) / (2 * last),
  )
  const cellsDb = frequenciesHz.map((_, i) =>
    boundDb.subarray(i && edge(i), edge(i + 1) + 1).reduce((a, b) => Math.max(a, b)),
  )
  const excessDb = (sections: Section[]): number => {
    const gaps = weightLevelsDb({ gainDb: 0, sections }, frequenciesHz, sampleRateHz).map(
      (db, i) => db - cellsDb[i],
    )
    // Of equally close fits, the plainest wins.
    const plainness = 0.01 * sections.reduce((total, { gainDb }) => total + Math.abs(gainDb), 0)
    return averageOf(gaps) - Math.min(...gaps) + plainness
  }
  const fits = [0.003, 0.02, 0.1].map((share) => {
    const start: Section[] = [
      { kind: 'lowShelf', frequencyHz: 2 * lowestHz, gainDb: 0, q: 0.7 },
      { kind: 'highShelf', frequencyHz: share * sampleRateHz, gainDb: 10, q: 0.7 },
      { kind: 'highShelf', frequencyHz: 0.4 * sampleRateHz, gainDb: 0, q: 0.7 },
    ]
    const { point, cost } = minimise(
      (steps) => excessDb(moved(start, steps)),
      3 * start.length,
      FIT_EVALUATIONS,
    )
    return { sections: moved(start, point), cost }
  })
  return leastBy(fits, ({ cost }) => cost).sections
}

/** The cost is null if the controller is unstable on its own, or the loop at any position. */
function loopCost(
  { model, positions, sampleRateHz, band }: SearchProblem,
  drive: PairSpectra,
): number | null {
  const sensitivity = identityPlus(pairCascade(model, drive), -1)
  if (!isStable(sensitivity)) return null
  const controller = pairPathsOf('filters', pairCascade(drive, inverse(sensitivity)), sampleRateHz)
  const late = cropPaths(controller, lengthOf(controller) / 2, lengthOf(controller) / 2)
  const ringingDb = Math.max(0, powerToDb(pathsEnergy(late) / pathsEnergy(controller)) - FREE_RINGING_DB)
  let [leak, colourationDb, gainDb] = [LEAST_LEAK, 0, 0]
  for (const position of positions) {
    // The controller holds a copy of the model, so only the difference from it is fed back.
    const actual = closeLoop(plus(position, model, -1), drive)
    if (!actual) return null
    const levels = earLevels(pairMatrix(pairCascade(position, actual)), sampleRateHz, band)
    leak += dbToGain(-levels.separationDb) / positions.length
    colourationDb += levels.colourationDb / positions.length
    gainDb += levels.loudnessDb / positions.length
  }
  const boostDb = gainToDb(peakOf(singularValues(pairMatrix(drive)).largest)) - gainDb
  return (
    COST_PER_DB.leak * gainToDb(leak) +
    COST_PER_DB.colouration * colourationDb +
    COST_PER_DB.gain * Math.abs(gainDb) +
    COST_PER_DB.boost * boostDb +
    COST_PER_DB.ringing * ringingDb
  )
}
