import type { Bubble } from '#shared/study/scores'
import { CANVAS_FONT, themeColour } from '../../plots/theme'
import type { Colour } from '../../plots/trace'
import { formatAzimuth } from '../../ui/format'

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

const MARGIN_PX = { left: 54, right: 6, top: 4, bottom: 34 }
const TICKS_DEG = [-180, -135, -90, -45, 0, 45, 90, 135, 180]
/** Correct answers lie on the first line, and front/back confusions on the other two. */
const GUIDES_DEG = [
  [-180, -180, 180, 180],
  [0, 180, 180, 0],
  [-180, 0, 0, -180],
]
const SMALLEST_LABELLED_RADIUS_PX = 6

/** Played along, answered up. Answers with where each bubble went, in CSS pixels. */
export function drawBubbles(
  canvas: HTMLCanvasElement,
  bubbles: readonly Bubble[],
  azimuthsDeg: readonly number[],
): PlacedBubble[] {
  const { clientWidth: width, clientHeight: height } = canvas
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio })
  const context = canvas.getContext('2d')
  if (!context) return []
  context.scale(devicePixelRatio, devicePixelRatio)
  Object.assign(context, { font: CANVAS_FONT, textAlign: 'center', textBaseline: 'middle' })

  const sorted = azimuthsDeg.toSorted((a, b) => a - b)
  const gapDeg = Math.min(45, ...sorted.slice(1).map((azimuthDeg, index) => azimuthDeg - sorted[index]))
  const [lowDeg, highDeg] = [Math.min(-135, sorted[0]) - 25, 205]
  const { left, top } = MARGIN_PX
  const [right, bottom] = [width - MARGIN_PX.right, height - MARGIN_PX.bottom]
  const along = (angleDeg: number): number => (angleDeg - lowDeg) / (highDeg - lowDeg)
  const xOf = (angleDeg: number): number => left + along(angleDeg) * (right - left)
  const yOf = (angleDeg: number): number => bottom - along(angleDeg) * (bottom - top)
  const line = (colour: string, x1: number, y1: number, x2: number, y2: number): void => {
    context.strokeStyle = themeColour(colour)
    context.stroke(new Path2D(`M${x1} ${y1}L${x2} ${y2}`))
  }

  context.fillStyle = themeColour('muted')
  for (const tickDeg of TICKS_DEG.filter((angleDeg) => angleDeg > lowDeg)) {
    line('grid', xOf(tickDeg), top, xOf(tickDeg), bottom)
    line('grid', left, yOf(tickDeg), right, yOf(tickDeg))
    context.fillText(formatAzimuth(tickDeg), xOf(tickDeg), bottom + 10)
    context.fillText(formatAzimuth(tickDeg), left - 19, yOf(tickDeg))
  }
  line('line-strong', left, top, left, bottom)
  line('line-strong', left, bottom, right, bottom)
  context.fillText('Played (left is positive)', (left + right) / 2, height - 7)
  context.save()
  context.rotate(-Math.PI / 2)
  context.fillText('Answered', -(top + bottom) / 2, 7)
  context.restore()

  context.save()
  context.clip(new Path2D(`M${left} ${top}H${right}V${bottom}H${left}Z`))
  GUIDES_DEG.forEach(([x1, y1, x2, y2], index) => {
    context.setLineDash(index > 0 ? [4, 4] : [])
    line('line-strong', xOf(x1), yOf(y1), xOf(x2), yOf(y2))
  })
  context.restore()

  const largest = (0.55 * gapDeg * Math.min(right - left, bottom - top)) / (highDeg - lowDeg)
  return bubbles.map((bubble) => {
    const [x, y, radius] = [xOf(bubble.playedDeg), yOf(bubble.answeredDeg), largest * Math.sqrt(bubble.share)]
    context.fillStyle = themeColour(OUTCOMES[bubble.outcome].colour)
    context.beginPath()
    context.arc(x, y, radius, 0, 2 * Math.PI)
    context.fill()
    context.fillStyle = themeColour('panel')
    if (radius >= SMALLEST_LABELLED_RADIUS_PX) context.fillText(String(bubble.count), x, y + 0.5, 2 * radius)
    return { ...bubble, x, y, radius }
  })
}
