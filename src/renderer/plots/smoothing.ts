import { degrees, radians } from '#shared/geometry'
import { smoothOverOctaves } from '#shared/signal/octave-smoothing'
import { ratioDb, type Trace } from './trace'

/** The trace as it is drawn, smoothed over `octaves` unless that is 0. */
export function smoothedTrace(trace: Trace, octaves: number): Trace {
  const smooth = (values: ArrayLike<number>, domain: 'values' | 'power'): ArrayLike<number> =>
    octaves === 0 ? values : smoothOverOctaves(trace.x, values, octaves, domain)
  if (trace.smoothing === 'none') return trace
  if (trace.ratio) {
    const [over, under] = [trace.ratio.over, trace.ratio.under].map((levels) =>
      levels.map((level) => smooth(level, 'power')),
    )
    return { ...trace, y: ratioDb({ over, under }) }
  }
  if (trace.smoothing !== 'angle') return { ...trace, y: smooth(trace.y, trace.smoothing ?? 'values') }

  const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
    smooth(
      Float64Array.from(trace.y, (angle) => wave(radians(angle))),
      'values',
    ),
  )
  const angles = Float64Array.from(cos, (value, n) => degrees(Math.atan2(sin[n], value)))
  // A gap where the angle wraps, instead of a line across the plot.
  return { ...trace, y: angles.map((angle, n) => (Math.abs(angle - angles[n - 1]) > 180 ? NaN : angle)) }
}
