import { NOMINAL_POSE, type Pose, samePose } from '../geometry'
import type { ReportProgress } from '../progress'
import type { Figures } from './indices'
import { EFFECTIVE_WIDTH, sweetSpotWidth, type SweetSpotWidth, type WidthCriterion } from './sweet-spot'

/** `unstable` is a feedback loop's. `none` is a place that was not measured, or where no head fits. */
export type PoseOutcome = Figures | 'unstable' | 'none'

export function figureOf(score: PoseOutcome, figure: keyof Figures): number | null {
  return typeof score === 'string' ? null : score[figure]
}

/** How a design holds up as the head leaves the nominal pose (Samejima et al., figures 15 to 18). */
export interface Movement {
  /** One row for each `xM`, with one score for each `yM`. Both rise. */
  readonly map: {
    readonly xM: readonly number[]
    readonly yM: readonly number[]
    readonly rows: readonly (readonly PoseOutcome[])[]
  }
  readonly sideways: readonly { readonly yM: number; readonly score: PoseOutcome }[]
  readonly turning: readonly { readonly yawDeg: number; readonly score: PoseOutcome }[]
  /** By `EFFECTIVE_WIDTH`. `widthOf` gives it by another criterion. */
  readonly width: SweetSpotWidth
}

export function widthOf(
  sideways: Movement['sideways'],
  criterion: WidthCriterion = EFFECTIVE_WIDTH,
): SweetSpotWidth {
  // Where the head meets a wall or a loudspeaker the samples end, although the separation has not fallen.
  const scored = sideways.flatMap(({ yM, score }) =>
    score === 'none' ? [] : [{ yM, figures: score === 'unstable' ? null : score }],
  )
  return sweetSpotWidth(scored, criterion)
}

export interface MovementPlan {
  /** The map runs this far to each side, forward and back. */
  readonly reachM: number
  /** Along each side of the map. Odd, so that the nominal position is one of them. */
  readonly points: number
}

const SIDEWAYS_STEP_M = 0.005
const TURN_REACH_DEG = 45
const TURN_POINTS = 37
const PROGRESS_STEPS = 50

function spread(reach: number, points: number): number[] {
  return Array.from({ length: points }, (_, index) =>
    Number((reach * ((2 * index) / (points - 1) - 1)).toFixed(6)),
  )
}

/** Moves the head through a plan. The width comes from a line of its own, which is finer than the map. */
export function sweepMovement(
  scoreAt: (pose: Pose) => PoseOutcome,
  { reachM, points }: MovementPlan,
  report?: ReportProgress,
): Movement {
  const axis = spread(reachM, points)
  const line = spread(reachM, 2 * Math.round(reachM / SIDEWAYS_STEP_M) + 1)
  const total = line.length + points ** 2 + TURN_POINTS
  let done = 0
  function at(xM: number, yM: number, yawDeg = 0): PoseOutcome {
    if (done++ % Math.ceil(total / PROGRESS_STEPS) === 0)
      report?.({ fraction: done / total, message: 'Moving the head' })
    return scoreAt({ xM, yM, zM: 0, yawDeg })
  }
  const sideways = line.map((yM) => ({ yM, score: at(0, yM) }))
  const rows = axis.map((xM) => axis.map((yM) => at(xM, yM)))
  const turning = spread(TURN_REACH_DEG, TURN_POINTS).map((yawDeg) => ({ yawDeg, score: at(0, 0, yawDeg) }))
  return { map: { xM: axis, yM: axis, rows }, sideways, turning, width: widthOf(sideways) }
}

export interface ScoredPose {
  readonly pose: Pose
  readonly score: PoseOutcome
}

const rank = (score: PoseOutcome): number => figureOf(score, 'effectiveDb') ?? -Infinity

/** The values that the poses have along one axis, rising. Of those that count as the same, the one nearest to 0 stays. */
function ticksOf(poses: readonly Pose[], axis: keyof Pose): number[] {
  const along = (value: number): Pose => ({ ...NOMINAL_POSE, [axis]: value })
  const outwards = poses
    .map((pose) => Number(pose[axis].toFixed(3)) + 0)
    .sort((a, b) => Math.abs(a) - Math.abs(b))
  const ticks: number[] = []
  for (const value of outwards)
    if (!ticks.some((tick) => samePose(along(tick), along(value)))) ticks.push(value)
  return ticks.sort((a, b) => a - b)
}

/**
 * The same from measured positions, with nothing made up between them. Of several at one pose the worst counts.
 * A pose that is raised, or both moved and turned, lies on none of the plots and is counted in `offPlots`.
 */
export function measuredMovement(positions: readonly ScoredPose[]): Movement & { readonly offPlots: number } {
  const worstFirst = positions.toSorted((a, b) => rank(a.score) - rank(b.score) || 0)
  const poses = worstFirst.map(({ pose }) => pose)
  const at = (offset: Partial<Pose>): PoseOutcome =>
    worstFirst.find(({ pose }) => samePose(pose, { ...NOMINAL_POSE, ...offset }))?.score ?? 'none'
  const moved = poses.filter((pose) => samePose({ ...pose, xM: 0, yM: 0 }, NOMINAL_POSE))
  const turned = poses.filter((pose) => samePose({ ...pose, yawDeg: 0 }, NOMINAL_POSE))
  const [xM, yM] = [ticksOf(moved, 'xM'), ticksOf(moved, 'yM')]
  const sideways = yM.map((y) => ({ yM: y, score: at({ yM: y }) })).filter(({ score }) => score !== 'none')
  return {
    map: { xM, yM, rows: xM.map((x) => yM.map((y) => at({ xM: x, yM: y }))) },
    sideways,
    turning: ticksOf(turned, 'yawDeg').map((yawDeg) => ({ yawDeg, score: at({ yawDeg }) })),
    width: widthOf(sideways),
    offPlots: poses.filter((pose) => !moved.includes(pose) && !turned.includes(pose)).length,
  }
}
