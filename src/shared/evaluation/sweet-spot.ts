import { type Pose, samePose } from '../geometry'
import { leastBy } from '../signal/statistics'
import type { Indices } from './indices'

/** The usual edge of a sweet spot (Samejima et al., section 4). */
export const SWEET_SPOT_DB = 10

export const WIDTH_FIGURES = { effectiveDb: 'effective separation', separationDb: 'β' } as const
export type WidthFigure = keyof typeof WIDTH_FIGURES

/** A sweet spot is where this figure stays above this level. */
export interface WidthCriterion<Figure extends WidthFigure = WidthFigure> {
  readonly figure: Figure
  readonly levelDb: number
}

export const EFFECTIVE_WIDTH = { figure: 'effectiveDb', levelDb: SWEET_SPOT_DB } as const
/** The criterion of the papers, for comparison with them. */
export const BETA_WIDTH = { figure: 'separationDb', levelDb: SWEET_SPOT_DB } as const

export interface SweetSpotWidth extends WidthCriterion {
  /** Between the places where straight lines through the samples cross the level. Show it with `widthText`. */
  readonly widthM: number
  /** Between the outermost samples that pass. */
  readonly leastM: number
  /** Between the innermost samples that fail. Null where the samples end, on one side or both, before any fails. */
  readonly mostM: number | null
}

/** Null figures, as of a feedback loop that is unstable, end the sweet spot. */
type Figures<Figure extends WidthFigure> = Pick<Indices, Figure> | null

/** Nothing is claimed between two samples that pass this far apart, such as the driver's seat and the passenger's. */
const WIDEST_GAP_M = 0.08

/** The unbroken sideways stretch around `yM` = 0 that meets the criterion. Of samples at one place the worst counts. */
export function sweetSpotWidth<Figure extends WidthFigure>(
  samples: readonly { readonly yM: number; readonly figures: Figures<NoInfer<Figure>> }[],
  { figure, levelDb }: WidthCriterion<Figure>,
): SweetSpotWidth {
  const worst = new Map<number, number>()
  for (const { yM, figures } of samples) {
    const db = figures === null || Number.isNaN(figures[figure]) ? -Infinity : figures[figure]
    worst.set(yM, Math.min(db, worst.get(yM) ?? Infinity))
  }
  const line = [...worst].map(([yM, db]) => ({ yM, db })).sort((a, b) => a.yM - b.yM)
  const none = { figure, levelDb, widthM: 0, leastM: 0 }
  if (line.length === 0) return { ...none, mostM: null }
  const centre = leastBy([...line.keys()], (index) => Math.abs(line[index].yM))
  if (line[centre].db <= levelDb) return { ...none, mostM: 0 }

  const [right, left] = [-1, 1].map((step) => {
    let index = centre
    const isReached = (next: (typeof line)[number]): boolean =>
      Math.abs(next.yM - line[index].yM) < WIDEST_GAP_M
    while (line[index + step]?.db > levelDb && isReached(line[index + step])) index += step
    const [inside, beyond] = [line[index], line[index + step]]
    if (!beyond || beyond.db > levelDb) return { passingM: inside.yM, crossingM: inside.yM, failingM: null }
    const share = (inside.db - levelDb) / (inside.db - beyond.db)
    const crossingM = inside.yM + share * (beyond.yM - inside.yM)
    return { passingM: inside.yM, crossingM, failingM: beyond.yM }
  })
  return {
    figure,
    levelDb,
    widthM: left.crossingM - right.crossingM,
    leastM: left.passingM - right.passingM,
    mostM: left.failingM === null || right.failingM === null ? null : left.failingM - right.failingM,
  }
}

/** The positions on the sideways line through the first one, with `yM` counted from there. */
export function onSidewaysLine<T extends { readonly pose: Pose }>(
  positions: readonly T[],
): (T & { readonly yM: number })[] {
  const nominal = positions[0]?.pose
  return positions
    .filter(({ pose }) => samePose({ ...pose, yM: nominal.yM }, nominal))
    .map((position) => ({ ...position, yM: position.pose.yM - nominal.yM }))
}

/** The width from positions of which the first is the nominal one. Null unless some lie to its side. */
export function measuredWidth<Figure extends WidthFigure>(
  positions: readonly { readonly pose: Pose; readonly figures: Figures<NoInfer<Figure>> }[],
  criterion: WidthCriterion<Figure>,
): SweetSpotWidth | null {
  const line = onSidewaysLine(positions)
  return line.some(({ pose }) => !samePose(pose, line[0].pose)) ? sweetSpotWidth(line, criterion) : null
}

/** Samples 5 mm apart leave 1 cm open over both edges. Beyond that, the line between two of them is a guess. */
const LARGEST_HIDDEN_RANGE_M = 0.0101

/** "5.8 cm", or "6 to 12 cm" where the positions are too sparse to know, or "≥ 12 cm" where they end too soon. */
export function widthText({ widthM, leastM, mostM }: SweetSpotWidth): string {
  const cm = (metres: number): number => Number((100 * metres).toFixed(1))
  if (mostM === null) return `≥\u00a0${cm(leastM)}\u00a0cm`
  if (mostM - leastM > LARGEST_HIDDEN_RANGE_M) return `${cm(leastM)} to ${cm(mostM)}\u00a0cm`
  return `${(100 * widthM).toFixed(1)}\u00a0cm`
}

/** As in "effective separation over 10 dB". It belongs beside every width. */
export function criterionText({ figure, levelDb }: WidthCriterion): string {
  return `${WIDTH_FIGURES[figure]} over ${levelDb}\u00a0dB`
}
