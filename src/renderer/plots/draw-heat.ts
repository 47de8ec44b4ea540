import type { Chart } from 'chart.js'
import { clipArea, unclipArea } from 'chart.js/helpers'
import { roundStep, ticksEvery } from '#shared/ticks'
import { formatNumber } from '../ui/format'
import { cellAt, contourOf, type HeatGrid } from './heat-grid'
import { axisTitle, type Range } from './scales'
import { CANVAS_FONT, themeColour } from './theme'
import type { Axis } from './trace'

/** What the colours stand for. Values beyond the ends take the colour of the end. */
export type ColourAxis = Pick<Axis, 'label' | 'unit'> & Range

// Viridis (van der Walt and Smith, CC0): lightness rises steadily, so it reads with any colour blindness.
const STOPS = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725]
const SHADES = 256

/** As pixels of an ImageData. */
const PALETTE = new Uint32Array(
  Uint8ClampedArray.from({ length: 4 * SHADES }, (_, index) => {
    const [place, channel] = [((index >> 2) / (SHADES - 1)) * (STOPS.length - 1), index & 3]
    const below = Math.min(STOPS.length - 2, Math.floor(place))
    const [from, to] = [STOPS[below], STOPS[below + 1]].map((stop) => (stop >> (16 - 8 * channel)) & 255)
    return channel === 3 ? 255 : from + (place - below) * (to - from)
  }).buffer,
)

const shareOf = (value: number, { min, max }: Range): number =>
  Math.min(1, Math.max(0, (value - min) / (max - min)))

export const COLOUR_BAR_PX = 58
const BAR_GAP_PX = 8
const BAR_WIDTH_PX = 10
/** A cell at least this large shows its figure. */
const LABEL_PX = { width: 36, height: 14 }
const HATCH_PX = 7

/** One lookup per pixel, so the time does not grow with the number of cells. Cells with no figure stay clear. */
function drawCells({ ctx, chartArea, scales }: Chart, grid: HeatGrid, colours: Range): void {
  const ratio = devicePixelRatio
  const [width, height] = [chartArea.width, chartArea.height].map((pixels) => Math.ceil(pixels * ratio))
  if (!(width > 0 && height > 0)) return
  const cellsAlong = (axis: 'x' | 'y', startPx: number, length: number): Int32Array =>
    Int32Array.from({ length }, (_, pixel) =>
      cellAt(
        grid[axis],
        scales[axis].getValueForPixel(startPx + (pixel + 0.5) / ratio) ?? NaN,
        grid.cellSize,
      ),
    )
  const [columns, rows] = [cellsAlong('x', chartArea.left, width), cellsAlong('y', chartArea.top, height)]
  const image = new ImageData(width, height)
  const pixels = new Uint32Array(image.data.buffer)
  rows.forEach((row, top) => {
    if (row < 0) return
    if (row === rows[top - 1]) return pixels.copyWithin(top * width, (top - 1) * width, top * width)
    for (let left = 0; left < width; left++) {
      const value = columns[left] < 0 ? NaN : grid.values[row * grid.x.length + columns[left]]
      if (!Number.isNaN(value))
        pixels[top * width + left] = PALETTE[Math.round(shareOf(value, colours) * (SHADES - 1))]
    }
  })
  const sheet = new OffscreenCanvas(width, height)
  sheet.getContext('2d')?.putImageData(image, 0, 0)
  ctx.drawImage(sheet, chartArea.left, chartArea.top, width / ratio, height / ratio)
}

function drawHatching({ ctx, chartArea: { left, top, width, height } }: Chart): void {
  ctx.beginPath()
  for (let offset = 0; offset < width + height; offset += HATCH_PX) {
    ctx.moveTo(left + offset, top)
    ctx.lineTo(left + offset - height, top + height)
  }
  ctx.strokeStyle = themeColour('line')
  ctx.stroke()
}

