import type { Range } from './scales'
import { indexAt, type Trace } from './trace'

/** Where an axis lies on the canvas. */
export interface AxisPlace extends Range {
  readonly log: boolean
  readonly minPx: number
  readonly maxPx: number
}

interface Pen {
  moveTo(left: number, top: number): void
  lineTo(left: number, top: number): void
}

/** A point is left out where a straight line passes this near to it, which anti-aliasing hides. */
export const TOLERANCE_PX = 0.15
/** A canvas draws a line wrongly if it ends very far outside. */
const FARTHEST_PX = 1e4

function scaleOf({
  min,
  max,
  log,
  minPx,
  maxPx,
}: AxisPlace): Record<'toPx' | 'fromPx', (n: number) => number> {
  const start = log ? Math.log(min) : min
  const slope = (maxPx - minPx) / ((log ? Math.log(max) : max) - start)
  return {
    toPx: (value) => minPx + slope * ((log ? Math.log(value) : value) - start),
    fromPx: (px) => (log ? Math.exp(start + (px - minPx) / slope) : start + (px - minPx) / slope),
  }
}

/** Takes points from left to right, and gives `pen` only the corners. A point that is not finite ends the line. */
function cornersTo(pen: Pen): (left: number, top: number) => void {
  const corner = { left: NaN, top: NaN }
  const latest = { left: NaN, top: NaN }
  /** A line from the corner with a slope between these passes all the points since. */
  const slopes = { least: -Infinity, most: Infinity }
  return (left, top) => {
    const isDrawable = Number.isFinite(left) && Number.isFinite(top)
    const slope = (top - corner.top) / (left - corner.left)
    const goesOn = isDrawable && left > corner.left && slope >= slopes.least && slope <= slopes.most
    if (!goesOn) {
      const isInLine = !Number.isNaN(latest.left)
      if (isInLine) pen.lineTo(latest.left, latest.top)
      else if (isDrawable) pen.moveTo(left, top)
      corner.left = isInLine ? latest.left : left
      corner.top = isInLine ? latest.top : top
      slopes.least = -Infinity
      slopes.most = Infinity
    }
    latest.left = isDrawable ? left : NaN
    latest.top = top
    if (!isDrawable) corner.left = NaN
    if (!(left > corner.left)) return
    slopes.least = Math.max(slopes.least, (top - TOLERANCE_PX - corner.top) / (left - corner.left))
    slopes.most = Math.min(slopes.most, (top + TOLERANCE_PX - corner.top) / (left - corner.left))
  }
}

/**
 * Traces the visible part of a curve with few lines, since stroking them is what a frame costs. Each column of pixels
 * keeps its lowest and its highest point, and of those only the corners are drawn.
 */
export function outline(
  { x, y }: Pick<Trace, 'x' | 'y'>,
  xPlace: AxisPlace,
  yPlace: AxisPlace,
  pen: Pen,
): void {
  const [across, down] = [scaleOf(xPlace), scaleOf(yPlace)]
  const add = cornersTo(pen)
  const visit = (n: number): void => {
    const top = down.toPx(y[n])
    add(across.toPx(x[n]), Number.isFinite(top) ? Math.min(FARTHEST_PX, Math.max(-FARTHEST_PX, top)) : NaN)
  }
  const last = Math.min(x.length - 1, indexAt(x, xPlace.max))
  let first = Math.max(0, indexAt(x, xPlace.min) - 1)
  if (xPlace.log && x[first] <= 0) first++
  while (first <= last) {
    const columnEnd = across.fromPx(Math.floor(across.toPx(x[first])) + 1)
    let lowest = first
    let highest = first
    // A column also ends where a gap starts or ends, or a phase that wraps would be joined across the plot.
    const isGap = Number.isNaN(y[first])
    for (first++; first <= last && x[first] < columnEnd && Number.isNaN(y[first]) === isGap; first++) {
      if (y[first] < y[lowest]) lowest = first
      if (y[first] > y[highest]) highest = first
    }
    visit(Math.min(lowest, highest))
    if (lowest !== highest) visit(Math.max(lowest, highest))
  }
  add(NaN, NaN)
}
