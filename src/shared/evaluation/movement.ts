import type { Pose } from '../geometry'
import type { ReportProgress } from '../progress'
import type { Indices } from './indices'
import { EFFECTIVE_WIDTH, sweetSpotWidth, type SweetSpotWidth, type WidthCriterion } from './sweet-spot'

export type Figures = Omit<Indices, 'boostDb'>

/** `unstable` is a feedback loop's. `none` is a place that was not measured, or where no head fits. */
export type Score = Figures | 'unstable' | 'none'

export function figureOf(score: Score, figure: keyof Figures): number | null {
  return typeof score === 'string' ? null : score[figure]
}

/** How a design holds up as the head leaves the nominal pose (Samejima et al., figures 15 to 18). */
export interface Movement {
  /** One row for each `xM`, with one score for each `yM`. Both rise. */
  readonly map: {
    readonly xM: readonly number[]
    readonly yM: readonly number[]
    readonly rows: readonly (readonly Score[])[]
  }
  readonly sideways: readonly { readonly yM: number; readonly score: Score }[]
  readonly turning: readonly { readonly yawDeg: number; readonly score: Score }[]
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
  scoreAt: (pose: Pose) => Score,
  { reachM, points }: MovementPlan,
  report?: ReportProgress,
): Movement {
  const axis = spread(reachM, points)
  const line = spread(reachM, 2 * Math.round(reachM / SIDEWAYS_STEP_M) + 1)
  const total = line.length + points ** 2 + TURN_POINTS
  let done = 0
  function at(xM: number, yM: number, yawDeg = 0): Score {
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
  readonly score: Score
}

const rank = (score: Score): number => figureOf(score, 'effectiveDb') ?? -Infinity
const toMillimetre = (valueM: number): number => Math.round(valueM * 1000) / 1000 + 0
const rising = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b)

/**
 * The same from measured positions, with nothing made up between them. Of several at one pose the worst counts.
 * A pose that is raised, or both moved and turned, lies on none of the plots and is counted in `offPlots`.
 */
export function measuredMovement(positions: readonly ScoredPose[]): Movement & { readonly offPlots: number } {
  const all = positions
    .map(({ pose, score }) => ({
      xM: toMillimetre(pose.xM),
      yM: toMillimetre(pose.yM),
      zM: toMillimetre(pose.zM),
      yawDeg: pose.yawDeg,
      score,
    }))
    .sort((a, b) => rank(a.score) - rank(b.score) || 0)
  const moved = all.filter(({ zM, yawDeg }) => zM === 0 && yawDeg === 0)
  const turned = all.filter(({ xM, yM, zM }) => xM === 0 && yM === 0 && zM === 0)
  const at = (xM: number, yM: number): Score =>
    moved.find((each) => each.xM === xM && each.yM === yM)?.score ?? 'none'
  const [xM, yM] = [rising(moved.map((each) => each.xM)), rising(moved.map((each) => each.yM))]
  const sideways = yM.map((y) => ({ yM: y, score: at(0, y) })).filter(({ score }) => score !== 'none')
  return {
    map: { xM, yM, rows: xM.map((x) => yM.map((y) => at(x, y))) },
    sideways,
    turning: rising(turned.map((each) => each.yawDeg)).map((yawDeg) => ({
      yawDeg,
      score: turned.find((each) => each.yawDeg === yawDeg)?.score ?? 'none',
    })),
    width: widthOf(sideways),
    offPlots: all.length - new Set([...moved, ...turned]).size,
  }
}
