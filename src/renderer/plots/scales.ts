import {
  Chart,
  LinearScale,
  LineElement,
  LogarithmicScale,
  PointElement,
  type Scale,
  type ScaleOptions,
  ScatterController,
} from 'chart.js'
import { ticksEvery } from '#shared/ticks'
import { PLOT_FONT, themeColour } from './theme'
import { type Axis, indexAt, type Trace } from './trace'

Chart.register(LinearScale, LogarithmicScale, ScatterController, PointElement, LineElement)

export interface Range {
  readonly min: number
  readonly max: number
}

export function axisTitle({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label
}

function tickText(value: number, thousands: boolean): string {
  const [scaled, suffix] = thousands && value >= 1000 ? [value / 1000, 'k'] : [value, '']
  return `${Number(scaled.toPrecision(6))}${suffix}`.replace('-', '−')
}

const leadingDigit = (value: number): number => Number(value.toExponential(0)[0])

const MIN_TICK_GAP_PX = { x: 70, y: 24 }
/** A lone 0 gives no scale. */
const MIN_TICKS = 2

/** Multiples of a round step, so that 0 is always among them. */
function evenTicks(scale: Scale, tickStep?: number): number[] {
  const { min, max } = scale
  const room = scale.isHorizontal() ? scale.maxWidth / MIN_TICK_GAP_PX.x : scale.maxHeight / MIN_TICK_GAP_PX.y
  const rough = (max - min) / Math.min(10, Math.max(2, room - 1))
  const decade = 10 ** Math.floor(Math.log10(rough))
  if (tickStep) return ticksEvery(tickStep, scale)
  const steps = [0.5, 1, 2, 5, 10].map((digit) => digit * decade)
  const roomy = steps.findIndex((step) => step >= rough)
  const ticks = ticksEvery(steps[roomy], scale)
  return ticks.length >= MIN_TICKS ? ticks : ticksEvery(steps[roomy - 1], scale)
}

/** Grid lines at every digit of every decade, or evenly spaced ones once zoomed in too far for that. */
function logTicks(scale: Scale): number[] {
  const { min, max } = scale
  if (max / min < 4) return evenTicks(scale)
  const ticks: number[] = []
  for (let exponent = Math.floor(Math.log10(min)); 10 ** exponent <= max; exponent++) {
    for (let digit = 1; digit <= 9; digit++) ticks.push(digit * 10 ** exponent)
  }
  return ticks.filter((value) => value >= min && value <= max)
}

function isLabelled(scale: Scale, value: number): boolean {
  const pixelsPerDecade =
    (scale.isHorizontal() ? scale.maxWidth : 2 * scale.maxHeight) / Math.log10(scale.max / scale.min)
  return scale.max / scale.min < 4 || (pixelsPerDecade > 115 ? [1, 2, 5] : [1]).includes(leadingDigit(value))
}

/** The Chart.js scale of an axis, in the theme's colours. */
export function scaleOptions(axis: Axis, range: Range): ScaleOptions<'linear' | 'logarithmic'> {
  const { log = false } = axis
  const isMajor = (value: number): boolean => (log ? Number.isInteger(Math.log10(value)) : value === 0)
  const lettering = { color: themeColour('muted'), font: PLOT_FONT }
  return {
    ...range,
    type: log ? 'logarithmic' : 'linear',
    title: { ...lettering, display: true, text: axisTitle(axis), padding: 0 },
    border: { color: themeColour('line-strong') },
    afterBuildTicks: (scale) =>
      void (scale.ticks = (log ? logTicks(scale) : evenTicks(scale, axis.tickStep)).map((value) => ({
        value,
      }))),
    grid: {
      color: ({ tick }) => themeColour(tick && isMajor(tick.value) ? 'line' : 'grid'),
      drawTicks: false,
    },
    ticks: {
      ...lettering,
      maxRotation: 0,
      padding: 4,
      autoSkip: false,
      callback(value) {
        return !log || isLabelled(this, Number(value)) ? tickText(Number(value), log) : ''
      },
    },
  }
}

/** From the first to the last point of all traces. */
export function extentOf(traces: readonly Trace[], axis: Axis): Range {
  const filled = traces.filter(({ x }) => x.length > 0)
  const min = Math.min(...filled.map(({ x }) => (axis.log && x[0] <= 0 ? x[1] : x[0])))
  const max = Math.max(...filled.map(({ x }) => x[x.length - 1]))
  return max > min ? { min, max } : { min: axis.min ?? 1, max: axis.max ?? 10 }
}

/** A range with round ends that holds what the traces show within `xRange`, leaving out unreliable stretches. */
export function valueRange(traces: readonly Trace[], axis: Axis, xRange: Range): Range {
  let low = Infinity
  let high = -Infinity
  for (const { x, y, reliable } of traces.filter(({ isBound }) => !isBound)) {
    const end = Math.min(xRange.max, reliable?.[1] ?? Infinity)
    for (
      let n = indexAt(x, Math.max(xRange.min, reliable?.[0] ?? -Infinity));
      n < x.length && x[n] <= end;
      n++
    ) {
      if (!Number.isFinite(y[n]) || (axis.log && y[n] <= 0)) continue
      low = Math.min(low, y[n])
      high = Math.max(high, y[n])
    }
  }
  if (low > high) return { min: axis.min ?? (axis.log ? 1 : 0), max: axis.max ?? (axis.min ?? 0) + 10 }
  if (axis.log)
    return {
      min: axis.min ?? 10 ** Math.floor(Math.log10(low)),
      max: axis.max ?? 10 ** Math.ceil(Math.log10(1.01 * high)),
    }
  high = Math.max(axis.max ?? high, axis.min ?? -Infinity)
  low = Math.min(high, axis.min ?? Math.max(low, high - (axis.span ?? Infinity)))
  const span = Math.max(high - low, axis.unit === 'dB' ? 10 : 0) || 1
  const step = 10 ** Math.floor(Math.log10(span)) / 2
  const margin = Math.max(0.03 * span, (span - (high - low)) / 2)
  return {
    min: axis.min ?? step * Math.floor((low - margin) / step),
    max: axis.max ?? step * Math.ceil((high + margin) / step),
  }
}
