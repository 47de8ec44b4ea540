import type { PathName } from '#shared/signal/pair'

/** The name of a colour in theme.css. A path has its own colour everywhere. */
export type Colour =
  PathName | `series-${number}` | 'accent' | 'text' | 'muted' | 'line-strong' | 'good' | 'warning' | 'error'

const SERIES_COLOURS = 8

/** For things that are not paths, such as positions or designs. */
export function seriesColour(index: number): Colour {
  return `series-${index % SERIES_COLOURS}`
}

/** The first two have the colours of a pair's LL and RR. */
export function loudspeakerColour(index: number): Colour {
  return seriesColour(index + 1)
}

/** The sum of the levels in dB that are `over`, less those that are `under`. */
export interface LevelRatio {
  readonly over: readonly ArrayLike<number>[]
  readonly under: readonly ArrayLike<number>[]
}

export interface Trace {
  readonly label: string
  /** Rising. */
  readonly x: ArrayLike<number>
  /** NaN leaves a gap. */
  readonly y: ArrayLike<number>
  readonly colour: Colour
  readonly dashed?: boolean
  /** Thin and pale. */
  readonly faint?: boolean
  /** Traces of one group, such as another position's paths, are faint and share one entry in legend and readout. */
  readonly group?: string
  /** The ear or input that it belongs to. A plot of such traces shows one side at a time. */
  readonly side?: string
  /** It is a copy that the rig keeps, and no part of the plot's own data. */
  readonly pinned?: boolean
  /** Marks each point. */
  readonly dots?: boolean
  /** `power` smooths dB by energy, and `angle` degrees round the circle. Otherwise values are averaged, unless `none`. */
  readonly smoothing?: 'power' | 'angle' | 'none'
  /** The levels that `y` is a ratio of. Each is smoothed by energy on its own, so that a null in one cannot sway it. */
  readonly ratio?: LevelRatio
  /** It is a bound on the other traces. The axis does not stretch to hold it, so it shows only where it is near. */
  readonly isBound?: boolean
  /** Outside this stretch of x the data is unreliable, and is drawn faded. */
  readonly reliable?: readonly [number, number]
}

export interface Axis {
  readonly label: string
  readonly unit: string
  readonly log?: boolean
  /** What shows at first. An end that is not given follows the data. */
  readonly min?: number
  readonly max?: number
  /** The most that an automatic range spans, down from its top. */
  readonly span?: number
  /** The distance between ticks, where the usual round numbers would not do. */
  readonly tickStep?: number
}

/** A dashed line across the plot, at `x` or at `y`. */
export interface Guide {
  readonly x?: number
  readonly y?: number
  readonly label?: string
}

export function ratioDb({ over, under }: LevelRatio): Float64Array {
  const db = new Float64Array((over[0] ?? under[0]).length)
  for (const level of over) for (let n = 0; n < db.length; n++) db[n] += level[n]
  for (const level of under) for (let n = 0; n < db.length; n++) db[n] -= level[n]
  return db
}

/** The index of the first of `xs` that is not below `x`. */
export function indexAt(xs: ArrayLike<number>, x: number): number {
  let low = 0
  for (let high = xs.length; low < high;) {
    const middle = (low + high) >> 1
    if (xs[middle] < x) low = middle + 1
    else high = middle
  }
  return low
}

/** The value at the point nearest to `x`, or NaN beyond the trace's ends. */
export function valueAt({ x: xs, y: ys }: Trace, x: number): number {
  if (!(x >= xs[0] && x <= xs[xs.length - 1])) return NaN
  const index = indexAt(xs, x)
  return ys[index > 0 && x - xs[index - 1] < xs[index] - x ? index - 1 : index]
}
