import { wrapDegrees } from '#shared/geometry'
import { type Axis, indexAt, type Trace } from './trace'

/** Linear between the points, and NaN beyond the ends. */
function interpolatedAt({ x: xs, y: ys }: Trace, x: number, { log }: Axis): number {
  const after = indexAt(xs, x)
  if (xs[after] === x) return ys[after]
  if (after === 0 || after === xs.length) return NaN
  const warp = log && xs[after - 1] > 0 ? Math.log : Number
  const share = (warp(x) - warp(xs[after - 1])) / (warp(xs[after]) - warp(xs[after - 1]))
  return ys[after - 1] + share * (ys[after] - ys[after - 1])
}

/** `first` less `second`, at the points of the one that has more, wherever both have a value. */
export function differenceOf(first: Trace, second: Trace, xAxis: Axis, yAxis: Axis): Trace {
  const x = Array.from(first.x.length >= second.x.length ? first.x : second.x)
  const wrap = first.smoothing === 'angle' && yAxis.unit === '°' ? wrapDegrees : Number
  const y = x.map((at) => wrap(interpolatedAt(first, at, xAxis) - interpolatedAt(second, at, xAxis)))
  return { label: `${first.label} − ${second.label}`, colour: 'text', smoothing: 'none', x, y }
}
