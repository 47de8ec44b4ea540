// A bank interpolates the plant at each node of a grid of poses, and inverts it there. It is laid out, its sets are
// designed and filled in, and it is assembled. The lab shares the middle step out among workers.
import type { Design, DesignNote } from '../design/method'
import type { Pose } from '../geometry'
import type { ReportProgress } from '../progress'
import { lengthOf, loudspeakerCount } from '../signal/paths'
import { type Bank, MOST_COEFFICIENTS, type PoseGrid } from './bank'
import { type BankPlan, type BankRequest, fieldOf, planBank } from './bank-plan'
import { fillSets } from './fill-sets'
import { filtersAtPose } from './mixer'
import { mixingTrial } from './mixing-trial'
import { poseFilters } from './pose-filters'
import { planGrid, type PlannedGrid } from './pose-grid'

/** Short filters would allow so many sets that designing them took far too long. */
const MOST_SETS = 1536
/** So many sets are designed, and the rest filled in: 144 for four loudspeakers, which take one core about 8 s. */
const MOST_DESIGNED = { coefficients: 144 * 2 ** 15, leastSets: 144 }
/** Mixing that is less exact than the first costs treble, and than the second also separation that a room would allow. */
const COARSE_MIXING_DB = { noted: 25, warned: 20 }

/** Its `filters` are those of the nominal pose. */
export interface BankDesign extends Design {
  readonly bank: Bank
  /** The highest of all filter sets, each on the interpolated plant of its pose. */
  readonly boostDb: number
}

export interface BankLayout extends PlannedGrid {
  readonly plan: BankPlan
  /** The grid whose sets are designed. It is `grid` itself unless that is large. */
  readonly designedGrid: PoseGrid
}

/** A run of a bank's filter sets. */
export type BankPart = Pick<Bank, 'coefficients'> & Pick<BankDesign, 'boostDb'>

function setLengthOf({ design: { filters } }: BankPlan): number {
  return 2 * loudspeakerCount(filters) * lengthOf(filters)
}

export function layOutBank(request: BankRequest): BankLayout {
  const { plan, field } = planBank(request)
  const mostSets = Math.min(MOST_SETS, Math.floor(MOST_COEFFICIENTS / setLengthOf(plan)))
  const trials = field.span.map((axis) => mixingTrial(plan, field, axis))
  const mostDesigned = Math.max(MOST_DESIGNED.leastSets, MOST_DESIGNED.coefficients / setLengthOf(plan))
  const designed = planGrid(field, trials, Math.min(mostSets, mostDesigned))
  const isFinal = designed.coarseDb === null || mostSets <= mostDesigned
  const all = isFinal ? designed : planGrid(field, trials, mostSets, designed.grid)
  return { plan, ...all, designedGrid: designed.grid }
}

export const needsFilling = ({ grid, designedGrid }: BankLayout): boolean => grid !== designedGrid
export const coefficientCount = ({ grid, plan }: BankLayout): number => grid.poses.length * setLengthOf(plan)

/** Fills `all` from the `designed` sets, and returns it. */
export function fillBank(
  { plan, grid, designedGrid }: BankLayout,
  designed: Float32Array,
  all: Float32Array,
): Float32Array {
  fillSets(bankOf(plan, designedGrid, designed), fieldOf(plan), plan.design.band, grid.poses, all)
  return all
}

export function designSets(plan: BankPlan, poses: readonly Pose[], report?: ReportProgress): BankPart {
  const field = fieldOf(plan)
  const setLength = setLengthOf(plan)
  const coefficients = new Float32Array(poses.length * setLength)
  const boostsDb = poses.map((pose, set) => {
    report?.({ fraction: set / poses.length, message: 'Designing the filter sets' })
    const { filters, boostDb } = poseFilters(plan, field, pose)
    filters.paths.flat().forEach((taps, path) => coefficients.set(taps, set * setLength + path * taps.length))
    return boostDb
  })
  return { coefficients, boostDb: Math.max(...boostsDb) }
}

function bankOf({ design, poses }: BankPlan, grid: PoseGrid, coefficients: Float32Array): Bank {
  return {
    sampleRateHz: design.filters.sampleRateHz,
    loudspeakers: loudspeakerCount(design.filters),
    taps: lengthOf(design.filters),
    latencySamples: design.latencySamples,
    grid,
    measuredPoses: poses,
    coefficients,
  }
}

/** The part holds all of the grid's sets. */
export function assembleBank(
  { plan, grid, coarseDb }: BankLayout,
  { coefficients, boostDb }: BankPart,
): BankDesign {
  const { design, settings } = plan
  const bank = bankOf(plan, grid, coefficients)
  const notes = [...design.notes, ...bankNotes(coarseDb, boostDb, settings.maxBoostDb)]
  return { ...design, filters: filtersAtPose(bank, grid.nominal), notes, bank, boostDb }
}

function bankNotes(coarseDb: number | null, boostDb: number, maxBoostDb: number): DesignNote[] {
  const notes: DesignNote[] = []
  if (coarseDb !== null && coarseDb < COARSE_MIXING_DB.noted) {
    const message =
      `To keep the bank's size within bounds, its filter sets lie so far apart that mixing them is only ${coarseDb.toFixed(0)} dB ` +
      'exact, which costs treble and separation between them. Use shorter filters, a lower band or a smaller region.'
    notes.push({ severity: coarseDb < COARSE_MIXING_DB.warned ? 'warning' : 'info', message })
  }
  if (boostDb > maxBoostDb) {
    const message = `At some poses the boost is ${boostDb.toFixed(1)} dB, above the limit. Raise the regularisation or the limit, or leave out the furthest positions.`
    notes.push({ severity: 'warning', message })
  }
  return notes
}
