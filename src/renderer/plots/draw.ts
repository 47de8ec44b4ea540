import type { Chart, Scale } from 'chart.js'
import { clipArea, unclipArea } from 'chart.js/helpers'
import { type AxisPlace, outline } from './outline'
import { CANVAS_FONT, themeColour } from './theme'
import type { Guide, Trace } from './trace'

// Chart.js gives the axes, zoom and pan. Its datasets make an object of every point, which is too slow for
// twenty traces of 16,000 points, so traces are drawn here.

const FADED_ALPHA = 0.3

function placeOf(scale: Scale): AxisPlace {
  const { min, max } = scale
  const [minPx, maxPx] = [0, 1].map((share) => scale.getPixelForDecimal(share))
  return { min, max, minPx, maxPx, log: scale.type === 'logarithmic' }
}

function drawTrace({ ctx, scales, chartArea }: Chart, trace: Trace): void {
  const path = new Path2D()
  outline(trace, placeOf(scales.x), placeOf(scales.y), path)
  ctx.save()
  ctx.strokeStyle = ctx.fillStyle = themeColour(trace.colour)
  ctx.lineWidth = trace.faint ? 1 : 1.5
  ctx.lineJoin = 'bevel'
  ctx.setLineDash(trace.dashed ? [5, 3] : [])
  ctx.globalAlpha = trace.faint || trace.reliable ? FADED_ALPHA : 1
  ctx.stroke(path)
  if (trace.reliable && !trace.faint) {
    const [from, to] = trace.reliable.map((x) =>
      scales.x.getPixelForValue(Math.min(scales.x.max, Math.max(scales.x.min, x))),
    )
    ctx.beginPath()
    ctx.rect(from, chartArea.top, to - from, chartArea.height)
    ctx.clip()
    ctx.globalAlpha = 1
    ctx.stroke(path)
  }
  for (let n = 0; trace.dots && n < trace.x.length; n++) {
    ctx.beginPath()
    ctx.arc(scales.x.getPixelForValue(trace.x[n]), scales.y.getPixelForValue(trace.y[n]), 3, 0, 2 * Math.PI)
    ctx.fill()
  }
  ctx.restore()
}

function drawGuide({ ctx, scales, chartArea }: Chart, { x, y, label }: Guide): void {
  const left = x === undefined ? chartArea.left : scales.x.getPixelForValue(x)
  const top = y === undefined ? chartArea.top : scales.y.getPixelForValue(y)
  ctx.strokeStyle = ctx.fillStyle = themeColour('muted')
  ctx.lineWidth = 1
  ctx.setLineDash([2, 3])
  ctx.beginPath()
  ctx.moveTo(left, top)
  ctx.lineTo(x === undefined ? chartArea.right : left, y === undefined ? chartArea.bottom : top)
  ctx.stroke()
  ctx.font = CANVAS_FONT
  if (label) ctx.fillText(label, left + 5, y === undefined ? top + 12 : top - 4)
}

export function drawTraces(chart: Chart, traces: readonly Trace[], guides: readonly Guide[]): void {
  const { ctx, chartArea } = chart
  clipArea(ctx, chartArea)
  // The first trace is the most important, so it is drawn last.
  for (const trace of traces.toSorted((a, b) => Number(a.faint ?? 0) - Number(b.faint ?? 0)).reverse())
    drawTrace(chart, trace)
  for (const guide of guides) drawGuide(chart, guide)
  unclipArea(ctx)
}
