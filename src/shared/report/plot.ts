import { roundStep, ticksEvery } from '../ticks'
import { type Html, markup } from './html'

export interface Trace {
  readonly label: string
  readonly colour: string
  /** Lines differ in dashes too, for a grey printer. */
  readonly dashes?: string
  readonly points: readonly (readonly [number, number])[]
  /** Marks each point and draws no line. */
  readonly marker?: 'dot' | 'ring' | 'square'
}

export interface Plot {
  readonly caption: string
  readonly x: Axis
  readonly y: Axis
  readonly traces: readonly Trace[]
}

export interface Axis {
  readonly label: string
  readonly min: number
  readonly max: number
  readonly log?: boolean
}

const WIDTH = 700
const HEIGHT = 215
const AREA = { left: 48, right: 684, top: 8, bottom: 180 }

/** An axis between round numbers that holds `values`, down to `greatestSpan` below the largest. */
export function axisFor(
  label: string,
  values: readonly number[],
  leastSpan: number,
  greatestSpan = Infinity,
): Axis {
  const high = values.reduce((a, b) => Math.max(a, b))
  const low = Math.max(
    high - greatestSpan,
    values.reduce((a, b) => Math.min(a, b)),
  )
  const margin = Math.max(0, leastSpan - (high - low)) / 2
  const step = roundStep(high - low + 2 * margin, 7)
  return {
    label,
    min: step * Math.floor((low - margin) / step),
    max: step * Math.ceil((high + margin) / step),
  }
}

function ticksOf({ min, max, log }: Axis): number[] {
  if (log)
    return [10, 100, 1000, 10000]
      .flatMap((power) => [power, 2 * power, 5 * power])
      .filter((hz) => hz >= min && hz <= max)
  return ticksEvery(roundStep(max - min, 9), { min, max }).map((value) => Number(value.toPrecision(6)))
}

function scale({ min, max, log }: Axis, from: number, to: number): (value: number) => number {
  const warp = log ? Math.log : (value: number): number => value
  return (value) =>
    Math.round(10 * (from + ((to - from) * (warp(value) - warp(min))) / (warp(max) - warp(min)))) / 10
}

function shapes({ colour, dashes, marker }: Trace, places: readonly (readonly number[])[]): Html {
  if (!marker) {
    return markup`<polyline points="${places.join(' ')}" fill="none" stroke="${colour}" stroke-dasharray="${dashes ?? 'none'}"/>`
  }
  const fill = marker === 'ring' ? 'none' : colour
  return markup`${places.map(([x, y]) => markup`<rect x="${x - 4}" y="${y - 4}" width="8" height="8" rx="${marker === 'square' ? 0 : 4}" fill="${fill}" stroke="${colour}"/>`)}`
}

export function plot({ caption, x, y, traces }: Plot): Html {
  const { left, right, top, bottom } = AREA
  const [placeX, placeY] = [scale(x, left, right), scale(y, bottom, top)]
  const tick = (value: number, { log }: Axis): string =>
    log && value >= 1000 ? `${value / 1000}k` : `${value}`.replace('-', '−')
  const columns = ticksOf(x).map(
    (value) =>
      markup`<path class="grid" d="M${placeX(value)} ${top}V${bottom}"/><text x="${placeX(value)}" y="${bottom + 14}">${tick(value, x)}</text>`,
  )
  const rows = ticksOf(y).map(
    (value) =>
      markup`<path class="grid" d="M${left} ${placeY(value)}H${right}"/><text class="end" x="${left - 5}" y="${placeY(value) + 4}">${tick(value, y)}</text>`,
  )
  const drawn = traces.map((trace) =>
    shapes(
      trace,
      trace.points.map(([across, up]) => [placeX(across), placeY(up)]),
    ),
  )
  const legend = traces.map((trace) => {
    const sample = shapes(
      trace,
      (trace.marker ? [13] : [0, 26]).map((across) => [across, 5]),
    )
    return markup`<span><svg width="26" height="10" aria-hidden="true">${sample}</svg> ${trace.label}</span>`
  })
  // The inner svg clips the traces, with room for a marker on the frame.
  const box = [left - 5, top - 5, right - left + 10, bottom - top + 5]
  return markup`<figure><figcaption>${caption}</figcaption>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${caption}">${columns}${rows}
<path class="frame" d="M${left} ${top}H${right}V${bottom}H${left}Z"/>
<text x="${(left + right) / 2}" y="${HEIGHT - 5}">${x.label}</text>
<text transform="translate(12 ${(top + bottom) / 2}) rotate(-90)">${y.label}</text>
<svg x="${box[0]}" y="${box[1]}" width="${box[2]}" height="${box[3]}" viewBox="${box.join(' ')}">${drawn}</svg>
</svg><p class="legend">${legend}</p></figure>\n`
}
