import Papa from 'papaparse'
import { fileSafeName } from '#shared/formats/file-name'
import { download } from '../ui/download'
import type { LegendEntry } from './legend'
import { axisTitle } from './scales'
import { PLOT_FONT, themeColour } from './theme'
import type { Axis, Trace } from './trace'

export type Cell = string | number | null

export function saveCsv(title: string, rows: readonly (readonly Cell[])[]): void {
  // Headings hold users' names, which a spreadsheet must not run. The mark makes Excel read UTF-8.
  download(
    `${fileSafeName(title, 'plot')}.csv`,
    `\ufeff${Papa.unparse(rows as Cell[][], { escapeFormulae: true })}\r\n`,
  )
}

/** One column for each trace, and one for x wherever it differs from that of the trace before. */
export function traceRows(traces: readonly Trace[], x: Axis, y: Axis): Cell[][] {
  const columns = traces.flatMap((trace, index) => {
    const before = traces[index - 1]?.x
    const sameX =
      before?.length === trace.x.length && Array.from(before).every((value, n) => value === trace.x[n])
    const values = { title: axisTitle({ ...y, label: trace.label }), values: trace.y }
    return sameX ? [values] : [{ title: axisTitle(x), values: trace.x }, values]
  })
  const rows = Array.from({ length: Math.max(0, ...traces.map((trace) => trace.x.length)) }, (_, n) =>
    columns.map(({ values }) => (Number.isFinite(values[n]) ? Number(values[n].toPrecision(8)) : null)),
  )
  return [columns.map(({ title }) => title), ...rows]
}

const MARGIN_PX = 12
const LINE_PX = 20

/** The canvas on the panel's colour, under its title and legend. */
export function savePng(
  title: string,
  plot: HTMLCanvasElement | null,
  legend: readonly Omit<LegendEntry, 'traces'>[] = [],
): void {
  const canvas = document.createElement('canvas')
  const context = canvas.getContext('2d')
  if (!plot || !context) return
  const font = (weight: number): string => `${weight} 12px ${PLOT_FONT.family}`
  context.font = font(400)
  let [left, top] = [MARGIN_PX, legend.length > 0 ? 2 * LINE_PX : LINE_PX]
  const entries = legend.map((trace) => {
    const width = context.measureText(trace.label).width + 38
    if (left > MARGIN_PX && left + width > plot.clientWidth) [left, top] = [MARGIN_PX, top + LINE_PX]
    left += width
    return { trace, x: left - width, y: top }
  })

  const ratio = plot.width / plot.clientWidth
  canvas.width = ratio * (plot.clientWidth + 2 * MARGIN_PX)
  canvas.height = ratio * (plot.clientHeight + top + 2 * MARGIN_PX)
  context.scale(ratio, ratio)
  context.fillStyle = themeColour('panel')
  context.fillRect(0, 0, canvas.width, canvas.height)
  context.drawImage(plot, MARGIN_PX, top + MARGIN_PX, plot.clientWidth, plot.clientHeight)
  context.fillStyle = themeColour('text')
  context.font = font(600)
  context.fillText(title, MARGIN_PX, LINE_PX)
  context.font = font(400)
  context.lineWidth = 2
  for (const { trace, x, y } of entries) {
    context.strokeStyle = themeColour(trace.colour)
    context.setLineDash(trace.dashed ? [5, 3] : [])
    context.stroke(new Path2D(`M${x} ${y - 4}h16`))
    context.fillText(trace.label, x + 22, y)
  }
  canvas.toBlob((blob) => blob && download(`${fileSafeName(title, 'plot')}.png`, blob))
}