/** Figures where cells are large enough, and a cross on each flagged cell. */
function drawMarks({ ctx, scales }: Chart, grid: HeatGrid, colours: Range): void {
  const sizePx = (axis: 'x' | 'y'): number => {
    const centres = Array.from(grid[axis])
    const step = Math.min(grid.cellSize ?? Infinity, ...centres.slice(1).map((at, n) => at - centres[n]))
    return Math.abs(
      scales[axis].getPixelForValue(centres[0] + step) - scales[axis].getPixelForValue(centres[0]),
    )
  }
  const [width, height] = [sizePx('x'), sizePx('y')]
  const labelled = width >= LABEL_PX.width && height >= LABEL_PX.height
  const arm = Math.min(5, 0.35 * width, 0.35 * height)
  ctx.textAlign = 'center'
  ctx.strokeStyle = themeColour('error')
  for (const index of labelled ? Array.from(grid.values).keys() : (grid.flagged?.cells ?? [])) {
    const left = scales.x.getPixelForValue(grid.x[index % grid.x.length])
    const top = scales.y.getPixelForValue(grid.y[Math.floor(index / grid.x.length)])
    if (grid.flagged?.cells.has(index)) {
      ctx.stroke(
        new Path2D(`M${left - arm} ${top - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`),
      )
    } else if (!Number.isNaN(grid.values[index])) {
      ctx.fillStyle = shareOf(grid.values[index], colours) > 0.5 ? '#000' : '#fff'
      ctx.fillText(formatNumber(grid.values[index]), left, top)
    }
  }
}

/** White on a dark edge, which shows on every colour of the scale. */
function strokeContour(ctx: CanvasRenderingContext2D, path: Path2D): void {
  ctx.lineCap = 'round'
  for (const [colour, width] of [
    ['rgb(0 0 0 / 55%)', 3],
    ['#fff', 1.5],
  ] as const) {
    ctx.strokeStyle = colour
    ctx.lineWidth = width
    ctx.stroke(path)
  }
}

function drawColourBar({ ctx, chartArea }: Chart, colours: ColourAxis, contour?: number): void {
  const left = chartArea.right + BAR_GAP_PX
  const topOf = (value: number): number => chartArea.bottom - shareOf(value, colours) * chartArea.height
  const gradient = ctx.createLinearGradient(0, chartArea.bottom, 0, chartArea.top)
  STOPS.forEach((stop, index) => gradient.addColorStop(index / (STOPS.length - 1), `#${stop.toString(16)}`))
  ctx.fillStyle = gradient
  ctx.fillRect(left, chartArea.top, BAR_WIDTH_PX, chartArea.height)
  if (contour !== undefined)
    strokeContour(ctx, new Path2D(`M${left + 1} ${topOf(contour)}h${BAR_WIDTH_PX - 2}`))

  const step = roundStep(colours.max - colours.min, Math.max(2, Math.min(6, chartArea.height / 24)))
  ctx.fillStyle = themeColour('muted')
  for (const value of ticksEvery(step, colours))
    ctx.fillText(formatNumber(value, step < 1 ? 1 : 0), left + BAR_WIDTH_PX + 4, topOf(value))
  ctx.translate(chartArea.right + COLOUR_BAR_PX, chartArea.top + chartArea.height / 2)
  ctx.rotate(-Math.PI / 2)
  ctx.textAlign = 'center'
  ctx.fillText(axisTitle(colours), 0, -3)
}

export function drawHeat(chart: Chart, grid: HeatGrid, colours: ColourAxis, contour?: number): void {
  const { ctx, chartArea, scales } = chart
  ctx.save()
  ctx.font = CANVAS_FONT
  ctx.textBaseline = 'middle'
  clipArea(ctx, chartArea)
  drawHatching(chart)
  drawCells(chart, grid, colours)
  drawMarks(chart, grid, colours)
  if (contour !== undefined) {
    const pixel = ([x, y]: readonly number[]): string =>
      `${scales.x.getPixelForValue(x)} ${scales.y.getPixelForValue(y)}`
    const pieces = contourOf(grid, contour).map(([from, to]) => `M${pixel(from)}L${pixel(to)}`)
    strokeContour(ctx, new Path2D(pieces.join('')))
  }
  unclipArea(ctx)
  drawColourBar(chart, colours, contour)
  ctx.restore()
}
