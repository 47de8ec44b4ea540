import type { Design, DesignNote } from '../design/method'
import type { Pose } from '../geometry'
import { joined } from '../joined'
import type { ReportProgress } from '../progress'
import { lengthOf, loudspeakerCount } from '../signal/paths'
import { type Bank, MOST_COEFFICIENTS } from './bank'
import { type BankPlan, type BankRequest, fieldOf, planBank } from './bank-plan'
import { filtersAtPose } from './mixer'
import { mixingTrial } from './mixing-trial'
import { poseFilters } from './pose-filters'
import { planGrid, type PlannedGrid } from './pose-grid'

/** Short filters would allow so many sets that designing them took far too long. */
const MOST_SETS = 1536
/** Mixing that is less exact than this costs audible treble, and separation that a tracker could deliver. */
const COARSE_MIXING_DB = 25

/** Its `filters` are those of the nominal pose. */
export interface BankDesign extends Design {
  readonly bank: Bank
  /** The highest of all filter sets, each on the interpolated plant of its pose. */
  readonly boostDb: number
}

export interface BankLayout extends PlannedGrid {
  readonly plan: BankPlan
}

/** A run of a bank's filter sets. */
export type BankPart = Pick<Bank, 'coefficients'> & Pick<BankDesign, 'boostDb'>

/** Interpolates the plant at each node of a grid of poses, and inverts it there. The lab shares the middle step out. */
export function designBank(request: BankRequest): BankDesign {
  const layout = layOutBank(request)
  return assembleBank(layout, [designSets(layout.plan, layout.grid.poses)])
}

function setLengthOf({ design: { filters } }: BankPlan): number {
  return 2 * loudspeakerCount(filters) * lengthOf(filters)
}

export function layOutBank(request: BankRequest): BankLayout {
  const { plan, field } = planBank(request)
  const mostSets = Math.min(MOST_SETS, Math.floor(MOST_COEFFICIENTS / setLengthOf(plan)))
  const trials = field.span.map((axis) => mixingTrial(plan, field, axis))
  return { plan, ...planGrid(field, trials, mostSets) }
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

/** `parts` hold all of the grid's poses, in order. */
export function assembleBank({ plan, grid, coarseDb }: BankLayout, parts: readonly BankPart[]): BankDesign {
  const { design, poses, settings } = plan
  const runs = parts.map((part) => part.coefficients)
  const bank = {
    sampleRateHz: design.filters.sampleRateHz,
    loudspeakers: loudspeakerCount(design.filters),
    taps: lengthOf(design.filters),
    latencySamples: design.latencySamples,
    grid,
    measuredPoses: poses,
    coefficients: joined(Float32Array, runs),
  }
  const boostDb = Math.max(...parts.map((part) => part.boostDb))
  const notes = [...design.notes, ...bankNotes(coarseDb, boostDb, settings.maxBoostDb)]
  return { ...design, filters: filtersAtPose(bank, grid.nominal), notes, bank, boostDb }
}

function bankNotes(coarseDb: number | null, boostDb: number, maxBoostDb: number): DesignNote[] {
  const messages = []
  if (coarseDb !== null && coarseDb < COARSE_MIXING_DB) {
    messages.push(
      `To keep the bank's size within bounds, its filter sets lie so far apart that mixing them is only ${coarseDb.toFixed(0)} dB ` +
        'exact, which costs treble and separation between them. Use shorter filters, a lower band or a smaller region.',
    )
  }
  if (boostDb > maxBoostDb) {
    messages.push(
      `At some poses the boost is ${boostDb.toFixed(1)} dB, above the limit. Raise the regularisation or the limit, or leave out the furthest positions.`,
    )
  }
  return messages.map((message) => ({ severity: 'warning', message }))
}
