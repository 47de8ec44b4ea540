import type { Chart } from 'chart.js'
import { clipArea, unclipArea } from 'chart.js/helpers'
import type { Bubble } from '#shared/study/scores'
import { drawTraces } from '../../plots/draw'
import { CANVAS_FONT, themeColour } from '../../plots/theme'
import type { Colour, Trace } from '../../plots/trace'

export const OUTCOMES: Readonly<Record<Bubble['outcome'], { label: string; colour: Colour }>> = {
  correct: { label: 'Correct', colour: 'series-1' },
  confused: { label: 'Front/back confusion', colour: 'series-2' },
  wrong: { label: 'Other', colour: 'muted' },
}

export interface PlacedBubble extends Bubble {
  readonly x: number
  readonly y: number
  readonly radius: number
}

const guide = (x: number[], y: number[], dashed: boolean): Trace => ({
  label: '',
  colour: 'line-strong',
  x,
  y,
  dashed,
})
/** Correct answers lie on the first line, and front/back confusions on the other two. */
const GUIDES = [
  guide([-180, 180], [-180, 180], false),
  guide([0, 180], [180, 0], true),
  guide([-180, 0], [0, -180], true),
]
const SMALLEST_LABELLED_RADIUS_PX = 6

/** Played along, answered up. Answers with where each bubble went, in CSS pixels. */
export function drawBubbles(
  chart: Chart,
  bubbles: readonly Bubble[],
  azimuthsDeg: readonly number[],
): PlacedBubble[] {
  const { ctx, scales, chartArea } = chart
  const sorted = azimuthsDeg.toSorted((a, b) => a - b)
  const gapDeg = Math.min(45, ...sorted.slice(1).map((azimuthDeg, index) => azimuthDeg - sorted[index]))
  const largest =
    (0.55 * gapDeg * Math.min(chartArea.width, chartArea.height)) / (scales.y.max - scales.y.min)

  drawTraces(chart, GUIDES, [])
  clipArea(ctx, chartArea)
  Object.assign(ctx, { font: CANVAS_FONT, textAlign: 'center', textBaseline: 'middle' })
  const placed = bubbles.map((bubble) => {
    const [x, y] = [
      scales.x.getPixelForValue(bubble.playedDeg),
      scales.y.getPixelForValue(bubble.answeredDeg),
    ]
    const radius = largest * Math.sqrt(bubble.share)
    ctx.fillStyle = themeColour(OUTCOMES[bubble.outcome].colour)
    ctx.beginPath()
    ctx.arc(x, y, radius, 0, 2 * Math.PI)
    ctx.fill()
    ctx.fillStyle = themeColour('panel')
    if (radius >= SMALLEST_LABELLED_RADIUS_PX) ctx.fillText(String(bubble.count), x, y + 0.5, 2 * radius)
    return { ...bubble, x, y, radius }
  })
  unclipArea(ctx)
  return placed
}
