import { inHeadAxes, toHeadPose } from '../bank/tracker-axes'
import { LEAST_SPAN_M, moved, offsetOf, poseAt } from '../interpolation/pose-space'
import type { Indices } from '../evaluation/indices'
import { type Pose, poseGapM } from '../geometry'
import type { Observation } from '../evaluation/observation'
import type { ReportProgress } from '../progress'
import type { FilterSet } from '../signal/paths'
import type { Band } from '../signal/spectrum'
import { averageOf } from '../signal/statistics'
import type { Bank, PoseGrid } from '../bank/bank'
import { type BankRequest, filtersWithout, planBank } from '../bank/bank-plan'
import { filtersAtPose, mixerFor } from '../bank/mixer'
import { type NextMeasurement, nextMeasurement } from '../bank/next-measurement'
import { asTrulyPosed } from './poses/check-poses'
import { poseWarnings } from './poses/pose-notes'
import { scorer } from './scorer'

const TRACKER_ERRORS_MM = [0, 2.5, 5, 10, 15, 20, 30]
/** The tracker's error is tried at this many positions, spread over the list, and at the weakest. */
const MOST_ERROR_POSITIONS = 5
/** A listener who leans over moves about this fast, so each millimetre of error is 10 ms of lag. */
export const USUAL_SPEED_MM_PER_S = 100

export interface BankScoring {
  readonly bank: Bank
  /** What the bank was made from. */
  readonly request: BankRequest
  /** One for each of the request's plants, and then any that the bank has not seen, in the air that it is made for. */
  readonly observations: readonly Observation[]
  /** The filters to compare with. By default they are the bank's own for the nominal pose. */
  readonly fixed?: FilterSet
  readonly band: Band
}

/** Every figure is an effective separation. */
export interface PositionScore {
  readonly name: string
  readonly pose: Pose
  /** The position lies beyond the bank, which holds its nearest edge. */
  readonly held: boolean
  /** Null unless the bank was made from this plant, so that the figure is a ceiling. */
  readonly designDataDb: number | null
  /** From filters that have not seen this plant. Null at the edge of the bank, where nothing is left to interpolate from. */
  readonly leftOutDb: number | null
  readonly fixedDb: number
}

/** On design data, with the tracked pose this far off in any one direction that the bank follows. */
export interface ErrorScore {
  readonly errorMm: number
  /** The lag that causes this error at `USUAL_SPEED_MM_PER_S`. */
  readonly lagMs: number
  readonly meanDb: number
  readonly worstDb: number
}

export interface BankScores {
  readonly positions: readonly PositionScore[]
  readonly trackerErrors: readonly ErrorScore[]
  readonly next: NextMeasurement
  /** What the takes' arrivals say against the poses. */
  readonly warnings: readonly string[]
}

export function scoreBank(
  { request, band, fixed, ...given }: BankScoring,
  report?: ReportProgress,
): BankScores {
  report?.({ fraction: 0, message: 'Aligning the measured positions' })
  const bank = inHeadAxes(given.bank)
  const { plan, field } = planBank({ ...request, poses: bank.measuredPoses })
  const nominal = filtersAtPose(bank, bank.grid.nominal)
  const design = { filters: nominal, bank: given.bank }
  const truly = asTrulyPosed({ design, band, observations: given.observations })
  // A take that the bank has not seen gets the filters that its tracker asked for, errors and all.
  const observations = truly.observations.map((observation, index) => {
    const { pose, poseSource } = given.observations[index]
    const isAsReported = poseSource === 'tracker' && index >= request.plants.length
    return isAsReported ? { ...observation, pose: toHeadPose(given.bank.grid, pose) } : observation
  })
  const tracked = scorer({ filters: nominal, bank }, band)
  const still = scorer({ filters: fixed ?? nominal }, band)
  const mixer = mixerFor(bank.grid)
  const steps = observations.length + 2
  const scores = observations.map((observation, index): PositionScore => {
    report?.({ fraction: index / steps, message: 'Leaving out each position in turn' })
    const { name, pose } = observation
    const playedDb = tracked(observation).effectiveDb
    const common = { name, pose, held: mixer(pose).held, fixedDb: still(observation).effectiveDb }
    if (index >= request.plants.length) return { ...common, designDataDb: null, leftOutDb: playedDb }
    const filters = filtersWithout(plan, index)
    const leftOutDb = filters && scorer({ filters }, band)(observation).effectiveDb
    // Poses that are all wrong alike interpolate well, but a head that is truly there gets other filters.
    const isMisplaced = poseGapM(pose, plan.poses[index]) > LEAST_SPAN_M
    const creditedDb = leftOutDb !== null && isMisplaced ? Math.min(leftOutDb, playedDb) : leftOutDb
    return { ...common, designDataDb: playedDb, leftOutDb: creditedDb }
  })
  report?.({ fraction: observations.length / steps, message: 'Trying errors of the tracker' })
  const stride = Math.ceil(request.plants.length / MOST_ERROR_POSITIONS)
  const weakestDb = Math.min(...scores.map(({ designDataDb }) => designDataDb ?? Infinity))
  const tried = observations
    .slice(0, request.plants.length)
    .filter((_, index) => index % stride === 0 || scores[index].designDataDb === weakestDb)
  return {
    positions: scores,
    trackerErrors: errorScores(bank.grid, tried, tracked),
    next: nextMeasurement(field, band),
    warnings: poseWarnings(given.observations, true),
  }
}

/** An error that leads beyond the bank is left out, because holding the edge would hide it. */
function errorScores(
  grid: PoseGrid,
  observations: readonly Observation[],
  score: (observation: Observation) => Indices,
): ErrorScore[] {
  const { nominal, axes } = grid
  const mixer = mixerFor(grid)
  const byPosition = observations.map(({ pose, ...observation }) => {
    const offset = offsetOf(pose, nominal)
    return TRACKER_ERRORS_MM.map((errorMm) => {
      const mistaken = axes.flatMap(({ direction }) =>
        [-errorMm, errorMm].map((mm) => poseAt(moved(offset, mm / 1000, direction), nominal)),
      )
      const tracked = errorMm === 0 ? [pose] : mistaken.filter((each) => !mixer(each).held)
      return tracked.map((each) => score({ ...observation, pose: each }).effectiveDb)
    })
  })
  return TRACKER_ERRORS_MM.flatMap((errorMm, step) => {
    const found = byPosition.flatMap((steps) => steps[step])
    if (found.length === 0) return []
    const lagMs = (1000 * errorMm) / USUAL_SPEED_MM_PER_S
    return [{ errorMm, lagMs, meanDb: averageOf(found), worstDb: Math.min(...found) }]
  })
}
