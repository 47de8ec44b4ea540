import { moved, offsetOf, poseAt } from '../interpolation/pose-space'
import { effectiveSeparationOf, leakageByBand } from '../evaluation/effective-separation'
import { evaluationSize } from '../evaluation/indices'
import type { Pose } from '../geometry'
import type { ReportProgress } from '../progress'
import { commonRate } from '../signal/audio'
import { cascade, spectraOf } from '../signal/path-spectra'
import { type FilterSet, lengthOf, type Plant } from '../signal/paths'
import type { Band } from '../signal/spectrum'
import { sumOf } from '../signal/statistics'
import type { Bank } from './bank'
import { type BankRequest, filtersWithout, planBank } from './bank-plan'
import { filtersAtPose, mixerFor } from './mixer'
import { type NextMeasurement, nextMeasurement } from './next-measurement'

const TRACKER_ERRORS_MM = [0, 2.5, 5, 10, 15, 20, 30]
/** The tracker's error is tried at this many positions, spread over the list, and at the weakest. */
const MOST_ERROR_POSITIONS = 5
/** A listener who leans over moves about this fast, so each millimetre of error is 10 ms of lag. */
export const USUAL_SPEED_MM_PER_S = 100

export interface TrackedPosition {
  readonly name: string
  readonly pose: Pose
  /** In the air that the bank is made for. */
  readonly plant: Plant
}

export interface BankScoring {
  readonly bank: Bank
  /** What the bank was made from. */
  readonly request: BankRequest
  /** One for each of the request's plants, and then any that the bank has not seen. */
  readonly positions: readonly TrackedPosition[]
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
}

export function scoreBank(
  { bank, request, positions, band, fixed }: BankScoring,
  report?: ReportProgress,
): BankScores {
  report?.({ fraction: 0, message: 'Aligning the measured positions' })
  const { plan, field } = planBank(request)
  const still = fixed ?? filtersAtPose(bank, bank.grid.nominal)
  const mixer = mixerFor(bank.grid)
  const scores = positions.map(({ name, pose, plant }, index): PositionScore => {
    report?.({ fraction: index / (positions.length + 2), message: 'Leaving out each position in turn' })
    const score = separationOn(plant, Math.max(bank.taps, lengthOf(still)), band)
    const playedDb = score(filtersAtPose(bank, pose))
    const common = { name, pose, held: mixer(pose).held, fixedDb: score(still) }
    if (index >= request.plants.length) return { ...common, designDataDb: null, leftOutDb: playedDb }
    const without = filtersWithout(plan, index)
    return { ...common, designDataDb: playedDb, leftOutDb: without && score(without) }
  })
  report?.({ fraction: positions.length / (positions.length + 2), message: 'Trying errors of the tracker' })
  const stride = Math.ceil(request.plants.length / MOST_ERROR_POSITIONS)
  const weakestDb = Math.min(...scores.map(({ designDataDb }) => designDataDb ?? Infinity))
  const tried = positions
    .slice(0, request.plants.length)
    .filter((_, index) => index % stride === 0 || scores[index].designDataDb === weakestDb)
  return {
    positions: scores,
    trackerErrors: errorScores(bank, tried, band),
    next: nextMeasurement(field, band),
  }
}

/** Returns the effective separation of any filters on one plant, which is transformed only once. */
function separationOn(plant: Plant, taps: number, band: Band): (filters: FilterSet) => number {
  const size = evaluationSize(taps, lengthOf(plant))
  const spectra = spectraOf(plant, size)
  return (filters) => {
    const sampleRateHz = commonRate('Filters and plant', [filters, plant])
    const ears = cascade(spectra, spectraOf(filters, size))
    return effectiveSeparationOf(leakageByBand(ears, sampleRateHz, band)).effectiveDb
  }
}

/** An error that leads beyond the bank is left out, because holding the edge would hide it. */
function errorScores(bank: Bank, positions: readonly TrackedPosition[], band: Band): ErrorScore[] {
  const { nominal, axes } = bank.grid
  const mixer = mixerFor(bank.grid)
  const byPosition = positions.map(({ pose, plant }) => {
    const score = separationOn(plant, bank.taps, band)
    return TRACKER_ERRORS_MM.map((errorMm) => {
      const mistaken = axes.flatMap(({ direction }) =>
        [-errorMm, errorMm].map((mm) =>
          poseAt(moved(offsetOf(pose, nominal), mm / 1000, direction), nominal),
        ),
      )
      const tracked = errorMm === 0 ? [pose] : mistaken.filter((each) => !mixer(each).held)
      return tracked.map((each) => score(filtersAtPose(bank, each)))
    })
  })
  return TRACKER_ERRORS_MM.flatMap((errorMm, step) => {
    const found = byPosition.flatMap((steps) => steps[step])
    if (found.length === 0) return []
    const lagMs = (1000 * errorMm) / USUAL_SPEED_MM_PER_S
    return [{ errorMm, lagMs, meanDb: sumOf(found) / found.length, worstDb: Math.min(...found) }]
  })
}
